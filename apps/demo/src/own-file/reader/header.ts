import { looksLikeDate } from './dates.js';
import { looksLikeNumber } from './numbers.js';
import { commonest, extentOf, type TextRecord } from './records.js';
import { andOthers, quote, type Report } from './report.js';
import { freeName } from './rows.js';

/** How far down a file its header can be. */
const CANDIDATES = 40;

const NO_HEADER = 'none';

/** Settles which record names the columns. `body` is the records after it. */
export function chooseHeader(
  records: readonly TextRecord[],
  report: Report,
): { header: TextRecord | undefined; body: TextRecord[] } {
  const candidates = records.slice(0, CANDIDATES);
  const position = firstAfterTitle(records.slice(0, 5 * CANDIDATES));
  const [first, likely, next] = [records[0]!, records[position]!, records[position + 1]];
  const value = likely.cells.find(isValue);

  let doubt: string | undefined;
  if (position > 0) {
    doubt = `Line ${first.line} (${summarize(first)}) looks like a title. Lines above the header are left out.`;
  } else if (value !== undefined) {
    doubt = `Line ${likely.line} has ${quote(value)}, which could be a column's name or a value.`;
  }
  const answer = report.choose({
    id: 'header',
    label: 'Header',
    options: [
      ...candidates.map((record) => ({
        value: `${record.line}`,
        label: `Line ${record.line}: ${summarize(record)}`,
      })),
      { value: NO_HEADER, label: 'None: every line is data' },
    ],
    value: position === 0 && next && readsAsData(likely, next) ? NO_HEADER : `${likely.line}`,
    doubt,
  });
  const chosen = candidates.findIndex(({ line }) => `${line}` === answer);
  return { header: records[chosen], body: records.slice(chosen + 1) };
}

/** The filled cells of a record, quoted for a message. */
export function summarize({ cells }: TextRecord): string {
  return quote(cells.filter(Boolean).slice(0, 30).join(', '));
}

/** Whether a cell is a number or a date, which a column's name seldom is. */
export function isValue(cell: string): boolean {
  return looksLikeNumber(cell) || looksLikeDate(cell);
}

/** Whether a record has numbers and dates just where the next has. Years are common as names of columns. */
function readsAsData({ cells }: TextRecord, next: TextRecord): boolean {
  return (
    cells.some((cell) => isValue(cell) && !/^(19|20)\d\d$/.test(cell)) &&
    cells.every((cell, at) => !cell || !next.cells[at] || isValue(cell) === isValue(next.cells[at]))
  );
}

/** The position of the first record that is not a title, a remark or a "Printed on" line. */
function firstAfterTitle(sample: readonly TextRecord[]): number {
  const width = commonest(sample.map(extentOf).filter((extent) => extent > 1)) ?? 1;
  const filled = ({ cells }: TextRecord): number => cells.filter(Boolean).length;
  const couldBeHeader = (record: TextRecord): boolean =>
    extentOf(record) >= width && filled(record) * 2 > width && !record.cells.some(isValue);

  const candidates = sample.slice(0, CANDIDATES);
  const headerLike = candidates.findIndex(couldBeHeader);
  const isTitle = (record: TextRecord, position: number): boolean => {
    const isNarrow = extentOf(record) < width;
    if (isNarrow && (extentOf(record) === 1 || record.cells[0]!.startsWith('#'))) return true;
    // Anything wider may be a header with gaps, so it takes a better header further down to pass it over.
    if (position >= headerLike) return false;
    const isSetApart = sample[headerLike]!.line > sample[headerLike - 1]!.line + 1;
    const hasValue = record.cells.some(isValue);
    return isNarrow ? isSetApart || hasValue || filled(record) * 2 <= width : isSetApart && hasValue;
  };
  return Math.max(
    0,
    candidates.findIndex((record, position) => !isTitle(record, position)),
  );
}

/** Distinct names for the columns at `positions`, from the header's cells where it has them. */
export function nameColumns(
  header: TextRecord | undefined,
  positions: readonly number[],
  report: Report,
): string[] {
  const written = positions.map((position) => header?.cells[position]?.trim() ?? '');
  const taken = new Set(written);
  const seen = new Set<string>();
  const renamed = { blank: [] as string[], repeated: [] as string[] };
  const names = written.map((name, at) => {
    if (name !== '' && !seen.has(name)) {
      seen.add(name);
      return name;
    }
    const number = positions[at]! + 1;
    const free = freeName(name || `Column ${number}`, taken);
    taken.add(free);
    if (name)
      renamed.repeated.push(`repeats the name ${quote(name)}, so column ${number} is called ${quote(free)}`);
    else renamed.blank.push(`has no name for column ${number}, so it is called ${quote(free)}`);
    return free;
  });
  for (const changes of Object.values(renamed)) {
    if (header && changes[0])
      report.note(`Line ${header.line} ${changes[0]}.${andOthers(changes.length, 'column')}`);
  }
  return names;
}

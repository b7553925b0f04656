import type { TextRecord } from './records.js';
import { andOthers, quote, type Report } from './report.js';
import { freeName } from './rows.js';
import { findHeader, HEADER_CANDIDATES, isValue } from './titles.js';

const NO_HEADER = 'none';

/** Text copied from web pages brings these along, and they would make a name impossible to type. */
const ZERO_WIDTH = /[\u200b\u2060\ufeff]/g;

/** Settles which record names the columns. `body` is the records after it. */
export function chooseHeader(
  records: readonly TextRecord[],
  report: Report,
): { header: TextRecord | undefined; body: TextRecord[] } {
  const candidates = records.slice(0, HEADER_CANDIDATES);
  const { position, rival } = findHeader(records);
  const [first, likely, next] = [records[0]!, records[position]!, records[position + 1]];
  const value = likely.cells.find(isValue);

  let doubt: string | undefined;
  if (position > 0) {
    doubt = `Line ${first.line} (${summarize(first)}) looks like a title. Lines above the header are left out.`;
  } else if (value !== undefined) {
    doubt = `Line ${likely.line} has ${quote(value)}, which could be a column's name or a value.`;
  } else if (rival) {
    doubt = `The header could be line ${likely.line} (${summarize(likely)}) or line ${rival.line} (${summarize(rival)}).`;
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

/** Whether a record has numbers and dates just where the next has. Years are common as names of columns. */
function readsAsData({ cells }: TextRecord, next: TextRecord): boolean {
  return (
    cells.some((cell) => isValue(cell) && !/^(19|20)\d\d$/.test(cell)) &&
    cells.every((cell, at) => !cell || !next.cells[at] || isValue(cell) === isValue(next.cells[at]))
  );
}

/** Distinct names for the columns at `positions`, from the header's cells where it has them. */
export function nameColumns(
  header: TextRecord | undefined,
  positions: readonly number[],
  report: Report,
): string[] {
  const written = positions.map(
    (position) => header?.cells[position]?.replaceAll(ZERO_WIDTH, '').trim() ?? '',
  );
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
    else if (number <= (header?.cells.length ?? 0))
      renamed.blank.push(`has no name for column ${number}, so it is called ${quote(free)}`);
    return free;
  });
  for (const changes of Object.values(renamed)) {
    if (header && changes[0])
      report.note(`Line ${header.line} ${changes[0]}.${andOthers(changes.length, 'column')}`);
  }
  return names;
}

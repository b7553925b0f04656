import type { Records, TextRecord } from './records.js';
import { quote, type Report } from './report.js';
import { freeName } from './rows.js';
import { findHeader, isComment, likenessToData } from './titles.js';

/** The record that names the columns, if there is one, and the records after it. */
export interface Headed {
  readonly header: TextRecord | undefined;
  readonly body: Records;
}

/** How many lines are offered as the header, at the top of the file and on each side of the likely one. */
const OFFERED = 20;

/** Invisible characters from web pages would make a name impossible to type. */
const ZERO_WIDTH = /[\u200b\u2060\ufeff]/g;

export function chooseHeader(records: Records, report: Report): Headed {
  const { position, rival } = findHeader(records);
  const likely = records[position]!;
  const title = records.slice(0, position).find((record) => !isComment(record));
  const { example, isData } = likenessToData(records, position);
  const doubts = [
    title && `${describe(title)} looks like a title. Lines above line ${likely.line} are left out.`,
    example && `Line ${likely.line} has ${quote(example)}, which could be a column's name or a value.`,
    rival &&
      `The header could be line ${likely.line} (${summarize(likely)}) or line ${rival.line} (${summarize(rival)}).`,
  ];
  const offered = records
    .slice(0, position + OFFERED)
    .filter((_, at) => at < OFFERED || at > position - OFFERED);
  const none = position === 0 ? 'none' : 'none-below';
  const answer = report.choose<string>({
    id: 'header',
    label: 'Header',
    options: {
      ...Object.fromEntries(
        offered.map((record) => [record.line, `Line ${record.line}: ${summarize(record)}`]),
      ),
      [none]: `None: the data begins on line ${likely.line}`,
      none: 'None: every line is data',
    },
    value: isData ? none : `${likely.line}`,
    doubt: doubts.filter(Boolean).join(' ') || undefined,
  });
  const chosen =
    answer === 'none-below' ? position - 1 : records.findIndex(({ line }) => `${line}` === answer);
  if (!title && position > 0 && answer !== 'none')
    report.note(`The comments from line ${records[0]!.line} on are left out.`);
  return { header: answer.startsWith('none') ? undefined : records[chosen], body: records.slice(chosen + 1) };
}

function summarize({ cells }: TextRecord): string {
  return quote(cells.filter(Boolean).slice(0, 30).join(', '));
}

/** A record's line and its filled cells, to begin a message. */
export function describe(record: TextRecord): string {
  return `Line ${record.line} (${summarize(record)})`;
}

/** Distinct names for the columns at `positions`, from the header's cells where it has them. */
export function nameColumns(
  header: TextRecord | undefined,
  positions: readonly number[],
  report: Report,
): string[] {
  const nameAt = (position: number): string => header?.cells[position]?.replace(ZERO_WIDTH, '').trim() ?? '';
  const written = positions.map(nameAt);
  const taken = new Set(written);
  return written.map((name, at) => {
    if (name !== '' && written.indexOf(name) === at) return name;
    const number = positions[at]! + 1;
    const free = freeName(name || `Column ${number}`, taken);
    taken.add(free);
    const fault = name ? `repeats the name ${quote(name)} in` : 'has no name for';
    const note = `${fault} column ${number}. Such columns get names like ${quote(free)}.`;
    if (header && number <= header.cells.length) report.note(`Line ${header.line} ${note}`, `name ${!name}`);
    return free;
  });
}

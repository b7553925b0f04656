import { summarize } from './header.js';
import { type Dialect, extentOf, type TextRecord } from './records.js';
import { andOthers, count, occurrences, quote, type Report } from './report.js';
import { isValue, standsAboveValues } from './titles.js';

/** The records under a header, less those that are not rows or that the user says are not. */
export function withoutOddLines(
  records: TextRecord[],
  header: TextRecord | undefined,
  report: Report,
): TextRecord[] {
  const rest = header ? withoutUnits(withoutRepeatedHeader(records, header, report), report) : records;
  return withoutFooter(rest, report);
}

/** Lines that may not be rows stay unless the user says otherwise, so that nothing is lost by a guess. */
function askToDrop(choice: { id: string; label: string; doubt: string }, report: Report): boolean {
  const options = [
    { value: 'keep', label: 'Keep' },
    { value: 'drop', label: 'Leave out' },
  ];
  return report.choose({ ...choice, options, value: 'keep' }) === 'drop';
}

/** Offers to leave out a first row of dashes, or of words where the next rows have numbers or dates. */
function withoutUnits(records: TextRecord[], report: Report): TextRecord[] {
  const [first, second] = records;
  if (!first || !second || first.cells.some(isValue)) return records;
  const isDashes = first.cells.every((cell) => /^[-=: ]*$/.test(cell));
  if (!isDashes && !standsAboveValues(records, 0)) return records;
  const doubt = `Line ${first.line} (${summarize(first)}) could be units or more of the header rather than a row.`;
  return askToDrop({ id: 'units', label: `Line ${first.line}`, doubt }, report) ? records.slice(1) : records;
}

/** Leaves out the copies of the header that joining files or printing pages leaves behind. */
function withoutRepeatedHeader(records: TextRecord[], header: TextRecord, report: Report): TextRecord[] {
  // In a single column, a value that equals its header is too likely to be data.
  if (extentOf(header) < 2) return records;
  const isCopy = (record: TextRecord): boolean =>
    header.cells.every((cell, at) => cell === (record.cells[at] ?? '')) &&
    extentOf(record) === extentOf(header);
  const copies = records.filter(isCopy);
  if (!copies[0]) return records;
  report.note(
    `Line ${copies[0].line} repeats the header and is left out.${andOthers(copies.length, 'line')}`,
  );
  return records.filter((record) => !isCopy(record));
}

/** Offers to leave out totals and remarks at the end. */
function withoutFooter(records: TextRecord[], report: Report): TextRecord[] {
  const isWide = records.slice(0, 10).some((record) => extentOf(record) > 1);
  const isFooter = (record: TextRecord): boolean =>
    /^(?:(?:grand )?totals?|sum|summe|gesamt)\s*:?$/i.test(record.cells.find(Boolean)!) ||
    (isWide && extentOf(record) === 1 && /\S\s\S/.test(record.cells[0]!));
  const end = records.findLastIndex((record) => !isFooter(record)) + 1;
  const footer = records[end];
  if (!footer || end === 0) return records;
  const doubt = `Line ${footer.line} (${summarize(footer)}) could be a total or a remark rather than a row.`;
  return askToDrop({ id: 'footer', label: `From line ${footer.line} on`, doubt }, report)
    ? records.slice(0, end)
    : records;
}

/** Names the first row with fewer cells than `model`, and the first with more. */
export function noteRaggedRows(records: readonly TextRecord[], model: TextRecord, report: Report): void {
  const width = extentOf(model);
  const compare = (record: TextRecord, cells: number): string =>
    `Line ${record.line} (${summarize(record)}) has ${count(cells, 'cell')} where line ${model.line} has ${width}.`;
  const short = records.filter(({ cells }) => cells.length < width);
  if (short[0]) {
    const rest = `The missing cells are empty.${andOthers(short.length, 'row')}`;
    report.note(`${compare(short[0], short[0].cells.length)} ${rest}`);
  }
  const long = records.filter((record) => extentOf(record) > model.cells.length);
  if (long[0]) {
    const extra = quote(long[0].cells[extentOf(long[0]) - 1]!);
    report.note(
      `${compare(long[0], extentOf(long[0]))} ${extra} is kept in an extra column; ` +
        `check the line for a separator that needs quotes.${andOthers(long.length, 'row')}`,
    );
  }
}

/** Two stray quotes make one valid cell of all the rows between them. */
export function noteSwallowedRows(
  records: readonly TextRecord[],
  { delimiter }: Dialect,
  report: Report,
): void {
  for (const { cells, line } of records) {
    const suspect = cells.find(
      (cell) => cell.includes('\n') && occurrences(cell, delimiter) >= cells.length - 1,
    );
    if (suspect === undefined || cells.length === 1) continue;
    report.note(
      `Line ${line} has a quoted cell that runs over several lines: ${quote(suspect)}. ` +
        'If those are rows, choose another way to read quotes.',
    );
    return;
  }
}

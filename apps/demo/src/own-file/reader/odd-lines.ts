import { describe, type Headed } from './header.js';
import { extentOf, followsGap, type Records, type TextRecord } from './records.js';
import { andOthers, count, occurrences, quote, type Report } from './report.js';
import { isComment, isValue, wordsAboveValues } from './titles.js';

const KEEP_OR_DROP = { keep: 'Keep', drop: 'Leave out' };

/** Completes the header, and leaves out the records that are not rows or that the user says are not. */
export function withoutOddLines({ header, body }: Headed, report: Report): Headed {
  if (!header) return { header, body: withoutFooter(body, report) };
  const rest = withLowerLines(header, withoutRepeatedHeader(body, header, report), report);
  const rows = withoutFooter(rest.body, report);
  return { header: withRowNames(rest.header!, rows, report), body: rows };
}

/** The first rows may be units, a rule or more of the header. One sign is a doubt, and two are a proposal. */
function withLowerLines(header: TextRecord, body: Records, report: Report): Headed {
  // Where the first column turns to figures for good, all the lines before that go together.
  const isKeyed = body.slice(0, 20).map(({ cells }) => isValue(cells[0]!));
  const start = isKeyed.indexOf(true);
  const size = start > 1 && !isKeyed.includes(false, start) ? start : 1;
  const [first, below] = [body[0], body.slice(size, 20)];
  if (!first || below.length === 0) return { header, body };
  const fillsNames = first.cells.some((cell, at) => cell !== '' && header.cells[at] === '');
  const lacksKey = !first.cells[0] && below.every(({ cells }) => cells[0]);
  if (first.cells.some(isValue) && !(fillsNames && lacksKey)) return { header, body };
  const isRule = first.cells.every((cell) => /^[-=: ]*$/.test(cell));
  const signs =
    wordsAboveValues([first, ...below], 0) + Number(lacksKey) * (fillsNames ? 2 : 1) + 2 * Number(isRule);
  if (signs === 0) return { header, body };
  const answer = report.choose({
    id: 'units',
    label: size > 1 ? `Lines ${first.line} to ${body[size - 1]!.line}` : `Line ${first.line}`,
    options: { ...KEEP_OR_DROP, join: 'Add to the names' },
    value: signs === 1 ? 'keep' : fillsNames && !isRule ? 'join' : 'drop',
    doubt: `${describe(first)} could be units or more of the header rather than a row.${andOthers(size, 'line')}`,
  });
  if (answer !== 'join') return { header, body: answer === 'keep' ? body : body.slice(size) };
  const cells = [...header.cells];
  for (const line of body.slice(0, size)) {
    // A name that spans several columns is saved in the first of them.
    const above = [...cells];
    line.cells.forEach(
      (cell, at) => cell && (cells[at] = `${above.slice(0, at + 1).findLast(Boolean) ?? ''} ${cell}`),
    );
  }
  return { header: { ...header, cells }, body: body.slice(size) };
}

/** R and pandas give no name to the column that names the rows, so every row is one cell longer. */
function withRowNames(header: TextRecord, body: Records, report: Report): TextRecord {
  const width = header.cells.length + 1;
  if (body.some(({ cells }) => cells.length !== width) || !body.some(({ cells }) => cells.at(-1)))
    return header;
  const answer = report.choose({
    id: 'unnamed',
    label: 'The column with no name',
    options: { first: 'Is the first', last: 'Is the last' },
    value: width > 2 && new Set(body.map(({ cells }) => cells[0])).size === body.length ? 'first' : 'last',
    doubt: `${describe(header)} has ${count(width - 1, 'name')}, but every row has ${width} cells.`,
  });
  return { ...header, cells: answer === 'first' ? ['', ...header.cells] : [...header.cells, ''] };
}

/** Leaves out comments, and the copies of the header that joining files or printing pages leaves behind. */
function withoutRepeatedHeader(records: Records, header: TextRecord, report: Report): Records {
  // In a single column, either is too likely to be data.
  if (extentOf(header) < 2) return records;
  const isOdd = ({ cells }: TextRecord): boolean =>
    cells.every((cell, at) => cell === (header.cells[at] ?? ''))
      ? cells.length >= extentOf(header)
      : /^# \D/.test(cells[0]!) && cells.length < header.cells.length;
  const odd = records.filter(isOdd);
  const others = andOthers(odd.length, 'line');
  if (odd[0])
    report.note(`${describe(odd[0])} repeats the header or is a comment, and is left out.${others}`);
  return records.filter((record) => !isOdd(record));
}

/** Offers to leave out totals and remarks at the end. */
function withoutFooter(records: Records, report: Report): Records {
  const isWide = records.slice(0, 10).some((record) => extentOf(record) > 1);
  const isFooter = (record: TextRecord): boolean =>
    /^(?:(?:grand )?totals?|sum|summe|gesamt)\s*:?$/i.test(record.cells.find(Boolean)!) ||
    (isWide && extentOf(record) === 1 && /\S\s\S/.test(record.cells[0]!));
  const end = records.findLastIndex((record) => !isFooter(record)) + 1;
  const footer = records[end];
  if (!footer || end === 0) return records;
  // A row is not lost by a guess, so it takes a gap or a comment's mark to propose that.
  const isSetApart = followsGap(records, end) && !followsGap(records, end - 1);
  const answer = report.choose({
    id: 'footer',
    label: `From line ${footer.line} on`,
    options: KEEP_OR_DROP,
    value: isComment(footer) || isSetApart ? 'drop' : 'keep',
    doubt: `${describe(footer)} could be a total or a remark rather than a row.`,
  });
  return answer === 'drop' ? records.slice(0, end) : records;
}

/** Names the first row with fewer cells than `model`, and the first with more. */
export function noteRaggedRows(records: Records, model: TextRecord, report: Report): void {
  const width = extentOf(model);
  const compare = (rows: Records, cells: number): string =>
    `${describe(rows[0]!)} has ${count(cells, 'cell')} where line ${model.line} has ${width}.${andOthers(rows.length, 'row')}`;
  const short = records.filter(({ cells }) => cells.length < width);
  const long = records.filter((record) => extentOf(record) > model.cells.length);
  if (short[0]) report.note(`${compare(short, short[0].cells.length)} The missing cells are empty.`);
  if (!long[0]) return;
  const extra = `${quote(long[0].cells.findLast(Boolean)!)} is kept in an extra column`;
  report.note(`${compare(long, extentOf(long[0]))} ${extra}; check for a separator that needs quotes.`);
}

/** Two stray quotes make one valid cell of all the rows between them. */
export function noteSwallowedRows(records: Records, delimiter: string, report: Report): void {
  for (const { cells, line } of records) {
    const rows = cells.find(
      (cell) => cell.includes('\n') && occurrences(cell, delimiter) >= cells.length - 1,
    );
    if (rows === undefined || cells.length === 1) continue;
    const advice = 'If those are rows, choose another way to read quotes.';
    return report.note(
      `Line ${line} has a quoted cell that runs over several lines: ${quote(rows)}. ${advice}`,
    );
  }
}

import { readAs, STYLE_LABELS } from './column-styles.js';
import { nameColumns } from './header.js';
import { parseJson } from './json-parser.js';
import { chooseItems, type Item } from './json-sources.js';
import { checkShape } from './limits.js';
import { quote, type Report } from './report.js';
import { cellOf, isList, isRow, setCell } from './rows.js';
import type { Cell, Contents, Row } from './types.js';

/** Reads JSON and JSON Lines. Values keep the file's types, but for long numbers and as the user chooses. */
export function readJson(text: string, report: Report): Contents {
  const parsed = parseJson(text, report);
  const { rows, lines, order = [] } = toRows(chooseItems(parsed, report), report);
  const columns = new Set(order);
  for (const row of rows) {
    for (const name of Object.keys(row)) columns.add(name);
    checkShape({ rows: rows.length, columns: columns.size }, report);
  }
  if (rows.length === 0 || columns.size === 0) throw report.error('This JSON has no rows with any fields.');
  for (const name of columns) retype({ rows, lines }, name, parsed.longFields.has(name), report);
  return { columns: [...columns], rows, lines, format: parsed.top.length > 1 ? 'JSON Lines' : 'JSON' };
}

/** Keys compare by type, so a column of ids must not be numbers when short and text when long. */
function retype({ rows, lines }: Rows, name: string, hasLong: boolean, report: Report): void {
  const style = report.choose({
    id: `column:${name}`,
    label: `Read ${quote(name)} as`,
    options: { given: 'The file has it', ...STYLE_LABELS },
    value: hasLong && rows.some((row) => typeof cellOf(row, name) === 'string') ? 'text' : 'given',
  });
  if (style === 'given') return;
  rows.forEach((row, at) => {
    const cell = cellOf(row, name);
    if (typeof cell === 'object' || (typeof cell === 'number' && /point|comma/.test(style))) return;
    const value = readAs(style, `${cell}`);
    setCell(row, name, value);
    if (value === null)
      report.note(`Line ${lines[at]} has ${quote(`${cell}`)}, which is read as empty.`, name);
  });
}

interface Rows {
  readonly rows: readonly Row[];
  readonly lines: readonly number[];
  /** The order of the columns, where the file gives one apart from the rows. */
  readonly order?: readonly string[];
}

function toRows(items: readonly Item[], report: Report): Rows {
  const [values, lines] = [items.map(({ value }) => value), items.map(({ line }) => line)];
  const kindOf = (value: Cell): string =>
    isRow(value) ? 'an object' : isList(value) ? 'a list' : 'a single value';
  const odd = values.findIndex((value) => kindOf(value) !== kindOf(values[0]!));
  if (odd !== -1) {
    throw report.error(
      `Line ${lines[odd]} has ${quote(JSON.stringify(values[odd]))}, but the first row, on line ${lines[0]}, ` +
        `is ${kindOf(values[0]!)}. Make every row an object.`,
    );
  }
  if (values.every(isRow)) return { rows: values, lines };
  if (values.every(isList)) return listsToRows(values, lines, report);
  return { rows: values.map((value) => ({ value })), lines };
}

function listsToRows(lists: readonly (readonly Cell[])[], lines: readonly number[], report: Report): Rows {
  const width = lists.reduce((widest, { length }) => Math.max(widest, length), 0);
  checkShape({ rows: lists.length, columns: width }, report);
  const cells = lists[0]!.filter((cell) => typeof cell === 'string');
  const options = { first: 'The first list', none: 'None: every list is data' };
  const doubt = `Line ${lines[0]} has ${quote(cells.join(', '))}, which could be the columns' names or a row.`;
  const couldBe = lists.length > 1 && cells.length === lists[0]!.length;
  const answer = couldBe && report.choose({ id: 'header', label: 'Header', options, value: 'first', doubt });
  const start = answer === 'first' ? 1 : 0;
  const order = nameColumns(start ? { cells, line: lines[0]! } : undefined, [...Array(width).keys()], report);
  const rows = lists
    .slice(start)
    .map((list) => Object.fromEntries(list.map((cell, at) => [order[at]!, cell])));
  return { rows, lines: lines.slice(start), order };
}

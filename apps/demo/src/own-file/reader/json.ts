import { nameColumns } from './header.js';
import { JsonParser } from './json-parser.js';
import { checkShape } from './limits.js';
import { count, quote, type Report } from './report.js';
import { cellOf, freeName, isList, isRow, setCell } from './rows.js';
import type { Cell, Contents, Row } from './types.js';

/** The values that will become rows, with the line of each. */
interface Items {
  readonly values: readonly Cell[];
  readonly lines: readonly number[];
}

/** A part of a JSON object that could hold the rows. */
interface Source {
  readonly value: string;
  readonly label: string;
  readonly size: number;
  readonly items: () => Items;
}

/** Reads JSON and JSON Lines. Values keep the types that the file gives them, but for long numbers. */
export function readJson(text: string, report: Report): Contents {
  const parser = new JsonParser(text, report);
  const top = parser.parse();
  const [only] = top.values.length === 1 ? top.values : [];
  let items: Items = top;
  if (isList(only)) items = { values: only, lines: parser.itemLines.get(only)! };
  else if (isRow(only)) items = chooseSource(only, top, parser, report);

  const { rows, lines, order = [] } = toRows(items, report);
  const columns = new Set(order);
  for (const row of rows) {
    for (const name of Object.keys(row)) columns.add(name);
    checkShape({ rows: rows.length, columns: columns.size }, report);
  }
  if (rows.length === 0 || columns.size === 0) throw report.error('This JSON has no rows with any fields.');
  for (const column of parser.longFields) if (columns.has(column)) numbersToText(rows, column);
  return { format: top.values.length > 1 ? 'JSON Lines' : 'JSON', columns: [...columns], rows, lines };
}

/** An object may wrap the rows, as an API's answer does, or hold one under each key, or be the only row. */
function chooseSource(object: Row, top: Items, parser: JsonParser, report: Report): Items {
  const sources = [...listsIn(object, [], parser)];
  const entries = Object.entries(object);
  if (entries.length > 1 && entries.every(([, value]) => isRow(value))) {
    const label = `Each field of the object (${count(entries.length, 'row')})`;
    sources.push({ value: 'fields', label, size: entries.length, items: () => keyedItems(object, parser) });
  }
  if (sources.length === 0) return top;
  sources.push({ value: 'whole', label: 'The whole object (1 row)', size: 1, items: () => top });

  const offered = sources.sort((a, b) => b.size - a.size).slice(0, 50);
  const answer = report.choose({
    id: 'rows',
    label: 'Rows',
    options: offered.map(({ value, label }) => ({ value, label })),
    value: offered[0]!.value,
    doubt: `Line ${top.lines[0]} begins an object, not a list. Only the chosen part of it is read.`,
  });
  return offered.find(({ value }) => value === answer)!.items();
}

function* listsIn(object: Row, path: readonly string[], parser: JsonParser): Generator<Source> {
  for (const [name, value] of Object.entries(object)) {
    if (isRow(value)) yield* listsIn(value, [...path, name], parser);
    if (!isList(value) || !(isRow(value[0]) || isList(value[0]))) continue;
    yield {
      value: JSON.stringify([...path, name]),
      label: `The list ${quote([...path, name].join('.'))} (${count(value.length, 'item')})`,
      size: value.length,
      items: () => ({ values: value, lines: parser.itemLines.get(value)! }),
    };
  }
}

function keyedItems(object: Row, parser: JsonParser): Items {
  const keys = [...parser.fieldLines.keys()];
  const rows = keys.map((key) => object[key] as Row);
  const column = freeName('key', new Set(rows.flatMap(Object.keys)));
  return {
    values: rows.map((row, at) => ({ [column]: keys[at]!, ...row })),
    lines: [...parser.fieldLines.values()],
  };
}

interface Rows {
  readonly rows: readonly Row[];
  readonly lines: readonly number[];
  /** The order of the columns, where the file gives one apart from the rows. */
  readonly order?: readonly string[];
}

function toRows({ values, lines }: Items, report: Report): Rows {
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
  const first = lists[0]!;
  const width = lists.reduce((widest, { length }) => Math.max(widest, length), 0);
  checkShape({ rows: lists.length, columns: width }, report);

  const hasHeader =
    lists.length > 1 &&
    first.every((cell) => typeof cell === 'string') &&
    report.choose({
      id: 'header',
      label: 'Header',
      options: [
        { value: 'first', label: 'The first list' },
        { value: 'none', label: 'None: every list is data' },
      ],
      value: 'first',
      doubt: `Line ${lines[0]} has ${quote(first.join(', '))}, which could be the columns' names or a row.`,
    }) === 'first';
  const header = hasHeader ? { cells: first.map(String), line: lines[0]! } : undefined;
  const order = nameColumns(header, [...Array(width).keys()], report);
  const start = hasHeader ? 1 : 0;
  const rows = lists
    .slice(start)
    .map((list) => Object.fromEntries(list.map((cell, at) => [order[at]!, cell])));
  return { rows, lines: lines.slice(start), order };
}

/** Keys compare by type, so a column of ids must not be numbers when short and text when long. */
function numbersToText(rows: readonly Row[], column: string): void {
  if (!rows.some((row) => typeof cellOf(row, column) === 'string')) return;
  for (const row of rows) {
    const cell = cellOf(row, column);
    if (typeof cell === 'number') setCell(row, column, `${cell}`);
  }
}

import type { Slice } from 'keyfold';
import type { UnknownEntity } from 'keyfold/extend';
import Papa from 'papaparse';
import { cellOf, guard, type Row } from '../reader/index.js';
import type { Layout } from './layout.js';

/** Each piece is a few milliseconds of work, so that the caller can let the page breathe between them. */
const CELLS_PER_PIECE = 20_000;

/** Without it, Excel reads UTF-8 as a legacy code page. */
const BYTE_ORDER_MARK = '\ufeff';

/** The rows as CSV, piece by piece. No cell or header is a live formula, and numbers stay numbers. */
export function* csvPieces(rows: Slice<UnknownEntity>, layout: Layout): Generator<string> {
  // An edit may have given a row a field that the file did not have.
  const names = new Set(layout.columns.map(({ path }) => path[0]!));
  for (const batch of batchesOf(rows, layout)) {
    for (const row of batch) for (const name of Object.keys(row)) names.add(name);
    yield '';
  }
  const columns = [...names];
  yield BYTE_ORDER_MARK + csvLines([columns.map(guard)]);
  for (const batch of batchesOf(rows, layout)) {
    yield csvLines(batch.map((row) => columns.map((column) => csvCell(cellOf(row, column)))));
  }
}

/** The rows as a JSON list with one row on each line, piece by piece. */
export function* jsonPieces(rows: Slice<UnknownEntity>, layout: Layout): Generator<string> {
  yield '[';
  let separator = '\n  ';
  for (const batch of batchesOf(rows, layout)) {
    yield separator + batch.map(toJson).join(',\n  ');
    separator = ',\n  ';
  }
  yield '\n]\n';
}

/** The rows without the number that was added as their id. */
function* batchesOf(rows: Slice<UnknownEntity>, { columns, rowNumber }: Layout): Generator<readonly Row[]> {
  const size = Math.ceil(CELLS_PER_PIECE / columns.length);
  for (let start = 0; start < rows.size; start += size) {
    const batch = rows.slice(start, start + size).toArray() as readonly Row[];
    yield rowNumber === undefined ? batch : batch.map(({ [rowNumber]: _number, ...row }) => row);
  }
}

/** An edit in the devtools can write a Map or Set, which JSON would empty, or a bigint, which it would refuse. */
function toJson(root: unknown): string {
  return JSON.stringify(root, (_, value: unknown) => {
    if (value instanceof Map || value instanceof Set) return [...value];
    return typeof value === 'bigint' ? `${value}` : value;
  });
}

function csvCell(cell: unknown): string {
  if (cell === null) return '';
  // Written in full, so large a number would be taken for a code when it is read again.
  if (typeof cell === 'number') return Math.abs(cell) < 1e15 ? `${cell}` : cell.toExponential();
  if (cell instanceof Date) return cell.toJSON() ?? '';
  return typeof cell === 'object' ? toJson(cell) : guard(String(cell));
}

function csvLines(lines: string[][]): string {
  // Some spreadsheets split at semicolons or tabs, and readers drop spaces that are not inside quotes.
  return `${Papa.unparse(lines, { quotes: (cell: string) => /[;\t|]|^\s|\s$/.test(cell) })}\r\n`;
}

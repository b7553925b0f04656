import { hashKey } from 'keyfold/extend';
import type { Key } from 'keyfold';
import { type Cell, type Contents, quote, type Row } from '../reader/index.js';
import { cellIn, type Column, keysOf } from './columns.js';

/** Two rows, by position, and the key that they share. */
interface Repeat {
  readonly first: number;
  readonly second: number;
  readonly key: Cell;
}

/** The first key that two rows share, in one column or as a tuple of several. O(rows). */
export function findRepeat(rows: readonly Row[], columns: readonly Column[]): Repeat | undefined {
  const holders = new Map<unknown, number>();
  for (let second = 0; second < rows.length; second++) {
    const parts = columns.map((column) => cellIn(rows[second]!, column));
    for (const key of parts.length === 1 ? keysOf(parts[0]!) : [parts]) {
      const hash = hashKey(key as Key);
      const first = holders.get(hash);
      if (first !== undefined) return { first, second, key };
      holders.set(hash, second);
    }
  }
  return undefined;
}

/** Why these columns cannot be the id, or `undefined` if they can. O(rows). */
export function problemWithId(contents: Contents, columns: readonly Column[]): string | undefined {
  const problem = describeGap(contents, columns) ?? describeRepeat(contents, columns);
  const names = columns.map(({ name }) => quote(name)).join(' with ');
  return problem && `${names} cannot be the id: ${problem}. Choose other columns, or the row number.`;
}

/** Why a column cannot have a unique index, or `undefined` if it can. O(rows). */
export function problemWithUnique(contents: Contents, column: Column): string | undefined {
  const problem = describeRepeat(contents, [column]);
  return (
    problem && `${quote(column.name)} is not unique: ${problem}. Give it a plain index, or mend the file.`
  );
}

function describeGap(contents: Contents, columns: readonly Column[]): string | undefined {
  for (const column of columns) {
    const position = contents.rows.findIndex((row) => cellIn(row, column) === null);
    if (position !== -1) return `${placeOf(contents, position)} has nothing in ${quote(column.name)}`;
  }
  return undefined;
}

function describeRepeat(contents: Contents, columns: readonly Column[]): string | undefined {
  const repeat = findRepeat(contents.rows, columns);
  if (!repeat) return undefined;
  const key = [repeat.key].flat().map((part) => quote(String(part)));
  return `${placeOf(contents, repeat.first)} and ${placeOf(contents, repeat.second)} both have ${key.join(' with ')}`;
}

/** A row's line in the file, and its number too where rows share a line, as in minified JSON. */
function placeOf({ lines }: Contents, position: number): string {
  const line = lines[position];
  const isShared = lines[position - 1] === line || lines[position + 1] === line;
  return isShared ? `line ${line} (row ${position + 1})` : `line ${line}`;
}

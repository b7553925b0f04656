import type { Cell, Row } from './types.js';

/** A row's cell, or null if it has none. A column called `constructor` finds nothing inherited. */
export function cellOf(row: Row, column: string): Cell {
  return Object.hasOwn(row, column) ? (row[column] ?? null) : null;
}

/** Sets a cell of a row that is being built. Plain assignment to `__proto__` would change its prototype. */
export function setCell(row: Record<string, Cell>, column: string | number, value: Cell): void {
  if (column !== '__proto__') row[column] = value;
  else Object.defineProperty(row, column, { value, enumerable: true, writable: true, configurable: true });
}

/** Whether a cell is a list. `Array.isArray` does not narrow read-only arrays. */
export function isList(cell: Cell | undefined): cell is readonly Cell[] {
  return Array.isArray(cell);
}

export function isRow(cell: Cell | undefined): cell is Row {
  return typeof cell === 'object' && cell !== null && !isList(cell);
}

/** `name` or, if that is taken, the first of `name 2`, `name 3` and so on that is free. */
export function freeName(name: string, taken: ReadonlySet<string>): string {
  let free = name;
  for (let suffix = 2; taken.has(free); suffix++) free = `${name} ${suffix}`;
  return free;
}

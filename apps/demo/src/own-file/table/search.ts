import type { Key, Slice } from 'keyfold';
import type { UnknownEntity } from 'keyfold/extend';
import type { IndexLayout, Layout } from './layout.js';
import type { RowTable } from './store.js';

/** Some of a table's rows. */
export type Rows = Slice<UnknownEntity>;

/** What one key found. */
export interface Hit {
  /** The index's name, or `undefined` for the id. */
  readonly index: string | undefined;
  readonly rows: Rows;
}

/**
 * Asks the id and every index, and returns those that found something. Text is found by its start, ids and
 * numbers exactly, and `10..20` is a range of numbers or dates. No row is scanned.
 */
export function search(table: RowTable, layout: Layout, query: string): Hit[] {
  const text = query.trim();
  const hits = [
    { index: undefined, rows: findById(table, layout, text) },
    ...layout.indexes.map((index) => ({ index: index.column.name, rows: findByIndex(table, index, text) })),
  ];
  return hits.filter(({ rows }) => rows.size > 0);
}

/** Joining hits costs as much as they hold, which on a large file would stall typing. */
const MOST_JOINED = 20_000;

/** The first hit, and as many of the others as can be joined to it quickly. */
export function joinable(hits: readonly Hit[]): Hit[] {
  let total = 0;
  return hits.filter(({ rows }, position) => {
    if (position > 0 && total + rows.size > MOST_JOINED) return false;
    total += rows.size;
    return true;
  });
}

/** The rows of all the hits, each once. */
export function rowsOf(table: RowTable, hits: readonly Hit[]): Rows {
  return hits.length === 0 ? table.slice(0, 0) : hits.map(({ rows }) => rows).reduce((a, b) => a.union(b));
}

function numberIn(text: string): number | undefined {
  return /^-?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i.test(text) ? Number(text) : undefined;
}

/** Keys compare by type, and a search box cannot say which type is meant. */
function keysSpelt(text: string): (string | number | boolean)[] {
  const flag = /^(?:true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined;
  return [text, numberIn(text), flag].filter((key) => key !== undefined);
}

function findById(table: RowTable, { id }: Layout, text: string): Rows {
  const ids = id.length === 1 ? keysSpelt(text) : pairsSpelt(text);
  const position = ids.map((key) => table.indexOf(key)).find((found) => found !== -1);
  return position === undefined ? table.slice(0, 0) : table.slice(position, position + 1);
}

/** The two parts of an id are typed with a comma between them, and either may have commas of its own. */
function pairsSpelt(text: string): Key[] {
  return [...text.matchAll(/,/g)].slice(0, 20).flatMap(({ index }) => {
    const seconds = keysSpelt(text.slice(index + 1).trim());
    return keysSpelt(text.slice(0, index).trim()).flatMap((first) =>
      seconds.map((second) => [first, second]),
    );
  });
}

function findByIndex(table: RowTable, { column }: IndexLayout, text: string): Rows {
  const index = table.by[column.name]!;
  const [from, to] = text.split('..').map((bound) => bound.trim());
  if (to !== undefined && column.kind === 'number') {
    const [gte, lte] = [from ? numberIn(from) : -Infinity, to ? numberIn(to) : Infinity];
    if (gte !== undefined && lte !== undefined) return index.range({ gte, lte });
  }
  if (to !== undefined && column.kind === 'date' && /^[\d\s.:T-]+$/.test(text)) {
    // `..2024` takes in every date that begins with 2024.
    return index.range({ gte: from, lte: `${to}\uffff` });
  }
  const begun = index.startsWith(text);
  const [, key] = keysSpelt(text);
  if (key === undefined) return begun;
  // A range is a slice for either kind of index, and unlike `anyOf` it is not worked out row by row.
  const exact = index.range({ gte: key, lte: key });
  if (begun.size === 0) return exact;
  return exact.size === 0 ? begun : exact.union(begun);
}

import { ask } from './ask.js';
import { explainQuery } from './explain.js';
import type { Explain, GroupBy, Query } from './types.js';

/**
 * The rows of a table that a spec asks for, as a slice. While it is watched, a commit costs what it changed, and
 * an unchanged result is the same slice.
 */
export const query = ((state: unknown, table: string, spec: unknown = {}) =>
  ask(state, { table, spec })) as unknown as Query;

/** The rows of `query` split by a path, or a list of paths, as `{ key, rows }` in the order of the keys. */
export const groupBy = ((state: unknown, table: string, by: unknown, spec: unknown = {}) =>
  ask(state, { table, by, spec })) as unknown as GroupBy;

/** How a query finds its rows, how many entities it looks at, and an index that would help. It costs a first run. */
export const explain = explainQuery as unknown as Explain;

export type { Explanation, Group, QuerySpec, RowOf } from './types.js';

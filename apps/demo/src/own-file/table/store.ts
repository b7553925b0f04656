import { createStore, ignoreCase, type Store, table, type Table } from 'keyfold';
import type { UnknownEntity, UnknownTables } from 'keyfold/extend';
import { cellIn } from '../keys/columns.js';
import type { Row } from '../reader/index.js';
import type { Layout } from './layout.js';

type Definition = UnknownTables[string];

/** A store of one table, whose fields and indexes are known only at run time. */
export type RowStore = Store<{ readonly rows: Definition }>;

/** That table, in a snapshot. */
export type RowTable = Table<Definition>;

/** An empty store with the layout's id and indexes. */
export function createRowStore({ id, indexes }: Layout): RowStore {
  let rows = table<UnknownEntity>().id(sourceFor(id) as never) as Definition;
  for (const { column, kind, each, ignoresCase } of indexes) {
    const options = {
      key: sourceFor([column.path]) as never,
      each,
      sorted: true,
      ...(ignoresCase && { normalize: ignoreCase }),
    };
    rows = (
      kind === 'unique' ? rows.unique(column.name, options) : rows.index(column.name, options)
    ) as Definition;
  }
  return createStore({ rows });
}

/** A key is a field, a tuple of fields or, where one of them is nested, a function. */
function sourceFor(paths: Layout['id']): unknown {
  const unwrap = <Part>(parts: Part[]): Part | Part[] => (parts.length === 1 ? parts[0]! : parts);
  if (paths.every(({ length }) => length === 1)) return unwrap(paths.flat());
  return (row: Row) => unwrap(paths.map((path) => cellIn(row, { path })));
}

/** Appends the next rows of the file, in one commit. */
export function addRows(store: RowStore, { rowNumber }: Layout, rows: readonly Row[]): void {
  const { size } = store.getState().rows;
  const entities =
    rowNumber === undefined ? rows : rows.map((row, at) => ({ [rowNumber]: size + at + 1, ...row }));
  store.transact((tx) => tx.rows.addMany(entities), { label: 'load' });
}

import { createStore, ignoreCase, type Store, table, type Table } from 'keyfold';
import type { UnknownEntity, UnknownTables } from 'keyfold/extend';
import type { Row } from '../reader/index.js';
import type { Layout } from './layout.js';

type Definition = UnknownTables[string];

/** A store of one table, whose fields and indexes are known only at run time. */
export type RowStore = Store<{ readonly rows: Definition }>;

/** That table, in a snapshot. */
export type RowTable = Table<Definition>;

/** An empty store with the layout's id and indexes. */
export function createRowStore({ id, indexes }: Layout): RowStore {
  let rows = table<UnknownEntity>().id(id.length === 1 ? id[0]! : id) as Definition;
  for (const { column, kind, each, ignoresCase } of indexes) {
    const options = { each, sorted: true, ...(ignoresCase && { normalize: ignoreCase }) };
    rows = (
      kind === 'unique' ? rows.unique(column.name, options) : rows.index(column.name, options)
    ) as Definition;
  }
  return createStore({ rows });
}

/** Appends the next rows of the file, in one commit. */
export function addRows(store: RowStore, { rowNumber }: Layout, rows: readonly Row[]): void {
  const { size } = store.getState().rows;
  const entities =
    rowNumber === undefined ? rows : rows.map((row, at) => ({ [rowNumber]: size + at + 1, ...row }));
  store.transact((tx) => tx.rows.addMany(entities), { label: 'load' });
}

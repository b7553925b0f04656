import type { Commit, Key, Slice, Snapshot, SortedIndex, Table } from 'keyfold';
import type { IndexInfo, UnknownEntity, UnknownTables } from 'keyfold/extend';

/** A snapshot of any store. */
export type State = Snapshot<UnknownTables>;
/** A commit of any store. */
export type AnyCommit = Commit<UnknownTables>;
/** A table of any store. */
export type AnyTable = Table<UnknownTables[string]>;
/** A slice of any table. */
export type Entities = Slice<UnknownEntity>;

/** A table that the store is known to have. */
export function tableIn(state: State, name: string): AnyTable {
  return state[name] as AnyTable;
}

/** An index of a table. The sorted reads throw unless it was declared sorted. */
export function indexIn(table: AnyTable, index: IndexInfo): SortedIndex<UnknownEntity, Key, Key, unknown> {
  return table.by[index.name] as SortedIndex<UnknownEntity, Key, Key, unknown>;
}

/** What is filed under a key, as a slice even if the index is unique. O(log n). */
export function bucketOf(table: AnyTable, index: IndexInfo, key: Key): Entities {
  const reads = indexIn(table, index);
  return index.unique ? reads.anyOf([key]) : (reads.get(key) as Entities);
}

/** The names of the tables that a commit changed. O(tables): it does not read the changes. */
export function tablesChangedBy({ state, previous }: AnyCommit): string[] {
  return Object.keys(state).filter((name) => state[name] !== previous[name]);
}

/** How many entities a table gained in a commit; negative if it shrank. O(1). */
export function growthOf({ state, previous }: AnyCommit, table: string): number {
  return tableIn(state, table).size - tableIn(previous, table).size;
}

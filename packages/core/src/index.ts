export { table } from './definitions/table.js';
export { KeyfoldError } from './errors.js';
export { ignoreAccents, ignoreCase } from './keys/normalize.js';
export { groupByAnyKey, linkedTo } from './reading/linked.js';
export { toPlain } from './reading/snapshot.js';
export { createStore } from './store/create-store.js';
export { createState, reduce } from './transactions/reduce.js';

export type { EntityOf, IdOf, IndexShape, Initial, TableDefinition, Tables } from './definitions/types.js';
export type { Key } from './keys/types.js';
export type { Index, Slice, Snapshot, SortedIndex, Stats, Table } from './reading/types.js';
export type { Actions, Commit, Pending, Store } from './store/types.js';
export type { Change, Patch, Transaction, WritableTable } from './transactions/types.js';
export type { Immutable } from './values/types.js';

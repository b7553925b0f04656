// What the other entry points need of the core beyond its everyday API, so that anyone can write one.
export { compareKeys } from './keys/compare.js';
export { hashKey } from './keys/hash.js';
export { inspect } from './store/inspect.js';
export { deepEqual, shallowEqual } from './values/equal.js';
export { kindOf } from './values/kinds.js';

export type { UnknownTables } from './definitions/types.js';
export type { IndexInfo, Inspector, Selection, TableInfo } from './store/inspector-types.js';
export type { UnknownEntity } from './values/types.js';

import type { Key, Snapshot } from 'keyfold';
import {
  hashKey,
  type IndexInfo,
  type TableInfo,
  type UnknownEntity,
  type UnknownTables,
} from 'keyfold/extend';
import { canBeId, isComplete } from './keys.js';

/** A `load` or `loadBy` function. */
export type Fetch = (keys: Key[]) => unknown;

/** One way to ask for an entity: by id, or by the key of a unique index. */
export interface Route {
  /** `load` or `loadBy.email`, for messages. */
  readonly name: string;
  readonly fetch: Fetch | undefined;
  /** Whether any entity could have this key. */
  canFind(key: Key): boolean;
  /** A primitive that is equal for the keys that find the same entity. */
  hash(key: Key): unknown;
  /** The hashes of the keys that find this entity. */
  hashesOf(entity: UnknownEntity): unknown[];
  find(state: Snapshot<UnknownTables>, key: Key): UnknownEntity | undefined;
}

/** The route by id. */
export function idRoute(info: TableInfo, fetch: Fetch): Route {
  return {
    name: 'load',
    fetch,
    canFind: canBeId,
    hash: hashKey,
    hashesOf: (entity) => [hashKey(info.idOf(entity))],
    find: (state, id) => state[info.name]!.get(id),
  };
}

/** The route through a unique index. */
export function indexRoute(index: IndexInfo, fetch: Fetch | undefined): Route {
  const { normalize } = index.options;
  const normalized = (key: Key): Key => {
    if (Array.isArray(key)) return key.map(normalized);
    return typeof key === 'string' && normalize ? normalize(key) : key;
  };
  return {
    name: `loadBy.${index.name}`,
    fetch,
    canFind: isComplete,
    hash: (key) => hashKey(normalized(key)),
    hashesOf: (entity) => index.keysOf(entity).map((key) => hashKey(key)),
    find: (state, key) => state[index.table]!.by[index.name]!.get(key) as UnknownEntity | undefined,
  };
}

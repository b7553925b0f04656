import type { KeyHash } from '../../../core/src/keys/hash.js';
import type { TableData } from '../../../core/src/tables/table-data.js';
import type { UnknownEntity } from '../../../core/src/values/types.js';

/** What is remembered of one parent's related entities, and told of each that leaves or enters. */
export interface Memo {
  remove(world: World, entity: UnknownEntity, slot: number): unknown;
  add(world: World, entity: UnknownEntity, slot: number): unknown;
}

/** For each nested part of a spec, its memos by the parent's id. */
export type Memos = Map<object, Map<KeyHash, Memo>>;

/** What a compiled spec runs against. */
export interface World {
  readonly tables: readonly TableData[];
  /** True of these tables. Without it, everything is worked out afresh. */
  readonly memos: Memos | undefined;
}

export type Read<Value = unknown> = (world: World, entity: UnknownEntity) => Value;

/** Counts every entity that a query looks at. The work of anything is the difference that it makes here. */
export const meter = { examined: 0 };

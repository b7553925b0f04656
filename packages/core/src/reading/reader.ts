import type { IndexSpec } from '../definitions/index-spec.js';
import type { TableSpec } from '../definitions/table-spec.js';
import type { KeyRange } from '../keys/range.js';
import type { Key } from '../keys/types.js';
import type { RowChange } from '../tables/row-changes.js';
import type { TableData } from '../tables/table-data.js';

/** What a read depends on, as bits. Every read depends on which entities are members. */
export type Aspects = number;
export const MEMBERSHIP: Aspects = 0;
export const ORDER: Aspects = 1;
export const CONTENT: Aspects = 2;
export const EVERYTHING: Aspects = ORDER | CONTENT;

/** What entities are found in: a table, whose keys are ids, or an index. */
export type Topic = TableSpec | IndexSpec;

/** Says whether changes that touch what was read really concern the part of it that was looked at. */
export type Guard = (changes: readonly RowChange[], from: TableData, to: TableData) => boolean;

/** Is told of each read made through a tracking view. It is always safe to ignore a guard. */
export interface Reader {
  readKey(topic: Topic, key: Key, aspects: Aspects, guard?: Guard): void;
  readRange(index: IndexSpec, range: KeyRange, aspects: Aspects, guard?: Guard): void;
  readAll(topic: Topic, aspects: Aspects, guard?: Guard): void;
  /** Puts off reporting a read until the reading is over, when it is known how far it went. */
  atEnd?(report: () => void): void;
  /** Notes an entity or array that came from the store, and so cannot have a view inside it. */
  handedOut(value: unknown): void;
}

/** Where a view gets its data: a snapshot, a transaction or the live store. */
export interface TableSource {
  readonly spec: TableSpec;
  readonly reader: Reader | undefined;
  /** The data now. A transaction may go on to change it in place, so use it at once. */
  peek(): TableData;
  /** The data now, never to change. */
  take(): TableData;
}

/** The method by which a view reports that everything it can show has been read. */
export const READ_ALL: unique symbol = Symbol();

/** The method that Node and the test runners call to print an object. */
export const PRINT: unique symbol = Symbol.for('nodejs.util.inspect.custom');

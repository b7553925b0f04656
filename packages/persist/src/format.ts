// The stored format, as docs/formats.md describes it. What is read is checked before it is used.
import type { DBSchema } from 'idb';
import type { Key } from 'keyfold';
import type { Copy } from '../../ledger/src/index.js';
import type { Access as AccessTo, Blueprint } from '../../storage/src/index.js';
import type { Position } from './position.js';

/**
 * Format 2 only adds optional fields and records to format 1, so no row is rewritten. The number is raised to keep
 * out code that would drop those fields, or write its rows back after a reset.
 */
export const BLUEPRINT: Blueprint = {
  version: 2,
  stores: { meta: {}, rows: { keyPath: ['table', 'key'] }, log: {} },
};

export type Access = AccessTo<Layout>;

/** The key of the header in `meta`. */
export const HEADER_KEY = 'header';

// A full disk refuses any transaction that puts something, so one that frees space cannot rewrite the header. It
// leaves word by deleting one of these two records, and the next save puts them back.

/** Without it, rows may have been deleted since the header was written. */
export const INTACT_KEY = 'intact';

/** Without it, the database has been reset since the header was written. */
export const LIVE_KEY = 'live';

/** With it, those two are there and no note is. It spares a save listing the keys, which costs Chromium a scan. */
export const QUIET_KEY = 'quiet';

/** The key of each note in `meta` starts with this. */
export const NOTE_PREFIX = 'note:';

/** The state of the database as a whole. Every save reads and rewrites it. */
export interface Header {
  /** Random. It tells a database from one that was reset, or deleted and made again under the same name. */
  readonly instance: string;
  /** The application's version of its entities. */
  readonly version: number;
  /** How many saves there have been. */
  readonly revision: number;
  /** About how many rows each table has, for reporting progress. */
  readonly sizes: ReadonlyMap<string, number>;
  /** When the last reset was made, or 0 if none was. Format 1 lacks it. */
  readonly resetAt: number;
  /** Whether that reset gave the tables any entities to start from. */
  readonly isSeeded?: boolean;
}

/** What a row is filed under. */
export type RowKey = [table: string, key: IDBValidKey];

/** One entity, as it is stored. */
export interface Row {
  readonly table: string;
  readonly key: IDBValidKey;
  readonly position: Position;
  readonly entity: unknown;
  /** If it is a copy of the server's. `value` is left out while it equals `entity`. */
  copy?: { readonly at: number; readonly value?: unknown; readonly isStale?: true };
  life?: number;
  /** A name for each class instance in `entity` and `copy`. */
  marks?: readonly string[];
}

/** The object stores. `log` has, by revision, the rows that recent saves wrote or deleted. */
export interface Layout extends DBSchema {
  meta: { key: string; value: unknown };
  rows: { key: RowKey; value: Row };
  log: { key: number; value: RowKey[] };
}

/** One entity, as it was read or is to be written. */
export interface Saved {
  readonly id: Key;
  readonly position: Position;
  readonly value: unknown;
  readonly copy?: Copy | undefined;
  /** Tells it from other entities that have had its id. A user's add draws one at random; otherwise it is 0. */
  readonly life: number;
}

/** What a save does, or did, to one entity. */
export interface Update {
  readonly table: string;
  readonly id: Key;
  /** `undefined` if it is removed. */
  readonly saved: Saved | undefined;
}

// Version 1 of the stored format, as docs/saving.md describes it. What is read is checked before it is used.
import type { DBSchema } from 'idb';
import type { Key } from 'keyfold';
import { hashKey } from 'keyfold/extend';
import type { Access as AccessTo, Blueprint } from '../../storage/src/index.js';
import { isVersion } from './options.js';
import { isPosition, type Position } from './position.js';

export const BLUEPRINT: Blueprint<Layout> = {
  version: 1,
  stores: { meta: {}, rows: { keyPath: ['table', 'key'] }, log: {} },
};

export type Access = AccessTo<Layout>;

/** The key of the one record in `meta`. */
export const HEADER_KEY = 'header';

/** The state of the database as a whole. Every save reads and rewrites it. */
export interface Header {
  /** Random. It tells a database from one that was deleted and made again under the same name. */
  readonly instance: string;
  /** The application's version of its entities. */
  readonly version: number;
  /** How many saves there have been. */
  readonly revision: number;
  /** About how many rows each table has, for reporting progress. */
  readonly sizes: ReadonlyMap<string, number>;
}

/** What a row is filed under. */
export type RowKey = [table: string, key: IDBValidKey];

/** One entity, as it is stored. */
export interface Row {
  readonly table: string;
  readonly key: IDBValidKey;
  readonly position: Position;
  readonly entity: unknown;
}

/** The object stores. `log` has, by revision, the rows that recent saves wrote or deleted. */
export interface Layout extends DBSchema {
  meta: { key: string; value: Header };
  rows: { key: RowKey; value: Row };
  log: { key: number; value: RowKey[] };
}

/** One entity, as it was read. */
export interface Saved {
  readonly id: Key;
  readonly position: Position;
  readonly value: unknown;
}

/** Whether a saved value is a header. */
export function isHeader(value: unknown): value is Header {
  const { instance, version, revision, sizes } = Object(value) as Partial<Header>;
  const isCount = Number.isSafeInteger(revision) && revision! >= 0 && revision! < 2 ** 52;
  return typeof instance === 'string' && isVersion(version) && isCount && sizes instanceof Map;
}

/** A row's content, or `undefined` if its key is no id. A damaged position costs the entity only its place. */
export function decodeRow({ key, position, entity }: Row): Saved | undefined {
  const id = decodeId(key);
  if (id === undefined) return undefined;
  return { id, position: isPosition(position) ? position : [0], value: entity ?? null };
}

/** A primitive that is the same for one id of one table, and for no other. */
export function hashRow(table: string, id: Key): unknown {
  return hashKey([table, hashKey(id)]);
}

/** An id as an IndexedDB key. Booleans and bigints are not keys there, so they become tagged arrays. */
export function encodeId(id: Key): IDBValidKey {
  if (typeof id === 'boolean' || typeof id === 'bigint') return [typeof id, String(id)];
  return Array.isArray(id) ? ['array', ...id.map(encodeId)] : (id as string | number | Date);
}

/** How many parts a store lets a key have, and so how deep one can be. */
const MAX_KEY_PARTS = 1_000;

/** The id that {@link encodeId} turns into this key, or `undefined` if there is none. */
export function decodeId(key: unknown): Key | undefined {
  if (typeof key === 'string') return key;
  if (typeof key === 'number') return Number.isNaN(key) ? undefined : key;
  let partsLeft = MAX_KEY_PARTS;

  const decode = (part: unknown): Key | undefined => {
    if (part instanceof Date) return Number.isNaN(part.getTime()) ? undefined : part;
    if (!Array.isArray(part)) return typeof part === 'object' ? undefined : decodeId(part);
    const [tag, ...rest] = part as unknown[];
    if (tag === 'array') {
      if ((partsLeft -= rest.length) < 0) return undefined;
      const parts = rest.map(decode);
      return parts.includes(undefined) ? undefined : (parts as Key[]);
    }
    const [text] = rest;
    if (rest.length !== 1 || typeof text !== 'string') return undefined;
    if (tag === 'boolean' && /^(true|false)$/.test(text)) return text === 'true';
    return tag === 'bigint' && /^(0|-?[1-9]\d*)$/.test(text) ? BigInt(text) : undefined;
  };
  return typeof key === 'object' ? decode(key) : undefined;
}

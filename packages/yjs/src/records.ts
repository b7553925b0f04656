// Version 1 of the layout, as docs/sync.md describes it. Each table is one top-level Y.Map of records, whose
// keys and values are JSON text. Nothing is nested, because of two nested maps made apart Yjs keeps only one.
import type { Key } from 'keyfold';
import type { UnknownEntity } from 'keyfold/extend';
import { decodeValue, encodeValue, isPlainObject } from '../../serialize/src/codec.js';
import { isPosition, type Position } from './positions.js';

/**
 * A whole entity: added by a write, or seeded from what a store held when it was bound. Records with different
 * tags have different keys, so Yjs keeps them all.
 */
export interface WholeRecord {
  readonly kind: 'add' | 'seed';
  readonly tag: number;
  readonly position: Position;
  readonly entity: UnknownEntity;
}

/** An edit to one field, at any depth. `content` holds the new value, or is empty if the field was deleted. */
export interface FieldRecord {
  readonly kind: 'field';
  readonly path: readonly string[];
  readonly content: readonly [] | readonly [unknown];
}

/** One thing that the document says about one id. */
export type EntityRecord =
  | WholeRecord
  | FieldRecord
  | { readonly kind: 'move'; readonly position: Position }
  | { readonly kind: 'removed' };

/** The key of a record in its table's map. */
export function encodeKey(id: Key, record: EntityRecord): string {
  const rest = record.kind === 'field' ? record.path : 'tag' in record ? [record.tag] : [];
  return JSON.stringify([encodeValue(withoutNegativeZero(id)), record.kind, ...rest]);
}

/** The value of a record in its table's map. Throws for what cannot be stored, such as a class instance. */
export function encodeText(record: EntityRecord): string {
  switch (record.kind) {
    case 'add':
    case 'seed':
      return JSON.stringify([record.position, encodeValue(record.entity)]);
    case 'field':
      return JSON.stringify(record.content.map((value) => encodeField(record.path.join('.'), value)));
    case 'move':
      return JSON.stringify(record.position);
    case 'removed':
      return '[]';
  }
}

/** The id that a key begins with. Throws if it has none. */
export function decodeId(key: string): Key {
  const id = decodeValue(parseArray(key, 'key')[0]);
  if (!isId(id)) throw new Error('Its key does not begin with an id.');
  return id;
}

/** The record that an entry of a table's map stands for. Throws, with the reason, if it is malformed. */
export function decodeRecord(id: Key, key: string, text: unknown): EntityRecord {
  const [, kind, ...rest] = parseArray(key, 'key');
  const record = recordFrom(kind, rest, parseArray(text, 'value'));
  if (!record) throw new Error('It is not an add, seed, field, move or removed record of the right shape.');
  // Two spellings of one key would be two records for one fact, and a writer would replace only one of them.
  if (encodeKey(id, record) !== key) throw new Error('Its key is not spelt in the one way allowed.');
  return record;
}

/** Encodes a value as a field, so that an error names the field. */
function encodeField(name: string, value: unknown): unknown {
  return (encodeValue({ [name]: value }) as UnknownEntity)[name];
}

function recordFrom(kind: unknown, rest: unknown[], body: unknown[]): EntityRecord | undefined {
  switch (kind) {
    case 'add':
    case 'seed': {
      const [tag] = rest;
      const [position, json] = body;
      if (typeof tag !== 'number' || body.length !== 2 || !isPosition(position)) return undefined;
      const entity = decodeValue(json);
      return isPlainObject(entity) ? { kind, tag, position, entity } : undefined;
    }
    case 'field':
      if (rest.length === 0 || body.length > 1) return undefined;
      if (!rest.every((field) => typeof field === 'string')) return undefined;
      return { kind, path: rest, content: body.length === 0 ? [] : [decodeValue(body[0])] };
    case 'move':
      return isPosition(body) ? { kind, position: body } : undefined;
    case 'removed':
      return body.length === 0 ? { kind } : undefined;
    default:
      return undefined;
  }
}

function parseArray(text: unknown, what: string): unknown[] {
  const json: unknown = typeof text === 'string' && text.startsWith('[') ? JSON.parse(text) : undefined;
  if (!Array.isArray(json)) throw new Error(`Its ${what} is not the text of a JSON array.`);
  return json;
}

function isId(value: unknown): value is Key {
  if (Array.isArray(value)) return Array.from(value).every(isId);
  if (typeof value === 'number' || value instanceof Date) return !Number.isNaN(Number(value));
  return typeof value === 'string' || typeof value === 'bigint' || typeof value === 'boolean';
}

/** The ids `-0` and `0` are one id, so they must give one key. */
function withoutNegativeZero(id: Key): Key {
  return Array.isArray(id) ? id.map(withoutNegativeZero) : id === 0 ? 0 : id;
}

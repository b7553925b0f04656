// Records as the keys and values of a table's Y.Map, which are JSON text; docs/formats.md has the table. Nothing is
// nested, because of two nested maps made apart Yjs keeps only one.
import type { Key } from 'keyfold';
import type { UnknownEntity } from 'keyfold/extend';
import { decodeValue, encodeValue, isPlainObject } from '../../serialize/src/codec.js';
import { commonLife, FIRST_LIFE, generationOf, isLife, writerOf, type Life } from './lives.js';
import { isPosition } from './positions.js';
import type { EntityRecord, Notes, WholeRecord } from './records.js';

const FIRST_LIVES = [FIRST_LIFE];

/** The key of a record in its table's map. */
export function encodeKey(id: Key, record: EntityRecord): string {
  return JSON.stringify([encodeValue(withoutNegativeZero(id)), ...partsOfKey(record)]);
}

/** Yjs keeps every key for good, so those that name lives have a sign in place of a word. */
function partsOfKey(record: EntityRecord): unknown[] {
  switch (record.kind) {
    case 'add':
      return record.life === FIRST_LIFE ? ['add', record.tag] : [`+${record.life}`];
    case 'seed':
    case 'kept':
      return [record.kind, record.tag];
    case 'copy':
      return ['copy', record.tag, generationOf(record.life)];
    case 'field':
      return [isFirst(record.lives) ? 'field' : `=${record.lives.join()}`, ...record.path];
    case 'default':
      return [`?${record.lives.join()}`, record.tag, ...record.path];
    case 'move':
      return [isFirst(record.lives) ? 'move' : `@${record.lives.join()}`];
    case 'removed':
      return record.generation === 1 ? ['removed'] : ['removed', record.generation];
    case 'dropped':
      return ['dropped'];
  }
}

/** The value of a record in its table's map. Throws for what cannot be stored, such as a class instance. */
export function encodeText(record: EntityRecord): string {
  switch (record.kind) {
    case 'field':
      return JSON.stringify(record.content.map((value) => encodeField(record.path, value)));
    case 'default':
      return JSON.stringify([encodeField(record.path, record.value)]);
    case 'move':
      return JSON.stringify(record.position);
    case 'removed':
    case 'dropped':
      return '[]';
    default: {
      const body = [record.position, encodeValue(record.entity)];
      const notes = Object.entries(record.notes ?? {}).filter(([, note]) => note !== undefined);
      return JSON.stringify(notes.length === 0 ? body : [...body, encodeValue(Object.fromEntries(notes))]);
    }
  }
}

/** The id that a key begins with, and the parts that follow. Throws if it has no id. */
export function decodeKey(key: string): { id: Key; parts: unknown[] } {
  const parts = parseArray(key, 'key');
  const id = decodeValue(parts.shift());
  if (!isId(id)) throw new Error('Its key does not begin with an id.');
  return { id, parts };
}

/** The record that an entry of a table's map stands for. Throws, with the reason, if it is malformed. */
export function decodeRecord(id: Key, key: string, parts: unknown[], text: unknown): EntityRecord {
  const record = recordFrom(parts[0], parts.slice(1), parseArray(text, 'value'));
  if (!record) throw new Error('It is not a known kind of record, or not of the right shape.');
  // Two spellings of one key would be two records for one fact, and a writer would replace only one of them.
  if (encodeKey(id, record) !== key) throw new Error('Its key is not spelt in the one way allowed.');
  return record;
}

function recordFrom(word: unknown, rest: unknown[], body: unknown[]): EntityRecord | undefined {
  switch (word) {
    case 'add':
    case 'seed':
    case 'kept':
      return wholeFrom(word, FIRST_LIFE, rest[0], body);
    case 'copy':
      return isGeneration(rest[1]) ? wholeFrom(word, commonLife(rest[1]), rest[0], body) : undefined;
    case 'field':
      return signedFrom('=', FIRST_LIVES, rest, body);
    case 'move':
      return signedFrom('@', FIRST_LIVES, rest, body);
    case 'removed': {
      const [generation = 1] = rest;
      const isSound = isGeneration(generation) && generation > 0 && body.length === 0;
      return isSound ? { kind: word, generation } : undefined;
    }
    case 'dropped':
      return body.length === 0 ? { kind: word } : undefined;
    default: {
      const lives = typeof word === 'string' ? word.slice(1).split(',') : undefined;
      return lives?.every(isLife) ? signedFrom((word as string)[0]!, lives, rest, body) : undefined;
    }
  }
}

function signedFrom(sign: string, lives: Life[], rest: unknown[], body: unknown[]): EntityRecord | undefined {
  switch (sign) {
    case '+':
      return wholeFrom('add', lives[0]!, writerOf(lives[0]!), body);
    case '=':
      if (!isPath(rest) || body.length > 1) return undefined;
      return { kind: 'field', lives, path: rest, content: body.length === 0 ? [] : [decodeValue(body[0])] };
    case '?': {
      const [tag, ...path] = rest;
      const value = body.length === 1 ? decodeValue(body[0]) : undefined;
      const isSound = typeof tag === 'number' && isPath(path) && isPlainObject(value);
      return isSound ? { kind: 'default', lives, tag, path, value } : undefined;
    }
    case '@':
      return isPosition(body) ? { kind: 'move', lives, position: body } : undefined;
    default:
      return undefined;
  }
}

function wholeFrom(
  kind: WholeRecord['kind'],
  life: Life,
  tag: unknown,
  body: unknown[],
): WholeRecord | undefined {
  const [position, json] = body;
  if (typeof tag !== 'number' || Number.isNaN(tag) || !isPosition(position)) return undefined;
  if (body.length < 2 || body.length > 3) return undefined;
  const entity = decodeValue(json);
  const notes = body.length === 3 ? decodeValue(body[2]) : undefined;
  if (!isPlainObject(entity) || !(notes === undefined || areNotes(notes))) return undefined;
  if (kind === 'copy' && notes?.at === undefined) return undefined;
  return { kind, life, tag, position, entity, notes };
}

function areNotes(notes: unknown): notes is Notes {
  if (!isPlainObject(notes)) return false;
  const { defaults = [], agreed = [], amended = [], resumes = [], base = {}, at = 0, since = 0 } = notes;
  const areLives = Array.isArray(resumes) && Array.from(resumes).every(isLife);
  return (
    areLives &&
    [defaults, agreed, amended, notes.served ?? []].every(areNames) &&
    [at, since].every(Number.isFinite) &&
    isPlainObject(base)
  );
}

function areNames(value: unknown): value is string[] {
  return Array.isArray(value) && Array.from(value).every((name) => typeof name === 'string');
}

function isPath(value: unknown[]): value is string[] {
  return value.length > 0 && areNames(value);
}

function isGeneration(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) < 1e14;
}

function isFirst(lives: readonly Life[]): boolean {
  return lives.length === 1 && lives[0] === FIRST_LIFE;
}

/** Encodes a value as a field, so that an error names the field. */
function encodeField(path: readonly string[], value: unknown): unknown {
  const name = path.join('.');
  return (encodeValue({ [name]: value }) as UnknownEntity)[name];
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

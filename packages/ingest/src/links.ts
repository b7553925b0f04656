// Writes ids into the fields that a reference's key is made from.
import type { IndexSpec } from '../../core/src/definitions/index-spec.js';
import { KeyfoldError, nameOf, show } from '../../core/src/errors.js';
import { hashOf } from '../../core/src/keys/hash.js';
import { toKey } from '../../core/src/keys/key.js';
import type { Key } from '../../core/src/keys/types.js';
import { kindOf, ownField, setField } from '../../core/src/values/kinds.js';
import type { Batch, Fields } from './batch.js';

/** The ids that an entity must refer to through one index. */
export interface Link {
  readonly index: IndexSpec;
  readonly ids: readonly Key[];
  /** What was under the relation's name. Without it the id is a parent's, which joins any list of others. */
  readonly given?: unknown;
}

/** Writes links into an entity's fields, and gives its id, which may be made of them. */
export function link(batch: Batch, fields: Fields, links: readonly Link[], knownId?: Key): Key {
  for (const { index, ids, given } of links) {
    if (!isSettable(index)) {
      // A computed key may read the field of its own name.
      if (given !== undefined)
        setField(fields, index.name, given !== null && index.each ? ids : (ids[0] ?? null));
    } else if (!index.each) setKey(index, fields, ids[0] ?? null);
    else if (given !== undefined) setKeys(index, fields, ids);
  }
  const id = knownId ?? batch.identify(fields);

  for (const { index, ids, given } of links) {
    if (!isSettable(index)) expectKeys(index, batch.entityWith(id, fields), ids);
    else if (index.each) {
      const field = index.fields![0]!;
      const stored = batch.fieldOf(id, field);
      const list = ownField(fields, field) ?? stored;
      if (given === undefined) setField(fields, field, listWith(index, list, ids[0]!));
      else if (isSet(given) || isSet(stored)) setField(fields, field, new Set(list as Key[]));
    }
  }
  return id;
}

/** Whether it is known which field takes an id. A computed key, or a list spread over fields, does not say. */
function isSettable({ fields, each, options }: IndexSpec): boolean {
  return !!fields && !(each && Array.isArray(options.key));
}

function isSet(value: unknown): boolean {
  return kindOf(value) === 'set';
}

export function isList(value: unknown): value is Iterable<unknown> {
  return Array.isArray(value) || isSet(value);
}

/**
 * Points a to-one reference at `id`. Null yields to a key that the payload gives beside it, since `with` gives
 * null for a target that is only not loaded.
 */
function setKey(index: IndexSpec, fields: Fields, id: Key): void {
  const parts = index.tupleFields && id !== null ? (index.toQuery(id) as readonly Key[]) : undefined;
  index.fields!.forEach((field, part) => {
    if (id !== null || !Object.hasOwn(fields, field)) setField(fields, field, parts ? parts[part] : id);
  });
}

/** Sets an `each` reference. A list that the payload gives beside it stays if it has all these ids. */
function setKeys(index: IndexSpec, fields: Fields, ids: readonly Key[]): void {
  const field = index.fields![0]!;
  const given = ownField(fields, field);
  if (!isList(given) || !hasAll(index, given, ids)) setField(fields, field, ids);
}

function hasAll(index: IndexSpec, list: Iterable<unknown>, ids: readonly Key[]): boolean {
  const hash = (value: unknown): unknown => hashOf(toKey(value, index));
  const hashes = new Set(Array.from(list, hash));
  return ids.every((id) => hashes.has(hash(id)));
}

/** The list of an `each` reference, with `id` in it. */
function listWith(index: IndexSpec, list: unknown, id: Key): unknown {
  if (!isList(list)) return [id];
  if (hasAll(index, list, [id])) return list;
  return isSet(list) ? new Set([...list, id]) : [...list, id];
}

/** Where a key cannot be set, the entity's own fields must already give it, or the link would be lost. */
function expectKeys(index: IndexSpec, entity: Fields, ids: readonly Key[]): void {
  if (hasAll(index, index.keysOf(entity), ids)) return;
  throw new KeyfoldError(
    'invalid-entity',
    `${nameOf(index.place)} has no one field to put ${show(ids)} in. Give its fields, with map if need be.`,
    index.place,
  );
}

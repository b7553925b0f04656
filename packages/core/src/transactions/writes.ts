// The writes of one entity. `WritableTable` says what each does.
import { differIn } from '../definitions/index-spec.js';
import type { TableSpec } from '../definitions/table-spec.js';
import { expectFunction, expectOptions, KeyfoldError, misuse, show } from '../errors.js';
import { sameKey } from '../keys/compare.js';
import { keyError } from '../keys/key.js';
import type { Key } from '../keys/types.js';
import { CONTENT, MEMBERSHIP } from '../reading/reader.js';
import { deepEqual } from '../values/equal.js';
import { Freezer } from '../values/freeze.js';
import { ownField, setField } from '../values/kinds.js';
import type { UnknownEntity } from '../values/types.js';
import { refuseAsync, runRecipe } from './recipe.js';
import type { TableDraft } from './table-draft.js';
import type { AddOptions } from './types.js';

export type Merge = (stored: UnknownEntity, entity: unknown) => unknown;

export function add(
  table: TableDraft,
  value: unknown,
  { at, onConflict }: AddOptions = {},
): UnknownEntity | undefined {
  const entity = table.admit(value);
  const id = table.spec.idOf(entity);
  const slot = onConflict === 'ignore' ? table.recall(id) : table.find(id);
  if (slot !== undefined && !onConflict) throw takenId(table.spec, id);
  if (onConflict === 'ignore' && (slot !== undefined || holdersOfKeys(table, entity).length > 0))
    return undefined;

  const position = at === undefined ? undefined : positionIn(table, at, 1);
  if (onConflict === 'replace') {
    for (const holder of holdersOfKeys(table, entity)) if (holder !== slot) table.remove(holder);
  }
  if (slot !== undefined) return overwrite(table, slot, entity);
  // Holders that were just removed may have left the table too short for the position.
  return table.insert(id, entity, position && Math.min(position, table.data.rows.size));
}

export function checkAddOptions(
  options: AddOptions | undefined,
  known: readonly string[],
  method: string,
): void {
  expectOptions(options, known, method);
  const onConflict = options?.onConflict;
  if (onConflict !== undefined && onConflict !== 'ignore' && onConflict !== 'replace') {
    throw misuse(`onConflict is "ignore" or "replace", not ${show(onConflict)}.`);
  }
}

export function getOrAdd(table: TableDraft, value: unknown): UnknownEntity {
  const entity = table.admit(value);
  const id = table.spec.idOf(entity);
  const holder = table.recall(id) ?? holdersOfKeys(table, entity)[0];
  return holder === undefined ? table.insert(id, entity) : table.data.entityAt(holder);
}

export function set(table: TableDraft, value: unknown): UnknownEntity | undefined {
  const entity = table.admit(value);
  const id = table.spec.idOf(entity);
  const slot = table.find(id);
  const previous = slot === undefined ? slot : table.data.entityAt(slot);
  if (previous) overwrite(table, slot!, entity);
  else table.insert(id, entity);
  return previous;
}

export function update(table: TableDraft, query: unknown, changes: unknown): UnknownEntity {
  const slot = table.slotOf(table.spec.toQuery(query));
  if (typeof changes !== 'function') return updateFields(table, slot, table.spec.expectObject(changes));
  expectFunction(changes, 'A recipe');
  return updateBy(table, slot, (stored) =>
    runRecipe(stored, changes as (draft: unknown) => unknown, table.spec),
  );
}

export function upsert(table: TableDraft, value: unknown, merge?: Merge): UnknownEntity {
  const givenId = table.spec.findId(value);
  let slot = givenId === undefined ? undefined : table.recall(givenId);
  if (slot === undefined) {
    // A schema may yet turn the id into a stored one.
    const entity = table.admit(value);
    const id = table.spec.idOf(entity);
    slot = table.recall(id);
    if (slot === undefined) {
      if (!merge) table.draft.keeper?.noteUpsert(entity, value as object);
      return table.insert(id, entity);
    }
  }
  // What is merged is the value as given: a schema would first fill in defaults over the stored fields.
  if (!merge) return updateFields(table, slot, table.spec.expectObject(value));
  return updateBy(table, slot, (stored) => {
    const merged = merge(stored, value);
    refuseAsync(merged, 'A merge function');
    return merged;
  });
}

export function remove(table: TableDraft, query: unknown): UnknownEntity | undefined {
  const id = table.spec.toQuery(query);
  const slot = table.find(id);
  table.strike(id);
  if (slot === undefined) return undefined;
  const entity = table.data.entityAt(slot);
  table.remove(slot);
  return entity;
}

export function move(table: TableDraft, query: unknown, position: number): void {
  const slot = table.slotOf(table.spec.toQuery(query));
  table.move(slot, positionIn(table, position, 0));
}

/** Merges fields into a stored entity. Without a schema, only those fields are looked at. */
export function updateFields(table: TableDraft, slot: number, changes: UnknownEntity): UnknownEntity {
  const stored = table.data.entityAt(slot);
  const freezer = new Freezer(table.spec);
  let merged: UnknownEntity | undefined;
  for (const field of Object.keys(changes)) {
    const value = freezer.freezeField(stored, field, changes);
    if (deepEqual(ownField(stored, field), value) && Object.hasOwn(stored, field)) continue;
    setField((merged ??= { ...stored }), field, value);
  }
  if (!merged) return stored;
  if (table.spec.schema) return replaceKeepingId(table, slot, table.admit(merged, stored));
  expectSameId(table, slot, merged);
  return table.replace(slot, Object.freeze(merged));
}

/** Replaces a stored entity with what the application's code makes of it. That code may itself write. */
export function updateBy(
  table: TableDraft,
  slot: number,
  produce: (stored: UnknownEntity) => unknown,
): UnknownEntity {
  const id = table.data.rows.keyAt(slot);
  const stored = table.data.entityAt(slot);
  const next = produce(stored);
  if (table.data.rows.get(id) !== stored) {
    const { name, place } = table.spec;
    throw misuse(
      `${name} ${show(id)} was written to from inside its own update. Make one write after the other.`,
      place,
    );
  }
  return next === stored ? stored : replaceKeepingId(table, table.slotOf(id), table.admit(next, stored));
}

export function takenId({ name }: TableSpec, id: Key): KeyfoldError {
  return new KeyfoldError(
    'duplicate-key',
    `${name} already has an entity ${show(id)}. Give each its own id, or overwrite with set() or upsert(). ` +
      'Nothing was written.',
    { table: name, key: id, ids: [id] },
  );
}

function replaceKeepingId(table: TableDraft, slot: number, entity: UnknownEntity): UnknownEntity {
  expectSameId(table, slot, entity);
  return overwrite(table, slot, entity);
}

function overwrite(table: TableDraft, slot: number, entity: UnknownEntity): UnknownEntity {
  const stored = table.data.entityAt(slot);
  return deepEqual(stored, entity) ? stored : table.replace(slot, entity);
}

function expectSameId({ spec, data }: TableDraft, slot: number, entity: UnknownEntity): void {
  if (spec.idFields && !differIn(spec.idFields, data.entityAt(slot), entity)) return;
  const id = data.rows.keyAt(slot);
  const newId = spec.findId(entity) ?? null;
  if (sameKey(id, newId)) return;
  throw keyError(
    'invalid-key',
    spec,
    `this write would change the id ${show(id)} to ${show(newId)}. Use rekey().`,
    newId,
  );
}

/** The slots that have any of an entity's unique keys, index by index, the earlier holder of each first. */
function holdersOfKeys(table: TableDraft, entity: UnknownEntity): number[] {
  const { draft, spec } = table;
  const holders = new Set<number>();
  for (const [at, { spec: indexSpec }] of table.data.indexes.entries()) {
    if (!indexSpec.unique) continue;
    for (const key of indexSpec.keysOf(entity)) {
      draft.keeper?.recallUnder(draft, indexSpec, key);
      const index = table.data.indexes[at]!;
      const holder = index.holderOf(key);
      draft.reader?.readKey(index.spec, key, MEMBERSHIP);
      if (holder !== undefined) for (const slot of [holder, ...index.slotsUnder(key)]) holders.add(slot);
    }
  }
  for (const slot of holders) draft.reader?.readKey(spec, table.data.rows.keyAt(slot), CONTENT);
  return [...holders];
}

/** `added` is how many entities the write adds. Even a refusal depends on the whole table, by its size. */
function positionIn(table: TableDraft, position: number, added: number): number {
  const { name, place } = table.spec;
  const count = table.data.rows.size + added;
  table.readAll();
  if (Number.isInteger(position) && position >= -count && position < count) return (position + count) % count;
  throw misuse(
    `${name} has no position ${show(position)}. Use a whole number from 0 to ${count - 1}, or -1 for last.`,
    place,
  );
}

import { compareKeys } from '../../core/src/keys/compare.js';
import { hashOf, type KeyHash } from '../../core/src/keys/hash.js';
import type { Key } from '../../core/src/keys/types.js';
import { setAll } from '../../core/src/transactions/bulk-writes.js';
import type { TableDraft } from '../../core/src/transactions/table-draft.js';
import { updateFields, upsert } from '../../core/src/transactions/writes.js';
import { kindOf, ownField, setField } from '../../core/src/values/kinds.js';
import type { UnknownEntity } from '../../core/src/values/types.js';
import { noteServed, noteServedWhole } from '../../ledger/src/served.js';
import { locate, type Spot } from './spot.js';

/** The fields that a payload gives an entity. The object is ours to change. */
export type Fields = Record<string, unknown>;

/** All that the payload says of one entity, and where it first appears. */
interface Entry {
  readonly id: Key;
  readonly fields: Fields;
  readonly spot: Spot | undefined;
}

/**
 * The entities that a payload has for one table. Each is written once, when all its appearances are merged:
 * a schema or a computed key then sees a stub such as `{ id }` only if the payload has nothing more.
 */
export class Batch {
  readonly table: TableDraft;
  readonly #version: string | undefined;
  readonly #entries = new Map<KeyHash, Entry>();

  constructor(table: TableDraft, version: string | undefined) {
    this.table = table;
    this.#version = version;
  }

  has(id: Key): boolean {
    return this.#entries.has(hashOf(id)) || !!this.#stored(id);
  }

  /** A field as it will be, if the payload says no more. */
  fieldOf(id: Key, field: string): unknown {
    const fields = this.#entries.get(hashOf(id))?.fields;
    if (fields && Object.hasOwn(fields, field)) return fields[field];
    const stored = this.#stored(id);
    return stored && ownField(stored, field);
  }

  /** An entity as it will be, with these fields too. */
  entityWith(id: Key, fields: Fields): Fields {
    return { ...this.#stored(id), ...this.#entries.get(hashOf(id))?.fields, ...fields };
  }

  /** The id that the entity will be stored under, which a schema may change or make up. */
  identify(fields: Fields): Key {
    const { spec } = this.table;
    if (!spec.schema) return spec.idOf(fields);
    const given = spec.findId(fields);
    if (given !== undefined && this.has(given)) return given;
    try {
      const entity = this.table.admit({ ...fields });
      for (const field of spec.idFields ?? []) setField(fields, field, entity[field]);
      return spec.idOf(entity);
    } catch (error) {
      if (given === undefined) throw error;
      return given; // The rest of it may come later in the payload.
    }
  }

  isStale(id: Key, fields: Fields): boolean {
    if (this.#version === undefined) return false;
    let versions = [ownField(fields, this.#version), this.fieldOf(id, this.#version)];
    if (versions.some((version) => version == null)) return false;
    // A schema may have made a Date of the text that JSON has for one.
    if (versions.some((version) => kindOf(version) === 'date')) {
      versions = versions.map((version) => new Date(version as string));
    }
    return compareKeys(versions[0] as Key, versions[1] as Key) < 0;
  }

  /** Takes in one appearance. A stale one only fills in what is missing. */
  merge(id: Key, fields: Fields, isStale: boolean, spot: Spot | undefined): void {
    if (isStale) {
      for (const field of Object.keys(fields))
        if (this.fieldOf(id, field) !== undefined) delete fields[field];
    }
    const entry = this.#entries.get(hashOf(id));
    if (!entry) this.table.recall(id);
    if (!entry) this.#entries.set(hashOf(id), { id, fields, spot });
    else for (const field of Object.keys(fields)) setField(entry.fields, field, fields[field]);
  }

  /** Writes an entity now, unless another has one of its unique keys. Gives the id that stands for it. */
  writeUnlessTaken(id: Key): Key {
    const { table } = this;
    const stored = table.data.rows.get(id);
    const entity = table.admit(this.entityWith(id, {}), stored);
    const [rival] = this.#rivalsOf(id, entity);
    if (rival === undefined) this.#write(this.#entries.get(hashOf(id))!);
    this.#entries.delete(hashOf(id));
    return stored || rival === undefined ? id : table.data.rows.keyAt(rival);
  }

  writeAll(): void {
    const entries = [...this.#entries.values()];
    if (entries.length === 0 || (this.table.data.rows.size === 0 && this.#builds(entries))) return;
    for (const entry of entries) this.#write(entry);
  }

  /** After the writes, so that entities which only trade keys all stay. The last in the payload wins. */
  removeRivals(): void {
    const { table } = this;
    for (const { id } of [...this.#entries.values()].reverse()) {
      const entity = table.data.rows.get(id);
      if (entity) for (const slot of this.#rivalsOf(id, entity)) table.remove(slot);
    }
  }

  /** An entity that was evicted is brought back, since it may have fields and a version that the payload lacks. */
  #stored(id: Key): UnknownEntity | undefined {
    const slot = this.table.recall(id);
    return slot === undefined ? undefined : this.table.data.entityAt(slot);
  }

  #write({ id, fields, spot }: Entry): void {
    const { table } = this;
    try {
      const slot = table.data.rows.slotOf(id);
      if (slot === undefined) return noteServedWhole(upsert(table, fields));
      const stored = table.data.entityAt(slot);
      const entity = updateFields(table, slot, fields);
      if (entity !== stored) noteServed(entity, fields, stored);
    } catch (error) {
      throw locate(error, spot);
    }
  }

  /** Builds an empty table at once. If that fails nothing has changed, and single writes find the culprit. */
  #builds(entries: readonly Entry[]): boolean {
    try {
      setAll(
        this.table,
        entries.map(({ fields }) => fields),
      );
      const { draft, data } = this.table;
      for (const { id, fields } of entries) {
        const entity = data.rows.get(id)!;
        noteServedWhole(entity);
        draft.keeper?.noteUpsert(entity, fields);
      }
      return true;
    } catch {
      return false;
    }
  }

  /** The slots of the other entities that have any of an entity's unique keys. */
  #rivalsOf(id: Key, entity: UnknownEntity): Set<number> {
    const { draft, spec } = this.table;
    for (const index of spec.indexes) {
      for (const key of index.unique ? index.keysOf(entity) : [])
        draft.keeper?.recallUnder(draft, index, key);
    }
    const { indexes, rows } = this.table.data;
    const slots = new Set(
      indexes.flatMap((index) =>
        index.spec.unique ? index.spec.keysOf(entity).flatMap((key) => index.slotsUnder(key)) : [],
      ),
    );
    slots.delete(rows.slotOf(id)!);
    return slots;
  }
}

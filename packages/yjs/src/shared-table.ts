import { KeyfoldError, type Key } from 'keyfold';
import { compareKeys, hashKey, type TableInfo } from 'keyfold/extend';
import type { Doc, Map as YMap } from 'yjs';
import { describeCause, describeKey, type Entry, type Touched } from '../../ledger/src/index.js';
import { SchemaDefaults } from './defaults.js';
import { overlap } from './lives.js';
import { comparePositions } from './positions.js';
import type { Revision } from './revisions.js';
import { SharedEntity, type MapEntry } from './shared-entity.js';
import { decodeKey, decodeRecord } from './spelling.js';

/** One table's map in the document, decoded and grouped by id. Each record is decoded once, as it arrives. */
export class SharedTable {
  readonly name: string;
  readonly map: YMap<unknown>;
  readonly defaults: SchemaDefaults;

  readonly #entries = new Map<string, MapEntry>();
  readonly #entities = new Map<unknown, SharedEntity>();
  readonly #touched = new Set<SharedEntity>();
  /** Keys that name no id, and so no entity that could be held for them. */
  #strayKeys: string[] = [];

  constructor(info: TableInfo, doc: Doc) {
    this.name = info.name;
    this.map = doc.getMap(`keyfold:${info.name}`);
    this.defaults = new SchemaDefaults(info);
    this.map.forEach((text, key) => this.#decode(key, text));
  }

  /** What the document has under an id, which may be nothing. */
  entity(id: Key): SharedEntity {
    const hash = hashKey(id);
    let entity = this.#entities.get(hash);
    if (!entity) this.#entities.set(hash, (entity = new SharedEntity(id)));
    return entity;
  }

  /** Every id that the document has anything under, or that has been asked for. */
  entities(): IterableIterator<SharedEntity> {
    return this.#entities.values();
  }

  /** Catches up with the map at these keys. It never throws. */
  absorb(keys: Iterable<string>): void {
    for (const key of keys) {
      const known = this.#entries.get(key);
      if (this.map.has(key)) {
        const text = this.map.get(key);
        // What this replica wrote is noted already, whichever Yjs transaction it ended up in.
        const entity = known && known.text === text ? undefined : this.#decode(key, text);
        if (entity) this.#touched.add(entity);
      } else if (known) {
        this.#note(known.owner, key, undefined);
        this.#touched.add(known.owner);
      }
    }
  }

  /** Takes in a revision that is on its way to the map. */
  note({ entity, deleted, written }: Revision): void {
    for (const key of deleted) this.#note(entity, key, undefined);
    for (const { key, text, record } of written)
      this.#note(entity, key, { owner: entity, key, text, record });
  }

  /** Has the store read an entity again. */
  touch(entity: SharedEntity): void {
    this.#touched.add(entity);
  }

  /** Has the store read an entity again, and look for its place, as it may be anywhere. */
  misplace(entity: SharedEntity): void {
    this.#touched.add(entity);
    entity.isMisplaced = true;
  }

  /** The entities that the store has yet to read again. */
  get touched(): ReadonlySet<SharedEntity> {
    return this.#touched;
  }

  /** Adds to a list the ids whose records changed since the last call. */
  takeTouched(list: Touched[]): void {
    if (this.#touched.size === 0) return;
    for (const entity of this.#touched) list.push(new Touch(this.name, entity));
    this.#touched.clear();
  }

  /** One error for all the keys without an id that arrived since the last call. */
  takeFault(): KeyfoldError | undefined {
    if (this.#strayKeys.length === 0) return undefined;
    const [key, ...others] = this.#strayKeys as [string, ...string[]];
    this.#strayKeys = [];
    return new KeyfoldError(
      'storage',
      `The shared map "keyfold:${this.name}" has keys that name no id, and they are ignored: ${describeKey(key)}` +
        `${others.length > 0 ? ` and ${others.length} more` : ''}. Delete them, and keep other data out of that map.`,
      { table: this.name, key },
    );
  }

  /** Hands the store what the document has under an id. From then on it has those lives, at that position. */
  read(entity: SharedEntity): Entry | undefined {
    const { id, merged } = entity;
    if (merged) entity.position = merged.position;
    entity.shown = merged?.lives ?? [];
    entity.isMisplaced = false;

    if (entity.entries.some(({ record }) => !record)) {
      return { id, value: merged?.entity, error: this.#unreadable(entity) };
    }
    if (!merged?.copy) return merged && { id, value: merged.entity };
    const { at, isStale } = merged.copy.notes!;
    const copy = { at: at!, value: merged.copy.entity };
    return { id, value: merged.entity, copy: isStale === true ? { ...copy, isStale } : copy };
  }

  #decode(key: string, text: unknown): SharedEntity | undefined {
    let owner: SharedEntity | undefined;
    try {
      const { id, parts } = decodeKey(key);
      owner = this.entity(id);
      this.#note(owner, key, { owner, key, text, record: decodeRecord(owner.id, key, parts, text) });
    } catch (fault) {
      if (owner) this.#note(owner, key, { owner, key, text, record: undefined, fault });
      else this.#strayKeys.push(key);
    }
    return owner;
  }

  #note(owner: SharedEntity, key: string, entry: MapEntry | undefined): void {
    owner.replace(this.#entries.get(key), entry);
    if (entry) this.#entries.set(key, entry);
    else this.#entries.delete(key);
  }

  #unreadable(entity: SharedEntity): KeyfoldError {
    // The lowest key is chosen so that every replica gives the same reason.
    const key = entity.keysWhere((record) => !record).sort()[0]!;
    const cause = this.#entries.get(key)!.fault;
    return new KeyfoldError(
      'storage',
      `${describeKey(entity.id)} is held out of ${this.name} because its record ${describeKey(key)} in the shared ` +
        `document cannot be read. ${describeCause(cause)}. Write the entity again, or discard it.`,
      { table: this.name, ids: [entity.id], cause },
    );
  }
}

/** Table order: by position, and then by id. */
export function compareEntities(a: SharedEntity, b: SharedEntity): number {
  return comparePositions(a.position, b.position) || compareKeys(a.id, b.id);
}

class Touch implements Touched {
  readonly id: Key;
  readonly #entity: SharedEntity;

  constructor(
    readonly table: string,
    entity: SharedEntity,
  ) {
    this.id = entity.id;
    this.#entity = entity;
  }

  /** Whether the lives that the store has have all ended, and were not resumed. */
  get isNew(): boolean {
    const { shown, merged } = this.#entity;
    return shown.length > 0 && merged !== undefined && !overlap(shown, merged.lasting);
  }

  /** The store may take this up later, after the document has changed again. */
  get moved(): boolean {
    return this.#entity.isMisplaced || this.#entity.hasMoved;
  }
}

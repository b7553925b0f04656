import { KeyfoldError, type Key } from 'keyfold';
import { compareKeys, hashKey } from 'keyfold/extend';
import type { Doc, Map as YMap } from 'yjs';
import { describeCause, describeKey, type Entry, type Touched } from '../../conflicts/src/index.js';
import { comparePositions } from './positions.js';
import { decodeId, decodeRecord } from './records.js';
import type { Revision } from './revisions.js';
import { SharedEntity, type MapEntry } from './shared-entity.js';

/** One table's map in the document, decoded and grouped by id. Each record is decoded once, as it arrives. */
export class SharedTable {
  readonly map: YMap<unknown>;

  readonly #entities = new Map<unknown, SharedEntity>();
  readonly #touched = new Set<SharedEntity>();
  /** Keys that name no id, and so no entity that could be held for them. */
  #strayKeys: string[] = [];

  constructor(
    readonly name: string,
    doc: Doc,
  ) {
    this.map = doc.getMap(`keyfold:${name}`);
    this.absorb(this.map.keys());
  }

  /** What the document has under an id, which may be nothing. */
  entity(id: Key): SharedEntity {
    const hash = hashKey(id);
    let entity = this.#entities.get(hash);
    if (!entity) this.#entities.set(hash, (entity = new SharedEntity(id)));
    return entity;
  }

  /** Catches up with the map at these keys. It never throws. */
  absorb(keys: Iterable<string>): void {
    for (const key of keys) {
      const entity = this.#entityNamedIn(key);
      const isPresent = this.map.has(key);
      if (!entity) {
        if (isPresent) this.#strayKeys.push(key);
        continue;
      }
      const text = this.map.get(key);
      const known = entity.entries.get(key);
      // What this replica wrote is noted already, whichever Yjs transaction it ended up in.
      if (isPresent ? known && known.text === text : !known) continue;
      entity.note(key, isPresent ? decodeEntry(entity.id, key, text) : undefined);
      this.#touched.add(entity);
    }
  }

  /** Writes to the map. Call it inside a Yjs transaction. */
  apply({ entity, deleted, written }: Revision): void {
    for (const key of deleted) {
      this.map.delete(key);
      entity.note(key, undefined);
    }
    for (const { key, text, record } of written) {
      this.map.set(key, text);
      entity.note(key, { text, record });
    }
    // It is read back like any other change, since a write that skipped the schema is held on every replica.
    if (!entity.isUnsent) this.#touched.add(entity);
  }

  /** The ids whose records changed since the last call. */
  takeTouched(): Touched[] {
    const touched = Array.from(this.#touched, (entity) => ({
      table: this.name,
      id: entity.id,
      // The store may take this up later, after the document has changed again.
      get moved() {
        return entity.hasMoved;
      },
    }));
    this.#touched.clear();
    return touched;
  }

  /** One error for all the keys without an id that arrived since the last call. */
  takeFault(): KeyfoldError | undefined {
    const [key, ...others] = this.#strayKeys;
    if (key === undefined) return undefined;
    this.#strayKeys = [];
    return new KeyfoldError(
      'storage',
      `The shared map "keyfold:${this.name}" has keys that name no id, and they are ignored: ${describeKey(key)}` +
        `${others.length > 0 ? ` and ${others.length} more` : ''}. Delete them, and keep other data out of that map.`,
      { table: this.name, key },
    );
  }

  /** Hands the store what the document has under an id, and from then on sorts it where the document does. */
  read(id: Key): Entry | undefined {
    const entity = this.entity(id);
    const { merged } = entity;
    entity.isUnsent = false;
    if (merged) entity.position = merged.position;
    if (entity.entries.size === 0) this.#entities.delete(hashKey(id));

    // The lowest key is chosen so that every replica gives the same reason.
    const [unreadable] = entity.keysWhere((record) => !record).sort();
    if (unreadable === undefined) return merged && { id, value: merged.entity };
    return { id, value: merged?.entity, error: this.#unreadable(entity, unreadable) };
  }

  /** `read` for every id, in table order. O(n log n). */
  readAll(): Entry[] {
    this.#touched.clear();
    const entries = [...this.#entities.values()].flatMap(({ id }) => this.read(id) ?? []);
    return entries.sort((a, b) => this.compare(a.id, b.id));
  }

  /** Table order: by position, and then by id. */
  compare(a: Key, b: Key): number {
    return comparePositions(this.entity(a).position, this.entity(b).position) || compareKeys(a, b);
  }

  #entityNamedIn(key: string): SharedEntity | undefined {
    try {
      return this.entity(decodeId(key));
    } catch {
      return undefined;
    }
  }

  #unreadable({ id, entries }: SharedEntity, key: string): KeyfoldError {
    const cause = entries.get(key)!.fault;
    return new KeyfoldError(
      'storage',
      `${describeKey(id)} is held out of ${this.name} because its record ${describeKey(key)} in the shared ` +
        `document cannot be read. ${describeCause(cause)}. Write the entity again, or discard it.`,
      { table: this.name, ids: [id], cause },
    );
  }
}

function decodeEntry(id: Key, key: string, text: unknown): MapEntry {
  try {
    return { text, record: decodeRecord(id, key, text) };
  } catch (fault) {
    return { text, fault };
  }
}

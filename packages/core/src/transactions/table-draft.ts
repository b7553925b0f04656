import type { Reference } from '../definitions/catalog.js';
import type { TableSpec } from '../definitions/table-spec.js';
import { hasNull } from '../keys/key.js';
import type { Key } from '../keys/types.js';
import { CONTENT, EVERYTHING } from '../reading/reader.js';
import { keysMissingFrom } from '../tables/index-data.js';
import { rowChanges } from '../tables/row-changes.js';
import type { Filing, TableData } from '../tables/table-data.js';
import { EMPTY } from '../values/kinds.js';
import type { UnknownEntity } from '../values/types.js';
import type { Draft, Renaming } from './draft.js';

/**
 * The few steps that every write comes down to. Each takes an entity that is already admitted, works out
 * its keys before changing anything, and notes what the end of the transaction must check.
 */
export class TableDraft {
  readonly draft: Draft;
  readonly position: number;
  readonly spec: TableSpec;

  constructor(draft: Draft, position: number) {
    this.draft = draft;
    this.position = position;
    this.spec = draft.catalog.tables[position]!;
  }

  get data(): TableData {
    return this.draft.peek(this.position);
  }

  admit(value: unknown, stored?: UnknownEntity): UnknownEntity {
    return this.spec.admit(value, this.draft.exact, stored);
  }

  /** The slot of an entity, if there is one. A write that looks for it depends on it, even if nothing changes. */
  find(id: Key): number | undefined {
    this.draft.reader?.readKey(this.spec, id, CONTENT);
    return this.data.rows.slotOf(id);
  }

  /** `find` for a write that builds on what is there. An evicted entity may have fields that nobody else has. */
  recall(id: Key): number | undefined {
    this.draft.keeper?.recall(this.draft, this.position, id);
    return this.find(id);
  }

  /** Notes that a write depends on the table as a whole: on its order, or on all that it has. */
  readAll(): void {
    this.draft.reader?.readAll(this.spec, EVERYTHING);
  }

  /** Notes that an id, or else every id, is to go even where its entity is set aside. */
  strike(id?: Key): void {
    if (this.draft.keeper) this.draft.looseEnds.push({ kind: 'struck', table: this.position, id });
  }

  /** The slot of an entity that must exist. */
  slotOf(id: Key): number {
    const slot = this.find(id);
    if (slot === undefined) throw this.draft.notFound(this.position, id);
    return slot;
  }

  /** `oldFiling` has the keys that the entity had under an earlier id, which are no news to any reference. */
  insert(id: Key, admitted: UnknownEntity, position?: number, oldFiling?: Filing): UnknownEntity {
    if (this.draft.reader && (position !== undefined || this.draft.base.tables[this.position]!.rows.get(id)))
      this.readAll();
    const entity = this.draft.familiar(this.position, id, admitted);
    const filing = this.spec.indexes.map((index) => index.keysOf(entity));
    this.#begin().insert(id, entity, position ?? this.data.rows.size, filing);
    this.#end();
    for (const reference of this.#outgoing) {
      this.#noteDangling(reference, id, oldFiling?.[reference.index] ?? EMPTY, filing[reference.index]!);
    }
    return entity;
  }

  replace(slot: number, admitted: UnknownEntity): UnknownEntity {
    const id = this.data.rows.keyAt(slot);
    const before = this.data.entityAt(slot);
    const entity = this.draft.familiar(this.position, id, admitted);
    const filing: Filing = this.spec.indexes.map((index) =>
      index.mayRekey(before, entity) || index.unsettles(before, entity) ? index.keysOf(entity) : undefined,
    );
    for (const reference of this.#outgoing) {
      const keys = filing[reference.index];
      if (keys) this.#noteDangling(reference, id, this.data.keysAt(reference.index, slot), keys);
    }
    this.#begin().replace(slot, entity, filing);
    this.#end();
    return entity;
  }

  remove(slot: number): void {
    this.#noteRemoval(this.data.rows.keyAt(slot));
    this.#begin().remove(slot);
    this.#end();
  }

  /** Puts an entity with another id in a slot's place. No `onDelete` is set off: its referrers must follow. */
  rename(slot: number, to: Key, entity: UnknownEntity): Renaming {
    const renaming = { kind: 'renamed', table: this.position, from: this.data.rows.keyAt(slot), to } as const;
    const position = this.data.order.positionOf(slot);
    const oldFiling = this.data.filingAt(slot);
    this.draft.looseEnds.push(renaming);
    this.#begin().remove(slot);
    this.#end();
    this.insert(to, entity, position, oldFiling);
    return renaming;
  }

  move(slot: number, position: number): void {
    this.readAll();
    if (this.data.order.slotAt(position) === slot) return;
    this.#begin().move(slot, position);
    this.#end();
  }

  /** Replaces the whole table. With references in or out, it costs the difference; otherwise O(1). */
  swap(data: TableData): void {
    const previous = this.data;
    this.readAll();
    this.draft.swap(this.position, data);
    if (this.#outgoing.length === 0 && this.draft.catalog.incoming[this.position]!.length === 0) return;

    const changes = rowChanges(previous, data);
    // Removals first: a new reference to an id that this same write removes never had its target.
    for (const { id, after } of changes) if (!after) this.#noteRemoval(id);
    for (const { id, beforeSlot, afterSlot } of changes) {
      if (afterSlot === undefined) continue;
      for (const reference of this.#outgoing) {
        const oldKeys = beforeSlot === undefined ? EMPTY : previous.keysAt(reference.index, beforeSlot);
        this.#noteDangling(reference, id, oldKeys, data.keysAt(reference.index, afterSlot));
      }
    }
  }

  get #outgoing(): readonly Reference[] {
    return this.draft.catalog.outgoing[this.position]!;
  }

  // Between these two only a collator that throws or changes its mind can fail. Counting such failures is
  // much cheaper than preparing to undo every write, and stops a half-written table from being committed.
  #begin(): TableData {
    this.draft.unfinishedWrites++;
    return this.draft.edit(this.position);
  }

  #end(): void {
    this.draft.unfinishedWrites--;
  }

  #noteRemoval(id: Key): void {
    if (this.draft.catalog.incoming[this.position]!.length === 0) return;
    this.draft.looseEnds.push({ kind: 'removed', table: this.position, id });
  }

  // A target that is there now needs no note: should it go later, its removal is noted.
  #noteDangling(reference: Reference, id: Key, oldKeys: readonly Key[], keys: readonly Key[]): void {
    for (const key of keysMissingFrom(oldKeys, keys)) {
      if (hasNull(key) || this.draft.peek(reference.target).rows.get(key)) continue;
      this.draft.looseEnds.push({ kind: 'dangling', reference, id, key });
    }
  }
}

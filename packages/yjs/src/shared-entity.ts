import type { Key } from 'keyfold';
import { EditTree } from './edit-tree.js';
import type { Life } from './lives.js';
import { generationIn, mergeRecords, type Merged } from './merge.js';
import { comparePositions, type Position } from './positions.js';
import type { EntityRecord } from './records.js';

/** One entry of a table's map, with the record that it stands for or the reason that it cannot be read. */
export interface MapEntry {
  readonly owner: SharedEntity;
  readonly key: string;
  readonly text: unknown;
  readonly record: EntityRecord | undefined;
  readonly fault?: unknown;
}

const NOWHERE: Position = [0];
const NONE: readonly never[] = [];

/** Everything that the document has under one id. A Y.Map cannot be searched by prefix, so it is listed here. */
export class SharedEntity {
  /**
   * The position by which the store has it sorted. It lags behind the document's while a remote move waits for
   * the store's listeners, and local inserts made meanwhile must go by the order that the store had.
   */
  position = NOWHERE;
  /** The lives that the store's version is made of, and so that a change is made to. They can lag too. */
  shown: readonly Life[] = NONE;

  /** Whether it was given a position that may not fit where the store has it. */
  isMisplaced = false;

  #entries: readonly MapEntry[] = NONE;
  #edits: EditTree | undefined;
  /** `null` until it is asked for. */
  #merged: Merged | undefined | null = null;

  constructor(readonly id: Key) {}

  /** The entries that are not about fields, those that cannot be read included. There are few. */
  get entries(): readonly MapEntry[] {
    return this.#entries;
  }

  /** The records about fields, if there are any. */
  get edits(): EditTree | undefined {
    return this.#edits;
  }

  /** The readable records that are not about fields. */
  get records(): EntityRecord[] {
    const records: EntityRecord[] = [];
    for (const { record } of this.#entries) if (record) records.push(record);
    return records;
  }

  /** The entity that the readable records add up to, if any. */
  get merged(): Merged | undefined {
    if (this.#merged === null) this.#merged = mergeRecords(this.records, this.#edits);
    return this.#merged;
  }

  /** How often the id has been removed. */
  get generation(): number {
    return generationIn(this.records);
  }

  /** Whether the document has it somewhere else than the store does. */
  get hasMoved(): boolean {
    return this.merged !== undefined && comparePositions(this.merged.position, this.position) !== 0;
  }

  /** Whether it has a record of one of these kinds. */
  has(...kinds: EntityRecord['kind'][]): boolean {
    return this.#entries.some(({ record }) => record && kinds.includes(record.kind));
  }

  /** The keys of the `entries` that pass. One that cannot be read is tested as `undefined`. */
  keysWhere(test: (record: EntityRecord | undefined) => boolean): string[] {
    return this.#entries.filter(({ record }) => test(record)).map(({ key }) => key);
  }

  /** Notes that the map has `entry` in place of `old`. Either may be missing. */
  replace(old: MapEntry | undefined, entry: MapEntry | undefined): void {
    this.#merged = null;
    if (old?.record && 'path' in old.record) this.#edits!.note(old.key, old.record.path, undefined);
    else if (old) this.#entries = this.#entries.filter((other) => other !== old);

    if (entry?.record && 'path' in entry.record) {
      (this.#edits ??= new EditTree()).note(entry.key, entry.record.path, entry.record);
    } else if (entry) {
      // Unlike push, concat leaves no spare room in an array that there is one of per entity.
      this.#entries = this.#entries.concat(entry);
    }
    if (this.#edits?.isEmpty) this.#edits = undefined;
  }
}

import type { Key } from 'keyfold';
import { mergeRecords, type Merged } from './merge.js';
import { comparePositions, type Position } from './positions.js';
import type { EntityRecord } from './records.js';

/** One entry of a table's map, with the record that it stands for or the reason that it cannot be read. */
export type MapEntry =
  | { readonly text: unknown; readonly record: EntityRecord; readonly fault?: undefined }
  | { readonly text: unknown; readonly record?: undefined; readonly fault: unknown };

/** Everything that the document has under one id. A Y.Map cannot be searched by prefix, so it is listed here. */
export class SharedEntity {
  /**
   * The position by which the store has it sorted. It lags behind the document's while a remote move waits for
   * the store's listeners, and local inserts made meanwhile must go by the order that the store had.
   */
  position: Position = [0];
  /** Whether the store has a version that could not be sent. */
  isUnsent = false;

  readonly #entries = new Map<string, MapEntry>();
  #merged: Merged | undefined;
  #isMerged = false;

  constructor(readonly id: Key) {}

  get entries(): ReadonlyMap<string, MapEntry> {
    return this.#entries;
  }

  /** The entity that the readable records add up to, if any. */
  get merged(): Merged | undefined {
    if (!this.#isMerged) {
      this.#merged = mergeRecords([...this.#entries.values()].flatMap(({ record }) => record ?? []));
      this.#isMerged = true;
    }
    return this.#merged;
  }

  /** Whether the document has it somewhere else than the store does. */
  get hasMoved(): boolean {
    return this.merged !== undefined && comparePositions(this.merged.position, this.position) !== 0;
  }

  /** Whether the document has, or has had, an entity under this id. */
  get isKnown(): boolean {
    return this.merged !== undefined || this.keysWhere((record) => record?.kind === 'removed').length > 0;
  }

  /** The keys of the entries that pass. An entry that cannot be read is tested as `undefined`. */
  keysWhere(test: (record: EntityRecord | undefined) => boolean): string[] {
    const keys: string[] = [];
    for (const [key, { record }] of this.#entries) {
      if (test(record)) keys.push(key);
    }
    return keys;
  }

  /** Notes what the map now has under a key. */
  note(key: string, entry: MapEntry | undefined): void {
    if (entry) this.#entries.set(key, entry);
    else this.#entries.delete(key);
    this.#isMerged = false;
  }
}

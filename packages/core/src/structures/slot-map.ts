import { NODE_BITS } from './node-size.js';
import { NOBODY, type Owner } from './owner.js';
import { Vector } from './vector.js';

/** Turns a key into something that a native `Map` compares correctly. */
export type Hash<K> = (key: K) => unknown;

/** Pairs keys with slots for good: nothing is ever taken out, so any number of versions can share one. */
class Directory<K> {
  readonly slots = new Map<unknown, number>();
  readonly keys: K[] = [];
  #nextFree = 0;

  enter(hash: unknown, key: K, slot = this.#freeSlot()): number {
    this.slots.set(hash, slot);
    this.keys[slot] = key;
    return slot;
  }

  #freeSlot(): number {
    while (this.#nextFree < this.keys.length && this.#nextFree in this.keys) this.#nextFree++;
    return this.#nextFree++;
  }
}

/**
 * A persistent map that reads almost as fast as a native one. A shared, append-only `Map` gives each key a
 * slot number, and a persistent vector says what the slot holds in this version. A hash trie would have to
 * hash strings in JavaScript, which is several times slower.
 *
 * A key keeps its slot for as long as it stays in the map, so other structures can hold slots.
 * Call `editableBy` before the methods that write. A value is never `undefined`.
 */
export class SlotMap<K, V> {
  readonly #hash: Hash<K>;
  #directory: Directory<K>;
  #values: Vector<V>;
  #size = 0;
  #owner = NOBODY;

  constructor(hash: Hash<K>, directory = new Directory<K>(), values = new Vector<V>()) {
    this.#hash = hash;
    this.#directory = directory;
    this.#values = values;
  }

  get size(): number {
    return this.#size;
  }

  get(key: K): V | undefined {
    const slot = this.#directory.slots.get(this.#hash(key));
    return slot === undefined ? undefined : this.#values.get(slot);
  }

  /** The slot of a key, or `undefined` if this version lacks the key. */
  slotOf(key: K): number | undefined {
    const slot = this.#directory.slots.get(this.#hash(key));
    return slot === undefined || this.#values.get(slot) === undefined ? undefined : slot;
  }

  valueAt(slot: number): V | undefined {
    return this.#values.get(slot);
  }

  /** The key of an occupied slot. */
  keyAt(slot: number): K {
    return this.#directory.keys[slot] as K;
  }

  /** The occupied slots, in no useful order. */
  slots(): number[] {
    return [...this.#directory.slots.values()].filter((slot) => this.#values.get(slot) !== undefined);
  }

  /** Whether a slot number means the same key in both maps, whichever of them holds it. */
  sharesSlotsWith(other: SlotMap<K, V>): boolean {
    return this.#directory === other.#directory;
  }

  /** Visits the slots whose values differ, at the cost of the difference. */
  diff(other: SlotMap<K, V>, visit: (slot: number) => void): void {
    this.#values.diff(other.#values, visit);
  }

  /** This map if `owner` owns it, or else a version that it does. O(1) amortized. */
  editableBy(owner: Owner): SlotMap<K, V> {
    // The version that a write starts from sheds its dead keys sooner than the one being written. Otherwise
    // writes that are thrown away (refused, or optimistic) could each pay for shedding and never keep it.
    const isOwned = this.#owner === owner;
    if (this.#directory.slots.size > this.#size * (isOwned ? 3 : 2) + 2 ** NODE_BITS) this.#shedDeadKeys();
    if (isOwned) return this;
    const copy = new SlotMap(this.#hash, this.#directory, this.#values);
    copy.#size = this.#size;
    copy.#owner = owner;
    return copy;
  }

  /** The slot that a key has, or will have once `setAt` fills it. */
  reserve(key: K): number {
    const hash = this.#hash(key);
    return this.#directory.slots.get(hash) ?? this.#directory.enter(hash, key);
  }

  /** Fills a reserved slot or, given `undefined`, empties it. O(log n). */
  setAt(slot: number, value: V | undefined): void {
    this.#size += Number(value !== undefined) - Number(this.#values.get(slot) !== undefined);
    this.#values = this.#values.set(slot, value, this.#owner);
  }

  /** Moves to a directory of the live keys alone. They keep their slots, so no reader can tell. */
  #shedDeadKeys(): void {
    const compact = new Directory<K>();
    this.#directory.slots.forEach((slot, hash) => {
      if (this.#values.get(slot) !== undefined) compact.enter(hash, this.keyAt(slot), slot);
    });
    this.#directory = compact;
  }
}

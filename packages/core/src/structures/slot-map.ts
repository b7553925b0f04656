import { Directory, type KeyTraits } from './directory.js';
import { NODE_BITS } from './node-size.js';
import { NOBODY, type Owner } from './owner.js';
import { Vector } from './vector.js';

/**
 * A persistent map that reads almost as fast as a mutable one. A directory that all versions share gives each
 * key a slot number, and a persistent vector says what the slot holds in this version.
 *
 * A key keeps its slot for as long as it stays in the map, so other structures can hold slots.
 * Call `editableBy` before the methods that write. A value is never `undefined`.
 */
export class SlotMap<K, V> {
  /** The same as the vector but quicker to read, while a `Mirror` is on this version. */
  flatValues: readonly (V | undefined)[] | undefined;
  #directory: Directory<K>;
  #values: Vector<V>;
  #size = 0;
  #owner = NOBODY;

  constructor(traits: KeyTraits<K>, directory = new Directory(traits), values = new Vector<V>()) {
    this.#directory = directory;
    this.#values = values;
  }

  get size(): number {
    return this.#size;
  }

  get(key: K): V | undefined {
    const slot = this.#directory.find(key);
    return slot < 0 ? undefined : this.valueAt(slot);
  }

  /** The slot of a key, or `undefined` if this version lacks the key. */
  slotOf(key: K): number | undefined {
    const slot = this.#directory.find(key);
    return slot >= 0 && this.#holds(slot) ? slot : undefined;
  }

  valueAt(slot: number): V | undefined {
    return this.flatValues ? this.flatValues[slot] : this.#values.get(slot);
  }

  /** The key of an occupied slot. */
  keyAt(slot: number): K {
    return this.#directory.keys[slot] as K;
  }

  /** The occupied slots, ascending. */
  slots(): number[] {
    return this.#directory.slots((slot) => this.#holds(slot));
  }

  /** Whether a slot number means the same key in both maps, whichever of them holds it. */
  sharesSlotsWith(other: SlotMap<K, V>): boolean {
    return this.#directory === other.#directory;
  }

  /** Visits, ascending, the slots whose values differ from another map's or an empty one's, at that cost. */
  diff(other: SlotMap<K, V> | undefined, visit: (slot: number) => unknown): void {
    this.#values.diff(other ? other.#values : new Vector(), visit);
  }

  /** This map if `owner` owns it, or else a version that it does. O(1) amortized. */
  editableBy(owner: Owner): SlotMap<K, V> {
    // The version that a write starts from sheds its dead keys sooner than the one being written. Otherwise
    // writes that are thrown away (refused, or optimistic) could each pay for shedding and never keep it.
    const isOwned = this.#owner === owner;
    if (this.#directory.size > this.#size * (isOwned ? 3 : 2) + 2 ** NODE_BITS) this.#shedDeadKeys();
    if (isOwned) return this;
    const copy = new SlotMap(this.#directory.traits, this.#directory, this.#values);
    copy.#size = this.#size;
    copy.#owner = owner;
    return copy;
  }

  /** The slot that a key has, or will have once `setAt` fills it. */
  reserve(key: K): number {
    return this.#directory.enter(key);
  }

  /** Fills a reserved slot or, given `undefined`, empties it. O(log n). */
  setAt(slot: number, value: V | undefined): void {
    this.#size += Number(value !== undefined) - Number(this.#holds(slot));
    this.#values = this.#values.set(slot, value, this.#owner);
  }

  /** Fills an empty map, whose slots have been reserved from 0 up, with a value for each. O(n). */
  fill(values: readonly V[]): void {
    this.#size = values.length;
    this.#values = Vector.of(values);
  }

  #holds(slot: number): boolean {
    return this.#values.get(slot) !== undefined;
  }

  /** Moves to a directory of the live keys alone. They keep their slots, so no reader can tell. */
  #shedDeadKeys(): void {
    this.#directory = this.#directory.keeping((slot) => this.#holds(slot));
  }
}

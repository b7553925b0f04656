/** How a hash table tells keys apart. */
export interface KeyTraits<K> {
  /** A well-mixed 32-bit integer, the same for equal keys. */
  digest(key: K): number;
  same(a: K, b: K): boolean;
}

/**
 * Pairs keys with slot numbers for good: nothing is ever taken out, so any number of snapshots can share one.
 *
 * It is a hash table with linear probing, in one typed array. A native `Map` would do the same job, but it
 * looks at other keys as it searches and at all of them as it grows, and in a large table each look is a
 * cache miss. Here the digests lie side by side, and a key is looked at only when its digest matches.
 */
export class Directory<K> {
  readonly traits: KeyTraits<K>;
  /** The key of each slot that has one. */
  readonly keys: K[] = [];
  size = 0;
  /** Pairs of a digest and its slot plus one, so that 0 marks a free pair. At most half are in use. */
  #cells: Int32Array;
  #nextFreeSlot = 0;

  /** With room for as many keys as are `expected`, it need not grow on the way. */
  constructor(traits: KeyTraits<K>, expected = 0) {
    this.#cells = cellsFor(expected);
    this.traits = traits;
  }

  /** The slot of a key, or -1. O(1) expected. */
  find(key: K): number {
    return this.#cells[this.#cellFor(key, this.traits.digest(key)) + 1]! - 1;
  }

  /** The slot of a key, which gets the lowest free one if it is new. O(1) amortized. */
  enter(key: K): number {
    if (this.size * 4 >= this.#cells.length) this.#cells = refiled(this.#cells, this.size + 1, () => true);
    const digest = this.traits.digest(key);
    const cell = this.#cellFor(key, digest);
    if (this.#cells[cell + 1] !== 0) return this.#cells[cell + 1]! - 1;

    while (this.#nextFreeSlot < this.keys.length && this.#nextFreeSlot in this.keys) this.#nextFreeSlot++;
    const slot = this.#nextFreeSlot++;
    this.keys[slot] = key;
    this.#cells[cell] = digest;
    this.#cells[cell + 1] = slot + 1;
    this.size++;
    return slot;
  }

  /** The slots that pass a test, ascending. */
  slots(test: (slot: number) => boolean): number[] {
    const slots: number[] = [];
    for (let cell = 1; cell < this.#cells.length; cell += 2)
      if (this.#cells[cell]) slots.push(this.#cells[cell]! - 1);
    return Array.from(Int32Array.from(slots).sort()).filter(test);
  }

  /** A new directory of the slots that pass a test, each with the key that it has here. The rest are free. */
  keeping(test: (slot: number) => boolean): Directory<K> {
    const kept = new Directory(this.traits);
    const slots = this.slots(test);
    for (const slot of slots) kept.keys[slot] = this.keys[slot]!;
    kept.size = slots.length;
    kept.#cells = refiled(this.#cells, slots.length, (slot) => slot in kept.keys);
    return kept;
  }

  /** The pair that holds a key, or the free one where it would go. */
  #cellFor(key: K, digest: number): number {
    const cells = this.#cells;
    const mask = cells.length - 1;
    for (let cell = (digest << 1) & mask; ; cell = (cell + 2) & mask) {
      const slot = cells[cell + 1]! - 1;
      if (slot < 0 || (cells[cell] === digest && this.traits.same(this.keys[slot]!, key))) return cell;
    }
  }
}

function cellsFor(count: number): Int32Array {
  let length = 16;
  while (length < count * 4) length *= 2;
  return new Int32Array(length);
}

/** The pairs whose slots pass a test, in a table with room for `count`. */
function refiled(old: Int32Array, count: number, test: (slot: number) => boolean): Int32Array {
  const cells = cellsFor(count);
  const mask = cells.length - 1;
  for (let from = 0; from < old.length; from += 2) {
    if (old[from + 1] === 0 || !test(old[from + 1]! - 1)) continue;
    let to = (old[from]! << 1) & mask;
    while (cells[to + 1] !== 0) to = (to + 2) & mask;
    cells[to] = old[from]!;
    cells[to + 1] = old[from + 1]!;
  }
  return cells;
}

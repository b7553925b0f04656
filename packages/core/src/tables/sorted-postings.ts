import { sameKey } from '../keys/compare.js';
import { ALL_KEYS, isAbove, isBelow, onlyKey, type Compare, type KeyRange } from '../keys/range.js';
import type { Key } from '../keys/types.js';
import type { Owner } from '../structures/owner.js';
import { buildTree, insertItem, removeItem } from '../structures/tree-edits.js';
import { find, itemAt, rank, type Probe, type Tree } from '../structures/tree.js';
import type { BulkInput, KeyedSlot, Postings, Run } from './postings.js';

/** The postings of a sorted index: one tree of all entries, so that any key or range is a run of it. */
export class SortedPostings implements Postings {
  readonly #tree: Tree<KeyedSlot>;
  readonly #compare: Compare;

  constructor(tree: Tree<KeyedSlot>, compare: Compare) {
    this.#tree = tree;
    this.#compare = compare;
  }

  static build({ slotCount, keysAt, compareSlots, onShared }: BulkInput, compare: Compare): SortedPostings {
    const keys: Key[] = [];
    const slots: number[] = [];
    for (let slot = 0; slot < slotCount; slot++) {
      for (const key of keysAt(slot)) slots[keys.push(key) - 1] = slot;
    }
    // The sort is stable, so ties stay in table order. Entries made after it lie beside their neighbours in memory.
    const entries = slots
      .map((_, place) => place)
      .sort((a, b) => compare(keys[a]!, keys[b]!) || (compareSlots?.(slots[a]!, slots[b]!) ?? 0))
      .map((place) => ({ key: keys[place]!, slot: slots[place]! }));
    for (let place = 1; onShared && place < entries.length; place++) {
      const { key, slot } = entries[place - 1]!;
      if (sameKey(key, entries[place]!.key)) onShared(key, Math.min(slot, entries[place]!.slot));
    }
    return new SortedPostings(buildTree(entries), compare);
  }

  first(key: Key): number | undefined {
    return find(this.#tree, (entry) => this.#compare(entry.key, key))?.slot;
  }

  under(key: Key): Run {
    return this.inRange(onlyKey(key));
  }

  inRange(range: KeyRange): Run {
    const start = rank(this.#tree, (entry) => (isBelow(range, entry.key, this.#compare) ? -1 : 1));
    return { tree: this.#tree, start, end: Math.max(start, this.#endOf(range)) };
  }

  rankOf(key: Key, probe: Probe<number>): number {
    return rank(this.#tree, this.#seek(key, probe));
  }

  keys(): Key[] {
    return this.firstKeys(ALL_KEYS, onlyKey);
  }

  /** The first key of each group within a range, leaping over the rest of the group. O(log n) a group. */
  firstKeys(range: KeyRange, groupOf: (key: Key) => KeyRange): Key[] {
    const keys: Key[] = [];
    const { start, end } = this.inRange(range);
    for (let position = start; position < end;) {
      const { key } = itemAt(this.#tree, position)!;
      keys.push(key);
      position = Math.max(this.#endOf(groupOf(key)), position + 1);
    }
    return keys;
  }

  add(key: Key, slot: number, probe: Probe<number>, owner: Owner): Postings {
    return new SortedPostings(
      insertItem(this.#tree, { key, slot }, this.#seek(key, probe), owner),
      this.#compare,
    );
  }

  remove(key: Key, probe: Probe<number>, owner: Owner): Postings | undefined {
    const tree = removeItem(this.#tree, this.#seek(key, probe), owner);
    return tree && new SortedPostings(tree, this.#compare);
  }

  #seek(key: Key, probe: Probe<number>): Probe<KeyedSlot> {
    const compare = this.#compare;
    return (entry) => compare(entry.key, key) || probe(entry.slot);
  }

  #endOf(range: KeyRange): number {
    return rank(this.#tree, (entry) => (isAbove(range, entry.key, this.#compare) ? 1 : -1));
  }
}

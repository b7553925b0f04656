import { KEY_TRAITS } from '../keys/digest.js';
import type { Compare } from '../keys/range.js';
import type { Key } from '../keys/types.js';
import { Directory } from '../structures/directory.js';
import type { Owner } from '../structures/owner.js';
import { SlotMap } from '../structures/slot-map.js';
import { buildTree, insertItem, removeItem } from '../structures/tree-edits.js';
import { itemAt, lastItem, rank, type Probe, type Tree } from '../structures/tree.js';
import type { BulkInput, Postings, Run } from './postings.js';

/** The slots under one key. A lone slot, which is all that a unique index has, needs no tree. */
type Bucket = number | Tree<number>;

/** The postings of an unsorted index: a hash map from key to bucket. */
export class HashedPostings implements Postings {
  readonly #buckets: SlotMap<Key, Bucket>;
  readonly #compare: Compare;

  constructor(buckets: SlotMap<Key, Bucket>, compare: Compare) {
    this.#buckets = buckets;
    this.#compare = compare;
  }

  static build({ slotCount, keysAt, compareSlots, onShared }: BulkInput, compare: Compare): HashedPostings {
    const buckets = new SlotMap<Key, Bucket>(KEY_TRAITS, new Directory(KEY_TRAITS, onShared ? slotCount : 0));
    const filed: (number | number[])[] = [];
    for (let slot = 0; slot < slotCount; slot++) {
      for (const key of keysAt(slot)) {
        const cell = buckets.reserve(key);
        const known = filed[cell];
        if (typeof known === 'object') known.push(slot);
        else filed[cell] = known === undefined ? slot : [known, slot];
      }
    }
    buckets.fill(
      filed.map((slots, cell) => {
        if (typeof slots === 'number') return slots;
        onShared?.(buckets.keyAt(cell), slots[0]!);
        return buildTree(compareSlots ? slots.slice().sort(compareSlots) : slots.slice());
      }),
    );
    return new HashedPostings(buckets, compare);
  }

  first(key: Key): number | undefined {
    const bucket = this.#buckets.get(key);
    return typeof bucket === 'object' ? itemAt(bucket, 0) : bucket;
  }

  under(key: Key): Run {
    const tree = asTree(this.#buckets.get(key));
    return { tree, start: 0, end: tree.size };
  }

  rankOf(key: Key, probe: Probe<number>): number {
    return rank(asTree(this.#buckets.get(key)), probe);
  }

  keys(): Key[] {
    const keys = this.#buckets.slots().map((cell) => this.#buckets.keyAt(cell));
    return keys.sort((a, b) => this.#compare(a, b));
  }

  add(key: Key, slot: number, probe: Probe<number>, owner: Owner): Postings {
    const buckets = this.#buckets.editableBy(owner);
    const cell = buckets.reserve(key);
    const bucket = buckets.valueAt(cell);
    buckets.setAt(cell, bucket === undefined ? slot : insertItem(asTree(bucket), slot, probe, owner));
    return new HashedPostings(buckets, this.#compare);
  }

  remove(key: Key, probe: Probe<number>, owner: Owner): Postings | undefined {
    const cell = this.#buckets.slotOf(key);
    if (cell === undefined) return undefined;
    const rest = removeItem(asTree(this.#buckets.valueAt(cell)), probe, owner);
    if (!rest) return undefined;
    const buckets = this.#buckets.editableBy(owner);
    buckets.setAt(cell, rest.size > 1 ? rest : lastItem(rest));
    return new HashedPostings(buckets, this.#compare);
  }
}

function asTree(bucket: Bucket | undefined): Tree<number> {
  return typeof bucket === 'object' ? bucket : buildTree(bucket === undefined ? [] : [bucket]);
}

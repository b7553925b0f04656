import type { Key } from '../keys/types.js';
import type { Owner } from '../structures/owner.js';
import type { Probe, Tree } from '../structures/tree.js';

// Indexes hold slots rather than entities, so an edit that changes no key leaves them untouched.

/** A slot with the key that it is filed under. */
export interface KeyedSlot {
  readonly key: Key;
  readonly slot: number;
}

/** An entry of an index. Where all entries of a tree share one key, the slot alone will do. */
export type Posting = number | KeyedSlot;

export function slotOf(posting: Posting): number {
  return typeof posting === 'number' ? posting : posting.slot;
}

/** The entries of a tree from position `start` up to `end`. */
export interface Run {
  readonly tree: Tree<Posting>;
  readonly start: number;
  readonly end: number;
}

/** The contents of one index. Each `probe` seeks a slot among those under one key. */
export interface Postings {
  /** The first slot under a key. */
  first(key: Key): number | undefined;
  under(key: Key): Run;
  /** The position of an entry in the tree of its key's run. */
  rankOf(key: Key, probe: Probe<number>): number;
  /** The distinct keys, ascending. */
  keys(): Key[];
  add(key: Key, slot: number, probe: Probe<number>, owner: Owner): Postings;
  /** `undefined` if there is no such entry. */
  remove(key: Key, probe: Probe<number>, owner: Owner): Postings | undefined;
}

/** What building postings in bulk takes. Slots are numbered in table order. */
export interface BulkInput {
  readonly slotCount: number;
  keysAt(slot: number): readonly Key[];
  /** The order within one key, or `undefined` for table order. */
  readonly compareSlots: ((a: number, b: number) => number) | undefined;
  /** Told of each key that has several slots, perhaps often, and at least once with the first of them. */
  readonly onShared: ((key: Key, slot: number) => void) | undefined;
}

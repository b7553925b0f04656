import type { IndexSpec } from '../definitions/index-spec.js';
import { misuse, nameOf, show } from '../errors.js';
import { sameKey } from '../keys/compare.js';
import { KEY_TRAITS } from '../keys/digest.js';
import { hashOf } from '../keys/hash.js';
import type { Key } from '../keys/types.js';
import { newOwner, type Owner } from '../structures/owner.js';
import { SlotMap } from '../structures/slot-map.js';
import { forEachItem, type Probe } from '../structures/tree.js';
import { Vector } from '../structures/vector.js';
import { EMPTY } from '../values/kinds.js';
import type { UnknownEntity } from '../values/types.js';
import { HashedPostings } from './hashed-postings.js';
import { slotOf, type Postings, type Run } from './postings.js';
import { SortedPostings } from './sorted-postings.js';

/** One index in one snapshot. Call `editableBy` before the methods that write. */
export class IndexData {
  readonly spec: IndexSpec;
  postings: Postings;
  /**
   * Unique keys that several entities have, each with the slot of its earlier holder. A transaction may
   * pass through such a state but not end in it, so a snapshot never has any.
   */
  contests: SlotMap<Key, number> | undefined;
  /**
   * What each slot was filed under, kept only if the application's code had a say. Asking that code again
   * could give another answer and leave an entry behind. Without `each`, it is the bare key.
   */
  #filed: Vector<Key>;
  readonly #owner: Owner;

  constructor(spec: IndexSpec, postings: Postings, filed: Vector<Key>, owner: Owner) {
    this.spec = spec;
    this.postings = postings;
    this.#filed = filed;
    this.#owner = owner;
  }

  /** The index of entities whose slots are their positions. O(n log n). */
  static build(spec: IndexSpec, entities: readonly UnknownEntity[]): IndexData {
    const owner = newOwner();
    const { compareEntities } = spec;
    const contests: [Key, number][] = [];
    let filed = new Vector<Key>();
    const postings = (spec.options.sorted ? SortedPostings : HashedPostings).build(
      {
        slotCount: entities.length,
        keysAt(slot) {
          const keys = spec.keysOf(entities[slot]!);
          if (spec.runsUserCode) filed = filed.set(slot, spec.each ? keys : keys[0], owner);
          return keys;
        },
        compareSlots: compareEntities && ((a, b) => compareEntities(entities[a]!, entities[b]!)),
        onShared: spec.unique ? (key, slot) => contests.push([key, slot]) : undefined,
      },
      spec.compare,
    );
    const index = new IndexData(spec, postings, filed, owner);
    for (const [key, slot] of contests)
      index.#setContest(key, Math.min(slot, index.contests?.get(key) ?? slot));
    return index;
  }

  /** The keys that a stored entity is filed under. */
  keysAt(slot: number, entity: UnknownEntity): readonly Key[] {
    if (!this.spec.runsUserCode) return this.spec.keysOf(entity);
    const filed = this.#filed.get(slot);
    return filed === undefined ? EMPTY : this.spec.each ? (filed as readonly Key[]) : [filed];
  }

  /** The slot that a unique key finds. */
  holderOf(key: Key): number | undefined {
    return this.contests?.get(key) ?? this.postings.first(key);
  }

  slotsUnder(key: Key): number[] {
    return slotsIn(this.postings.under(key));
  }

  editableBy(owner: Owner): IndexData {
    if (this.#owner === owner) return this;
    const copy = new IndexData(this.spec, this.postings, this.#filed, owner);
    copy.contests = this.contests;
    return copy;
  }

  /** Takes a slot out from under keys. The probe must describe the slot as it was filed. */
  withdraw(keys: readonly Key[], probe: Probe<number>): void {
    for (const key of keys) {
      const postings = this.postings.remove(key, probe, this.#owner);
      if (!postings) {
        const { place } = this.spec;
        const advice = 'Its collator must always give the same order, and stored values must never change.';
        throw misuse(`${nameOf(place)} has lost an entry under ${show(key)}. ${advice}`, { ...place, key });
      }
      this.postings = postings;
    }
  }

  /** Puts a slot under keys, where the probe leads. */
  enter(slot: number, keys: readonly Key[], probe: Probe<number>): void {
    for (const key of keys) this.postings = this.postings.add(key, slot, probe, this.#owner);
  }

  /** Moves a slot from one set of keys to another. Under those in both it stays, unless given a new probe. */
  refile(
    slot: number,
    from: readonly Key[],
    to: readonly Key[],
    probe: Probe<number>,
    newProbe = probe,
  ): void {
    const lost = keysMissingFrom(to, from);
    const gained = keysMissingFrom(from, to);
    this.withdraw(newProbe === probe ? lost : from, probe);
    if (this.contests) for (const key of lost) this.#leaveContest(key, slot);
    if (this.spec.unique) for (const key of gained) this.#enterContest(key);
    this.enter(slot, newProbe === probe ? gained : to, newProbe);
    if (this.spec.runsUserCode) {
      this.#filed = this.#filed.set(slot, this.spec.each && to.length > 0 ? to : to[0], this.#owner);
    }
  }

  #enterContest(key: Key): void {
    const holder = this.holderOf(key);
    if (holder !== undefined) this.#setContest(key, holder);
  }

  #leaveContest(key: Key, slot: number): void {
    const holder = this.contests?.get(key);
    if (holder === undefined) return;
    const { start, end } = this.postings.under(key);
    if (end - start < 2) this.#setContest(key, undefined);
    else if (holder === slot) this.#setContest(key, this.postings.first(key));
  }

  #setContest(key: Key, holder: number | undefined): void {
    const contests = (this.contests ?? new SlotMap<Key, number>(KEY_TRAITS)).editableBy(this.#owner);
    contests.setAt(contests.reserve(key), holder);
    this.contests = contests.size > 0 ? contests : undefined;
  }
}

export function slotsIn({ tree, start, end }: Run): number[] {
  const slots: number[] = [];
  forEachItem(tree, start, end, (posting) => slots.push(slotOf(posting)));
  return slots;
}

/** Those of `keys` that `others` lacks. */
export function keysMissingFrom(others: readonly Key[], keys: readonly Key[]): readonly Key[] {
  if (others === keys) return EMPTY;
  if (others.length === 0 || keys.length === 0) return keys;
  if (others.length === 1 && keys.length === 1) return sameKey(others[0]!, keys[0]!) ? EMPTY : keys;
  const known = new Set(others.map(hashOf));
  return keys.filter((key) => !known.has(hashOf(key)));
}

import type { Point } from '../keys/compare.js';
import { hashOf, type KeyHash } from '../keys/hash.js';
import { isAbove, isBelow, isInside, type Compare, type KeyRange } from '../keys/range.js';
import type { Key } from '../keys/types.js';
import type { Aspects } from '../reading/reader.js';
import { IntervalTree, type Interval } from '../structures/interval-tree.js';
import { itemPlace } from '../structures/tree.js';
import type { Dependency } from './tracker.js';

interface RangeSeat<Watcher> {
  readonly range: KeyRange;
  readonly watcher: Watcher;
}

/** The watchers that read the same aspects of one topic, arranged so that a key finds only its own. */
export class Audience<Watcher> {
  readonly aspects: Aspects;
  readonly #compare: Compare;
  readonly #ofAll = new Set<Watcher>();
  readonly #ofKeys = new Map<KeyHash, Set<Watcher>>();
  readonly #ofRanges: IntervalTree<Point, RangeSeat<Watcher>>;
  readonly #intervals = new Map<Dependency, Interval<Point, RangeSeat<Watcher>>>();

  constructor(aspects: Aspects, compare: Compare) {
    this.aspects = aspects;
    this.#compare = compare;
    this.#ofRanges = new IntervalTree(compare);
  }

  get isEmpty(): boolean {
    return this.#ofAll.size + this.#ofKeys.size + this.#intervals.size === 0;
  }

  add(dependency: Dependency, watcher: Watcher): void {
    const { key, range } = dependency;
    if (range) {
      this.#intervals.set(dependency, this.#ofRanges.add(range.low, range.high, { range, watcher }));
    } else if (key === undefined) {
      this.#ofAll.add(watcher);
    } else {
      const hash = hashOf(key);
      this.#ofKeys.set(hash, (this.#ofKeys.get(hash) ?? new Set<Watcher>()).add(watcher));
    }
  }

  remove(dependency: Dependency, watcher: Watcher): void {
    const { key, range } = dependency;
    if (range) {
      this.#ofRanges.remove(this.#intervals.get(dependency)!);
      this.#intervals.delete(dependency);
    } else if (key === undefined) {
      this.#ofAll.delete(watcher);
    } else {
      const hash = hashOf(key);
      const watchers = this.#ofKeys.get(hash);
      if (watchers?.delete(watcher) && watchers.size === 0) this.#ofKeys.delete(hash);
    }
  }

  hasWatcherOfKey(key: Key): boolean {
    return this.#ofKeys.has(hashOf(key));
  }

  /** Visits, perhaps more than once, each watcher that a change under one of these keys concerns. */
  forEachTouchedBy(keys: readonly Key[], visit: (watcher: Watcher) => void): void {
    if (keys.length === 0) return;
    if (this.#ofAll.size > 0) this.#ofAll.forEach(visit);
    if (this.#ofKeys.size > 0) for (const key of keys) this.#ofKeys.get(hashOf(key))?.forEach(visit);
    if (this.#intervals.size > 0) this.#forEachAround(keys, visit);
  }

  #forEachAround(keys: readonly Key[], visit: (watcher: Watcher) => void): void {
    const compare = this.#compare;
    if (keys.length <= this.#intervals.size) {
      for (const key of keys) {
        // The tree takes every interval as closed.
        this.#ofRanges.forEachAround(
          key,
          ({ range, watcher }) => isInside(range, key, compare) && visit(watcher),
        );
      }
      return;
    }
    // A bulk write would find each wide range once for every key, so here the ranges look for the keys.
    const sorted = keys.slice().sort((a, b) => compare(a, b));
    for (const { value } of this.#intervals.values()) {
      const first = sorted[itemPlace(sorted, (key) => (isBelow(value.range, key, compare) ? -1 : 1))];
      if (first !== undefined && !isAbove(value.range, first, compare)) visit(value.watcher);
    }
  }
}

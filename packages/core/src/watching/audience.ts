import { hashOf, type KeyHash } from '../keys/hash.js';
import { isInside, type Compare, type KeyRange } from '../keys/range.js';
import type { Point } from '../keys/compare.js';
import type { Key } from '../keys/types.js';
import { IntervalTree, type Interval } from '../structures/interval-tree.js';
import type { Dependency } from './tracker.js';

interface RangeSeat<Watcher> {
  readonly range: KeyRange;
  readonly watcher: Watcher;
}

/** The watchers that read the same aspects of one topic, arranged so that a key finds only its own. */
export class Audience<Watcher> {
  readonly #compare: Compare;
  readonly #ofAll = new Set<Watcher>();
  readonly #ofKeys = new Map<KeyHash, Set<Watcher>>();
  readonly #ofRanges: IntervalTree<Point, RangeSeat<Watcher>>;
  readonly #intervals = new Map<Dependency, Interval<Point, RangeSeat<Watcher>>>();

  constructor(compare: Compare) {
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

  /** Visits the watchers of the whole topic. */
  forEachOfAll(visit: (watcher: Watcher) => void): void {
    this.#ofAll.forEach(visit);
  }

  /** Visits the watchers of one key and of the ranges around it. O(log w), plus those found. */
  forEachOfKey(key: Key, visit: (watcher: Watcher) => void): void {
    if (this.#ofKeys.size > 0) this.#ofKeys.get(hashOf(key))?.forEach(visit);
    if (this.#intervals.size === 0) return;
    this.#ofRanges.forEachAround(key, ({ range, watcher }) => {
      // The tree takes every interval as closed.
      if (isInside(range, key, this.#compare)) visit(watcher);
    });
  }
}

import type { IndexSpec } from '../definitions/index-spec.js';
import type { KeyRange } from '../keys/range.js';
import type { Key } from '../keys/types.js';
import { READ_ALL, type Aspects, type Guard, type Reader, type Topic } from '../reading/reader.js';
import { belongsToRenderer } from '../values/foreign.js';
import { kindOf } from '../values/kinds.js';
import type { Derivation } from './derivation.js';
import type { Watchers } from './watchers.js';

/** One thing that a selector read: a key, a range, or with neither the whole topic. */
export interface Dependency {
  readonly topic: Topic;
  readonly aspects: Aspects;
  readonly key: Key | undefined;
  readonly range: KeyRange | undefined;
  readonly guard: Guard | undefined;
}

/** All that one run of a selector read. */
export interface Reads {
  readonly dependencies: readonly Dependency[];
  /** In the order read, perhaps with repeats. */
  readonly derivations: readonly Derivation[];
}

/** Records what one run of a selector reads. */
export class Tracker implements Reader {
  /** Whom the run is for, until it ends. */
  watchers: Watchers | undefined;
  #dependencies: Dependency[] | undefined = [];
  #derivations: Derivation[] = [];
  #earlier: Reads | undefined;
  #reports: (() => void)[] | undefined;
  /** Values known to need no searching. */
  #cleared: Set<unknown> | undefined = new Set();

  constructor(watchers?: Watchers, earlier?: Reads) {
    this.#earlier = earlier;
    this.watchers = watchers;
  }

  readKey(topic: Topic, key: Key, aspects: Aspects, guard?: Guard): void {
    this.#dependencies?.push({ topic, aspects, key, range: undefined, guard });
  }

  readRange(topic: IndexSpec, range: KeyRange, aspects: Aspects, guard?: Guard): void {
    this.#dependencies?.push({ topic, aspects, key: undefined, range, guard });
  }

  readAll(topic: Topic, aspects: Aspects, guard?: Guard): void {
    this.#dependencies?.push({ topic, aspects, key: undefined, range: undefined, guard });
  }

  atEnd(report: () => void): void {
    if (this.#dependencies) (this.#reports ??= []).push(report);
  }

  readDerivation(derivation: Derivation): void {
    this.#derivations.push(derivation);
  }

  /** The derivation that the run before read next, which is likely the one about to be asked for. */
  expectedDerivation(): Derivation | undefined {
    return this.#earlier?.derivations[this.#derivations.length];
  }

  handedOut(value: unknown): void {
    if (value !== undefined) this.#cleared?.add(value);
  }

  /**
   * Whoever gets a selector's result can read through any view inside it, unseen. So each such view counts
   * as read in full. A function may have closed over any view, so it counts as the whole state.
   */
  readViewsIn(result: unknown, state: object): void {
    const cleared = this.#cleared!;
    const pending = [result];
    while (pending.length > 0) {
      const next = pending.pop();
      const value = typeof next === 'function' ? state : next;
      if (typeof value !== 'object' || value === null || cleared.has(value)) continue;
      cleared.add(value);
      if (READ_ALL in value) (value[READ_ALL] as () => void)();
      else for (const child of searchableIn(value)) pending.push(child);
    }
  }

  /** Ends the run. Views that outlive it go on working, but their reads are no longer recorded. */
  finish(): Reads {
    for (let report; (report = this.#reports?.pop());) {
      try {
        report();
      } catch {
        // A filter threw, and has left a report of its own.
      }
    }
    const reads = { dependencies: this.#dependencies!, derivations: this.#derivations };
    this.watchers = this.#earlier = this.#dependencies = this.#cleared = undefined;
    this.#derivations = [];
    return reads;
  }
}

function searchableIn(value: object): Iterable<unknown> {
  const kind = kindOf(value);
  if (kind === 'map' || kind === 'set') return value as Iterable<unknown>;
  if (ArrayBuffer.isView(value)) return [];
  const children: unknown[] = Object.values(value);
  // A class instance may lead to a huge graph, such as the DOM, so only views right inside it are found.
  if (kind === 'opaque' && !belongsToRenderer(value))
    return children.filter((child) => typeof child === 'object' && child && READ_ALL in child);
  // A function in something frozen is taken to be part of a stored entity.
  return Object.isFrozen(value) ? children.filter((child) => typeof child !== 'function') : children;
}

// A selector may read something that is worked out from the state and keeps itself up to date, such as a query.
// It then depends on that alone, not on all that went into it. The store knows no more of it than is here.
import type { Key } from '../keys/types.js';
import type { Transition } from '../tables/state.js';
import type { Watcher } from './watchers.js';

/** Something that watchers read, as it describes itself to tools. */
export interface DerivationInfo {
  /** Tells it from the others, and stays the same while it is watched. */
  readonly key: string;
  /** The function that made it, such as `'query'`. */
  readonly kind: string;
  readonly table: string;
  /** The other arguments, as they were given. */
  readonly spec: unknown;
  readonly by?: unknown;
  readonly watchers: number;
  /** How many rows or groups it has. */
  readonly size: number;
  /** How many entities it looked at to follow the latest commit. */
  readonly examined: number;
}

export interface Derivation {
  /** Adding one that it has changes nothing. */
  addWatcher(watcher: Watcher): void;
  removeWatcher(watcher: Watcher): void;
  describe(): DerivationInfo;
}

/** Keeps derivations up to date, and wakes the watchers of those that change. */
export interface Follower {
  /** Those that have watchers. */
  readonly derivations: Iterable<Derivation>;
  /** It must not throw. */
  follow(transition: Transition, wake: (watcher: Watcher) => void): void;
  isWatched(table: number, id: Key): boolean;
}

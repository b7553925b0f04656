import type { Key } from '../keys/types.js';
import { Transition, type State } from '../tables/state.js';
import type { Follower } from './derivation.js';
import { Registry } from './registry.js';
import type { Reads, Tracker } from './tracker.js';

/** What the store needs of a watcher. */
export interface Watcher {
  /** Watchers are told in the order that they subscribed. */
  readonly serial: number;
  /** Whether it has been woken, and has yet to be told. */
  isDue: boolean;
  /** Something that it read has changed. */
  invalidate(): void;
  /** Runs the selector if need be, and says whether that succeeded. */
  refresh(): boolean;
  /** Calls the listeners, if the outcome is not the one that they last heard of. */
  announce(): void;
}

/** The state that watchers see, and the watchers themselves. */
export class Watchers {
  shown: State;
  /** Counts the changes of `shown`. Watchers keep this, not the state, so that old states can be collected. */
  version = 0;
  count = 0;
  /** The run of a selector that is under way, if one is. */
  running: { readonly tracker: Tracker; readonly snapshot: unknown } | undefined;
  readonly report: (error: unknown) => void;
  readonly followers: Follower[] = [];
  readonly #registry = new Registry<Watcher>();
  /** A list, since a Set that is emptied after each commit rebuilds itself each time. */
  #due: Watcher[] = [];

  constructor(shown: State, report: (error: unknown) => void) {
    this.shown = shown;
    this.report = report;
  }

  /** Has a watcher depend on some reads in place of others. A derivation in both is never left unwatched. */
  register(watcher: Watcher, from: Reads, to: Reads): void {
    for (const dependency of from.dependencies) this.#registry.remove(dependency, watcher);
    for (const dependency of to.dependencies) this.#registry.add(dependency, watcher);
    const kept = new Set(to.derivations);
    for (const derivation of kept) derivation.addWatcher(watcher);
    for (const derivation of from.derivations) if (!kept.has(derivation)) derivation.removeWatcher(watcher);
  }

  isWatched(table: number, id: Key): boolean {
    return (
      this.#registry.isWatched(this.shown.tables[table]!, id) ||
      this.followers.some((follower) => follower.isWatched(table, id))
    );
  }

  /** Moves on to a state and returns how many watchers that wakes. They are not told until `flush`. */
  show(state: State, known?: Transition): number {
    const from = this.shown;
    if (state === from) return 0;
    this.shown = state;
    this.version++;
    if (this.count === 0) return 0;
    let woken: Set<Watcher> | undefined;
    const wake = (watcher: Watcher): void => {
      (woken ??= new Set()).add(watcher);
      watcher.invalidate();
      if (!watcher.isDue) this.#due.push(watcher);
      watcher.isDue = true;
    };
    const transition = known?.from === from ? known : new Transition(from, state);
    this.#registry.forEachTouchedBy(transition, wake);
    for (const follower of this.followers) follower.follow(transition, wake);
    return woken?.size ?? 0;
  }

  get isAnyDue(): boolean {
    return this.#due.length > 0;
  }

  flush(): void {
    const due = this.#due;
    this.#due = [];
    if (due.length > 1) due.sort((a, b) => a.serial - b.serial);
    // A selector that throws often belongs to a row whose entity is gone. Telling the others first lets the
    // list unmount that row, even where React renders at once, as 17 does outside its event handlers.
    const failed: Watcher[] = [];
    for (const watcher of due) {
      // An earlier listener may have unsubscribed it.
      if (!watcher.isDue) continue;
      watcher.isDue = false;
      if (watcher.refresh()) watcher.announce();
      else failed.push(watcher);
    }
    for (const watcher of failed) watcher.announce();
  }
}

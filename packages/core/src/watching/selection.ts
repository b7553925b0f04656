import { expectFunction } from '../errors.js';
import { snapshotOf, trackingSnapshot } from '../reading/snapshot.js';
import { TableView, viewOf } from '../reading/table-view.js';
import { shallowEqual } from '../values/equal.js';
import { EMPTY } from '../values/kinds.js';
import { Tracker, type Reads } from './tracker.js';
import type { Watcher, Watchers } from './watchers.js';

export type Selector<Value> = (state: never) => Value;
export type IsEqual<Value> = (previous: Value, next: Value) => boolean;

/** What a run came to. An equal value keeps the earlier outcome, so a new object means news. */
type Outcome<Value> = { readonly value: Value } | { readonly error: unknown };

const NO_READS: Reads = { dependencies: [], derivations: [] };

let subscriptions = 0;

/** A selector with its latest outcome and what it read to get there. Both `watch` and the hooks are one. */
export class TrackedSelection<Value> implements Watcher {
  serial = 0;
  isDue = false;
  readonly #watchers: Watchers;
  readonly #selector: Selector<Value>;
  readonly #isEqual: IsEqual<Value>;
  #listeners: readonly (() => void)[] = EMPTY;
  #reads = NO_READS;
  #outcome: Outcome<Value> | undefined;
  /** The latest outcome that was a value. */
  #success: { readonly value: Value } | undefined;
  #announced: Outcome<Value> | undefined;
  /** The version that the outcome is of, or -1 if it is known to be stale. */
  #version = -1;

  constructor(watchers: Watchers, selector: Selector<Value>, isEqual: IsEqual<Value> = shallowEqual) {
    expectFunction(selector, 'A selector');
    expectFunction(isEqual, 'isEqual');
    this.#watchers = watchers;
    this.#selector = selector;
    this.#isEqual = isEqual;
  }

  /** The value in a box, which is a new one whenever `isEqual` said that the value changed. */
  result(): { readonly value: Value } {
    this.refresh();
    const outcome = this.#outcome!;
    if ('error' in outcome) throw outcome.error;
    return outcome;
  }

  subscribe(onChange: () => void): () => void {
    if (!this.#isSubscribed) {
      this.refresh();
      this.#announced = this.#outcome;
      this.serial = subscriptions++;
      this.#watchers.count++;
      this.#watchers.register(this, NO_READS, this.#reads);
    }
    const listener = (): void => onChange();
    this.#listeners = [...this.#listeners, listener];
    return () => this.#unsubscribe(listener);
  }

  invalidate(): void {
    this.#version = -1;
  }

  refresh(): boolean {
    // A subscribed selection is told when it goes stale. Any other must assume that each change did it.
    const isFresh = this.#isSubscribed ? this.#version >= 0 : this.#version === this.#watchers.version;
    if (!isFresh) this.#run();
    return 'value' in this.#outcome!;
  }

  announce(): void {
    if (this.#announced === this.#outcome) return;
    this.#announced = this.#outcome;
    for (const listener of this.#listeners) {
      try {
        if (this.#listeners.includes(listener)) listener();
      } catch (error) {
        this.#watchers.report(error);
      }
    }
  }

  get #isSubscribed(): boolean {
    return this.#listeners.length > 0;
  }

  #unsubscribe(listener: () => void): void {
    if (!this.#listeners.includes(listener)) return;
    this.#listeners = this.#listeners.filter((other) => other !== listener);
    if (this.#isSubscribed) return;
    this.#watchers.count--;
    this.#watchers.register(this, this.#reads, NO_READS);
    this.isDue = false;
    if (this.#version >= 0) this.#version = this.#watchers.version;
  }

  #run(): void {
    const watchers = this.#watchers;
    const outer = watchers.running;
    const tracker = new Tracker(watchers, this.#reads);
    const snapshot = trackingSnapshot(watchers.shown, tracker);
    watchers.running = { tracker, snapshot };
    try {
      const result = this.#selector(snapshot as never);
      tracker.readViewsIn(result, snapshot);
      const value = (result === snapshot ? snapshotOf(watchers.shown) : untracked(result)) as Value;
      if (!this.#success || !this.#isEqual(this.#success.value, value)) this.#success = { value };
      this.#outcome = this.#success;
    } catch (error) {
      // What it read before throwing is kept, so that it runs again once the cause may have gone.
      this.#outcome = { error };
    }
    watchers.running = outer;

    const reads = tracker.finish();
    this.#version = watchers.version;
    if (areSame(this.#reads, reads)) return;
    if (this.#isSubscribed) watchers.register(this, this.#reads, reads);
    this.#reads = reads;
  }
}

/** Most runs read what the last did, and keeping that spares filing it again. */
function areSame({ dependencies, derivations }: Reads, later: Reads): boolean {
  return (
    dependencies.length === later.dependencies.length &&
    dependencies.every((dependency, place) => shallowEqual(dependency, later.dependencies[place])) &&
    shallowEqual(derivations, later.derivations)
  );
}

/** A selected table is the snapshot's own, so that it can be compared by identity. */
function untracked(result: unknown): unknown {
  return result instanceof TableView ? viewOf(TableView.sourceOf(result).take()) : result;
}

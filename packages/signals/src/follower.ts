// What the bindings for Vue, Svelte and Solid share. It is no entry point.
import { KeyfoldError, type Snapshot, type Store, type Tables } from 'keyfold';
import { inspect, shallowEqual, type Inspector, type Selection } from 'keyfold/extend';

export type Selector<T extends Tables, Value> = (state: Snapshot<T>) => Value;
export type IsEqual<Value> = (previous: Value, next: Value) => boolean;

/** Runs a function so that the framework does not note what it reads. */
type Untrack = <Result>(run: () => Result) => Result;

/**
 * A selector with two kinds of input: the store, and a framework's reactive values. Each side learns what it
 * must follow only from a run that it started. So `read` runs the selector for the framework, and every
 * later run by the store is announced, even with an equal result: it may have taken another branch.
 */
export class Follower<T extends Tables, Value> {
  readonly #inspector: Inspector<T>;
  readonly #selector: Selector<T, Value>;
  readonly #isEqual: IsEqual<Value>;
  readonly #untrack: Untrack;
  #selection: Selection<Value> | undefined;
  /** Whether the store has run the selector since the framework last heard. */
  #hasNews = false;
  #latest: { readonly value: Value } | undefined;
  #onWake: (() => void) | undefined;
  #unsubscribe: (() => void) | undefined;

  constructor(
    untrack: Untrack,
    store: Store<T>,
    selector: Selector<T, Value>,
    isEqual: IsEqual<Value> = shallowEqual,
  ) {
    if (typeof selector !== 'function' || typeof isEqual !== 'function') {
      throw new KeyfoldError(
        'misuse',
        'useSelector takes a store, a selector and, optionally, an isEqual function.',
      );
    }
    this.#inspector = inspect(store);
    this.#selector = selector;
    this.#isEqual = isEqual;
    this.#untrack = untrack;
  }

  /** Runs the selector, in the caller's reactive scope. An equal result gives the earlier value. */
  read(): Value {
    let runs = 0;
    const run = (state: Snapshot<T>): Value => {
      this.#hasNews = runs++ > 0;
      // The store runs it again inside a write, and an effect that writes must not come to depend on it.
      return this.#hasNews ? this.#untrack(() => this.#selector(state)) : this.#selector(state);
    };
    const selection = this.#inspector.select(run, () => false);
    this.#selection = selection;
    try {
      return this.#keepIfEqual(selection.get());
    } finally {
      this.#subscribe();
    }
  }

  /** The result of the latest run, whichever side started it. */
  peek(): Value {
    return this.#keepIfEqual(this.#selection!.get());
  }

  /** Calls `onWake` when a commit touches what the selector last read, or has since. Returns what stops it. */
  start(onWake: () => void): () => void {
    this.#onWake = onWake;
    this.#subscribe();
    this.#announce();
    return () => {
      this.#onWake = undefined;
      this.#subscribe();
    };
  }

  /** Calls `onWake` now if a commit is yet to be announced, as it is while the store's listeners run. */
  catchUp(): void {
    if (!this.#unsubscribe) return;
    attempt(() => this.#selection!.get());
    this.#announce();
  }

  #announce(): void {
    if (!this.#hasNews) return;
    this.#hasNews = false;
    this.#onWake!();
  }

  // The new subscription comes first, so that the store keeps whatever both need.
  #subscribe(): void {
    const unsubscribe = this.#unsubscribe;
    this.#unsubscribe = this.#onWake && this.#selection?.subscribe(() => this.#announce());
    unsubscribe?.();
  }

  #keepIfEqual(value: Value): Value {
    if (!this.#latest || !this.#isEqual(this.#latest.value, value)) this.#latest = { value };
    return this.#latest.value;
  }
}

/** A result or, if there is an error, something unlike any result. Whoever reads the value meets the error. */
export function attempt(read: () => unknown): unknown {
  try {
    return read();
  } catch {
    return {};
  }
}

import type { Snapshot, Store, Tables } from 'keyfold';
import { createEffect, createMemo, createSignal, onCleanup, untrack } from 'solid-js';
import { Follower } from '../../signals/src/follower.js';

/** Every write is news. Solid 2 must also be told that one may come from inside a component. */
const WAKE_OPTIONS = { equals: false, ownedWrite: true } as const;

/**
 * A selector's result as an accessor. It follows the store and any signal that the selector reads, until its
 * owner is disposed. By default, arrays and plain objects are compared shallowly.
 */
export function useSelector<T extends Tables, Value>(
  store: Store<T>,
  selector: (state: Snapshot<T>) => Value,
  isEqual?: (previous: Value, next: Value) => boolean,
): () => Value {
  const follower = new Follower(untrack, store, selector, isEqual);
  const [woken, wake] = createSignal(undefined, WAKE_OPTIONS);
  let stopFollowing: (() => void) | undefined;
  onCleanup(() => stopFollowing?.());
  onceInBrowser(() => void (stopFollowing = follower.start(() => wake(undefined))));
  return createMemo(() => (woken(), follower.read()));
}

/**
 * A server runs no effects. Solid 2 calls an effect's second argument, and Solid 1 passes it to the first, so
 * this suits both without importing `onMount` or `isServer`, which only one of them has.
 */
function onceInBrowser(run: () => void): void {
  createEffect((passed: (() => void) | void) => passed && untrack(passed), run);
}

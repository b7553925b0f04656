import type { Snapshot, Store, Tables } from 'keyfold';
import { untrack } from 'svelte';
import { createSubscriber } from 'svelte/reactivity';
import { toStore } from 'svelte/store';
import { attempt, Follower } from '../../signals/src/follower.js';

/**
 * A selector's result, as `current`. Whatever reads that follows the store and any state that the selector reads.
 * Each read runs the selector. By default, arrays and plain objects are compared shallowly.
 */
export function useSelector<T extends Tables, Value>(
  store: Store<T>,
  selector: (state: Snapshot<T>) => Value,
  isEqual?: (previous: Value, next: Value) => boolean,
): { readonly current: Value } {
  const follower = new Follower(untrack, store, selector, isEqual);
  let lastRead: { readonly value: Value } | undefined;

  const subscribe = createSubscriber((update) => {
    let stopLookout: (() => void) | undefined;
    const stopFollowing = follower.start(() => {
      stopLookout?.();
      stopLookout = undefined;
      const result = attempt(() => follower.peek());
      if (!lastRead || !Object.is(lastRead.value, result)) update();
      // An equal result disturbs no reader. But it may rest on other state now, which someone must follow.
      else stopLookout = untrack(() => whenStateChanges(() => follower.read(), update));
    });
    return () => {
      stopLookout?.();
      stopFollowing();
    };
  });

  return {
    get current() {
      // A read starts afresh, so other readers must first get any news that they are owed.
      untrack(() => follower.catchUp());
      lastRead = undefined;
      try {
        return (lastRead = { value: follower.read() }).value;
      } finally {
        subscribe();
      }
    },
  };
}

/** `toStore` is the one way to run an effect without the compiler. It reports once at the start. */
function whenStateChanges(read: () => unknown, onChange: () => void): () => void {
  let reports = 0;
  return toStore(() => [attempt(read)]).subscribe(() => reports++ > 0 && onChange());
}

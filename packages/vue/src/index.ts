import type { Snapshot, Store, Tables } from 'keyfold';
import {
  computed,
  effect,
  getCurrentScope,
  hasInjectionContext,
  inject,
  onScopeDispose,
  shallowReadonly,
  shallowRef,
  ssrContextKey,
  stop,
  toRef,
  triggerRef,
  type ShallowRef,
} from 'vue';
import { Follower } from '../../signals/src/follower.js';

/**
 * A selector's result as a read-only shallow ref. It follows the store and any reactive value that the selector
 * reads, until the component or effect scope ends. By default, arrays and plain objects are compared shallowly.
 */
export function useSelector<T extends Tables, Value>(
  store: Store<T>,
  selector: (state: Snapshot<T>) => Value,
  isEqual?: (previous: Value, next: Value) => boolean,
): Readonly<ShallowRef<Value>> {
  const follower = new Follower(untrack, store, selector, isEqual);
  // A server never unmounts, and may write between setup and render. So it reads afresh and holds nothing.
  if (hasInjectionContext() && inject(ssrContextKey, null))
    return toRef(() => follower.read()) as ShallowRef<Value>;

  const woken = shallowRef();
  const stopFollowing = follower.start(() => triggerRef(woken));
  if (getCurrentScope()) onScopeDispose(stopFollowing);
  return shallowReadonly(computed(() => (woken.value, follower.read()))) as unknown as ShallowRef<Value>;
}

/** Vue exports no such function. An effect that is stopped at once takes the reads instead. */
function untrack<Result>(run: () => Result): Result {
  let result!: Result;
  stop(effect(() => (result = run())));
  return result;
}

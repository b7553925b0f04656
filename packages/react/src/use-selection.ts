import type { Snapshot } from 'keyfold';
import { shallowEqual, type Inspector, type UnknownTables } from 'keyfold/extend';
import { useMemo } from 'react';
import { useSyncExternalStoreWithSelector } from 'use-sync-external-store/shim/with-selector.js';

export type State = Snapshot<UnknownTables>;

/** The store that a hook reads, and the snapshot that it reads instead on the server and in hydration. */
export interface Binding {
  readonly inspector: Inspector;
  readonly serverState: State;
}

/**
 * Subscribes a component to a selector. A new selector gets a new selection, which holds nothing in the
 * store until React subscribes to it, so a render that is thrown away leaves no trace.
 */
export function useSelection<Value>(
  { inspector, serverState }: Binding,
  selector: (state: State) => Value,
  isEqual: (previous: Value, next: Value) => boolean = shallowEqual,
): Value {
  const { subscribe, get } = useMemo(
    () => inspector.select(selector, isEqual),
    [inspector, selector, isEqual],
  );
  const getOnServer = useMemo(() => once(() => selector(serverState)), [selector, serverState]);
  // This form of the hook keeps the rendered value when a new selection comes up with an equal one.
  return useSyncExternalStoreWithSelector(subscribe, get, getOnServer, identity, isEqual);
}

function identity<Value>(value: Value): Value {
  return value;
}

function once<Value>(compute: () => Value): () => Value {
  let result: { value: Value } | undefined;
  return () => (result ??= { value: compute() }).value;
}

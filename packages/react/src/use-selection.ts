import type { Snapshot } from 'keyfold';
import { shallowEqual, type Inspector, type UnknownTables } from 'keyfold/extend';
import { useDebugValue, useMemo, useRef } from 'react';
import { useSyncExternalStore } from './use-external-store.js';

export type State = Snapshot<UnknownTables>;

/** The store that a hook reads, and the snapshot that it reads instead on the server and in hydration. */
export interface Binding {
  readonly inspector: Inspector;
  readonly serverState: State;
}

type Box<Value> = { readonly value: Value } | undefined;

/** One selector as React subscribes to it. */
interface Reading<Value> {
  subscribe(onChange: () => void): () => void;
  get(): Value;
  getOnServer(): Value;
  rendered?: Box<Value>;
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
  const subscribed = useRef<Reading<Value>>(undefined);
  const reading = useMemo((): Reading<Value> => {
    const selection = inspector.select(selector, isEqual);
    const keep = keeperOfEqual(() => subscribed.current?.rendered, isEqual);
    let onServer: Box<Value>;
    const self: Reading<Value> = {
      subscribe(onChange) {
        subscribed.current = self;
        return selection.subscribe(onChange);
      },
      get: () => keep(selection.get()),
      getOnServer: () => keep((onServer ??= { value: inspector.selectFrom(serverState, selector) }).value),
    };
    return self;
  }, [inspector, serverState, selector, isEqual]);

  const value = useSyncExternalStore(reading.subscribe, reading.get, reading.getOnServer);
  // Only an equal value is ever taken from here, so one from a render that is thrown away does no harm.
  reading.rendered = { value };
  useDebugValue(value);
  return value;
}

/** A new selection knows nothing of the last. This gives back the value already shown if its result equals it. */
function keeperOfEqual<Value>(
  getRendered: () => Box<Value>,
  isEqual: (previous: Value, next: Value) => boolean,
): (result: Value) => Value {
  let latest: { readonly result: Value; readonly value: Value } | undefined;
  return (result) => {
    if (latest && Object.is(latest.result, result)) return latest.value;
    const previous = latest ?? getRendered();
    latest = { result, value: previous && isEqual(previous.value, result) ? previous.value : result };
    return latest.value;
  };
}

import { KeyfoldError, type Key, type Store, type Tables } from 'keyfold';
import { hashKey, inspect, type UnknownTables } from 'keyfold/extend';
import { createContext, createElement, useContext, useMemo, useState, type ReactElement } from 'react';
import { entitySelector, idsSelector, indexSelector, type SelectorMaker } from './selectors.js';
import { ServerStates } from './server-states.js';
import type { Hooks, HooksFor, StoreProviderProps } from './types.js';
import { useSelection, type Binding, type State } from './use-selection.js';

/** Makes hooks that read this store, or the one of a `StoreProvider` above them. */
export function createHooks<T extends Tables, A>(store: Store<T, A>): Hooks<T, A>;
/** Makes hooks that take their store from `StoreProvider`: `createHooks<typeof store>()`. */
export function createHooks<S extends { getState(): unknown }>(store?: S): HooksFor<S>;
export function createHooks(boundStore?: Store<UnknownTables>): unknown {
  const bound = boundStore && bind(boundStore);
  const BindingContext = createContext(bound);
  let hasProvider = !bound;

  function StoreProvider({ store, serverState, children }: StoreProviderProps<UnknownTables>): ReactElement {
    const value = useMemo(() => bind(store, serverState), [store, serverState]);
    const outer = useContext(ServerStates);
    const states = useMemo(() => new Map(outer).set(store, value.serverState), [outer, store, value]);
    hasProvider = true;
    const provided = createElement(BindingContext.Provider, { value }, children);
    return createElement(ServerStates.Provider, { value: states }, provided);
  }

  function useBinding(): Binding {
    // Whenever one row of a list renders, React checks the contexts of all the others, which doubles the cost.
    // A component that mounts before any provider has none above it for as long as it lives, so it need not ask.
    const [asks] = useState(hasProvider);
    // eslint-disable-next-line react-hooks/rules-of-hooks -- the condition is fixed for the life of a component
    const binding = asks ? useContext(BindingContext) : bound;
    if (binding) return binding;
    throw new KeyfoldError(
      'misuse',
      'These hooks have no store. Render <StoreProvider store={…}> above them.',
    );
  }

  function useQuery(makeSelector: SelectorMaker, table: string, index?: string, given?: Key): unknown {
    const binding = useBinding();
    const key = isKnown(given) ? given : undefined;
    const hash = key === undefined ? undefined : hashKey(key);
    const selector = useMemo(
      () => makeSelector(binding.inspector, { table, index, key }),
      // eslint-disable-next-line react-hooks/exhaustive-deps -- an inline tuple or Date is new each render, but its hash is not
      [makeSelector, binding, table, index, hash],
    );
    return useSelection(binding, selector);
  }

  return {
    StoreProvider,
    useStore: () => useBinding().inspector.store,
    useSelector: (selector: (state: State) => unknown, isEqual?: (a: unknown, b: unknown) => boolean) =>
      useSelection(useBinding(), selector, isEqual),
    useEntity: (table: string, id?: Key) => useQuery(entitySelector, table, undefined, id),
    useIndex: (table: string, index: string, key?: Key) => useQuery(indexSelector, table, index, key),
    useIds: (table: string, index?: string, key?: Key) => useQuery(idsSelector, table, index, key),
  };
}

/** A tuple such as `[room, selectedDesk]` is not known until all its parts are. */
function isKnown(key: unknown): boolean {
  return Array.isArray(key) ? !key.includes(undefined) : key !== undefined;
}

function bind(store: Store<UnknownTables>, serverState?: State): Binding {
  const inspector = inspect(store);
  if (serverState && [...inspector.tables.keys()].some((name) => !serverState[name]?.by)) {
    const advice = 'Take one with getState(), or make one with createState(tables, initial).';
    throw new KeyfoldError('misuse', `serverState must be a snapshot of the store's tables. ${advice}`);
  }
  return { inspector, serverState: serverState ?? inspector.initialState };
}

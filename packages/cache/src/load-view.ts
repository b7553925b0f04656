import type { Key, Snapshot } from 'keyfold';
import { shallowEqual, type UnknownEntity, type UnknownTables } from 'keyfold/extend';
import { copyKey, isComplete } from './keys.js';
import type { TableLoader } from './table-loader.js';
import type { LoadState } from './types.js';

type State = LoadState<UnknownEntity>;

/** One id's load state, in the shape that React subscribes to. */
export interface LoadView {
  get(): State;
  /** What a server renders, and hydration after it. */
  getInitial(): State;
  /** Starts loading, and keeps the entity from eviction until the returned function is called. */
  subscribe(onChange: () => void): () => void;
}

const IDLE: State = Object.freeze({ status: 'idle', data: undefined, error: undefined });
const LOADING: State = Object.freeze({ status: 'loading', data: undefined, error: undefined });
const IDLE_VIEW: LoadView = { get: () => IDLE, getInitial: () => IDLE, subscribe: () => () => {} };

/** Makes a view. That has no effect on the loader or the store, so it is safe while rendering. */
export function createLoadView(
  loader: TableLoader,
  given: Key | undefined,
  serverState?: Snapshot<UnknownTables>,
): LoadView {
  if (!isComplete(given)) return IDLE_VIEW;
  const id = copyKey(given);
  const { host, info } = loader;
  const selection = host.select((state) => state[info.name]!.get(id), Object.is);
  /** The latest load, and how it ended if it has. */
  let latest: Promise<unknown> | undefined;
  let outcome: { readonly failure?: { readonly error: unknown; readonly data: unknown } } | undefined;

  const succeeded = (data: UnknownEntity | undefined): State => ({
    status: 'success',
    data,
    error: undefined,
  });
  const initialData = (serverState ?? host.initialState)[info.name]!.get(id);
  const initial = initialData ? succeeded(initialData) : LOADING;
  let state = initial;

  function derive(): State {
    const data = selection.get();
    // A failure is over once the entity has arrived or changed by some other way.
    if (outcome?.failure && outcome.failure.data !== data) outcome = {};
    if (outcome?.failure) return { status: 'error', data, error: outcome.failure.error };
    return data || outcome ? succeeded(data) : LOADING;
  }

  return {
    get() {
      const next = derive();
      return shallowEqual(state, next) ? state : (state = next);
    },
    getInitial: () => initial,
    subscribe(onChange) {
      function show(load: Promise<unknown>): void {
        const settle = (ending: NonNullable<typeof outcome>): void => {
          if (latest !== load) return;
          outcome = ending;
          onChange();
        };
        latest = load;
        outcome = undefined;
        load.then(
          () => settle({}),
          (error: unknown) => settle({ failure: { error, data: selection.get() } }),
        );
        onChange();
      }

      const unwatch = selection.subscribe(onChange);
      show(loader.get(id));
      const unfollow = loader.follow(id, show);
      return () => {
        latest = undefined;
        unfollow();
        unwatch();
      };
    },
  };
}

'use client';

import type { EntityOf, IdOf, Immutable, Key, Tables } from 'keyfold';
import { hashKey } from 'keyfold/extend';
import { useContext, useMemo } from 'react';
import { ServerStates } from '../../react/src/server-states.js';
import { useSyncExternalStore } from '../../react/src/use-external-store.js';
import { implementationOf } from './create-loader.js';
import { createLoadView } from './load-view.js';
import type { Loader, LoadState } from './types.js';

export type { LoadState } from './types.js';

/**
 * An entity, loaded after the component mounts if it is missing or stale, and kept from eviction until it
 * unmounts. An id that is `null` or `undefined`, or has such a part, loads nothing and is `'idle'`.
 */
export function useLoad<Table extends Tables[string]>(
  loader: Loader<Table>,
  id: IdOf<Table> | null | undefined,
): LoadState<Immutable<EntityOf<Table>>> {
  const key = (id ?? null) as Key;
  const hash = hashKey(key);
  const tableLoader = implementationOf(loader);
  const serverState = useContext(ServerStates).get(tableLoader.host.store);
  // eslint-disable-next-line react-hooks/exhaustive-deps -- The hash stands for the id, which may be an inline tuple.
  const view = useMemo(() => createLoadView(tableLoader, key, serverState), [tableLoader, hash, serverState]);
  const state = useSyncExternalStore(view.subscribe, view.get, view.getInitial);
  return state as LoadState<Immutable<EntityOf<Table>>>;
}

'use client';

import type { EntityOf, IdOf, Immutable, Key, Tables } from 'keyfold';
import { hashKey } from 'keyfold/extend';
import { useMemo } from 'react';
import { useSyncExternalStore } from 'use-sync-external-store/shim/index.js';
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
  // eslint-disable-next-line react-hooks/exhaustive-deps -- The hash stands for the id, which may be an inline tuple.
  const view = useMemo(() => createLoadView(implementationOf(loader), key), [loader, hash]);
  const state = useSyncExternalStore(view.subscribe, view.get, view.getInitial);
  return state as LoadState<Immutable<EntityOf<Table>>>;
}

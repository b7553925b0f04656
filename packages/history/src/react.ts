'use client';

import { KeyfoldError } from 'keyfold';
import { useMemo } from 'react';
import { useSyncExternalStore } from '../../react/src/use-external-store.js';
import type { History } from './types.js';

// A server has no steps, and hydration must match it even if the user has been quick.
const onServer = (): boolean => false;

/** The controls of a history. The component renders again only when `canUndo` or `canRedo` changes. */
export function useHistory(history: History): Omit<History, 'subscribe' | 'dispose'> {
  if (typeof history?.undo !== 'function' || typeof history.subscribe !== 'function') {
    throw new KeyfoldError('misuse', 'useHistory takes the history that createHistory(store) returned.');
  }
  const canUndo = useSyncExternalStore(history.subscribe, () => history.canUndo, onServer);
  const canRedo = useSyncExternalStore(history.subscribe, () => history.canRedo, onServer);
  return useMemo(() => {
    const { undo, redo, beginGroup, clear } = history;
    return { canUndo, canRedo, undo, redo, beginGroup, clear };
  }, [history, canUndo, canRedo]);
}

'use client';

import { useMemo } from 'react';
import { useSyncExternalStore } from 'use-sync-external-store/shim/index.js';
import type { History } from './types.js';

// A server has no steps, and hydration must match it even if the user has been quick.
const onServer = (): boolean => false;

/** The controls of a history. The component renders again only when `canUndo` or `canRedo` changes. */
export function useHistory(history: History): Omit<History, 'subscribe' | 'dispose'> {
  const canUndo = useSyncExternalStore(history.subscribe, () => history.canUndo, onServer);
  const canRedo = useSyncExternalStore(history.subscribe, () => history.canRedo, onServer);
  return useMemo(() => {
    const { undo, redo, beginGroup, clear } = history;
    return { canUndo, canRedo, undo, redo, beginGroup, clear };
  }, [history, canUndo, canRedo]);
}

'use client';

import { KeyfoldError, type Tables } from 'keyfold';
import { useMemo } from 'react';
import { useSyncExternalStore } from '../../react/src/use-external-store.js';
import type { Outbox, OutboxState } from './types.js';

const NONE: readonly never[] = Object.freeze([]);

/** What an outbox is doing, and its controls. The component renders again when that changes. */
export function useOutbox<T extends Tables, A, Meta>(outbox: Outbox<T, A, Meta>): OutboxState<T, Meta> {
  if (typeof outbox?.isPending !== 'function' || typeof outbox.subscribe !== 'function') {
    throw new KeyfoldError(
      'misuse',
      'useOutbox takes the outbox that createOutbox(store, options) returned.',
    );
  }
  // A server has no queue, and hydration must match it even if the stored one has loaded.
  const status = useMember(outbox, 'status', 'idle');
  const error = useMember(outbox, 'error', undefined);
  const pending = useMember(outbox, 'pending', NONE);
  return useMemo(
    () => ({
      status,
      error,
      pending,
      // New functions, so that whatever is memoized on them is worked out again.
      isPending: (table, id) => outbox.isPending(table, id) && pending !== NONE,
      idOf: (table, id) => outbox.idOf(table, id),
      retry: outbox.retry,
      discard: outbox.discard,
    }),
    [outbox, status, error, pending],
  );
}

function useMember<Source extends Pick<Outbox, 'subscribe'>, Name extends keyof Source>(
  source: Source,
  name: Name,
  onServer: Source[Name],
): Source[Name] {
  return useSyncExternalStore(
    source.subscribe,
    () => source[name],
    () => onServer,
  );
}

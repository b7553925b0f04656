import { hasIndexedDB } from './support.js';

/** A tab's link to the others that use its database. */
export interface Tabs {
  /** Tells them that the database has changed. */
  announce(): void;
  close(): void;
}

/** Lets Node exit while a channel or timer is waiting. Browsers have no such method, and need none. */
export function unref<Handle>(handle: Handle): Handle {
  (handle as { unref?: () => void }).unref?.();
  return handle;
}

/**
 * Calls `onNews` when another tab may have saved. A message carries nothing, because the database says what
 * changed: one that is lost, late or repeated does no harm. A sleeping tab misses them, so waking is news too.
 * Without IndexedDB there is nothing to hear of, and nothing is kept alive by listening.
 */
export function joinTabs(name: string, onNews: () => void): Tabs {
  if (!hasIndexedDB()) return { announce() {}, close() {} };
  const channel =
    typeof BroadcastChannel === 'undefined' ? undefined : new BroadcastChannel(`keyfold:${name}`);
  const page = typeof document === 'undefined' ? undefined : document;
  const sources = [
    [channel, 'message'],
    [page, 'visibilitychange'],
    [page, 'resume'],
    [page?.defaultView, 'pageshow'],
    [page?.defaultView, 'focus'],
  ] as const;

  for (const [target, event] of sources) target?.addEventListener(event, onNews);
  if (channel) unref(channel);
  return {
    announce: () => channel?.postMessage(null),
    close() {
      for (const [target, event] of sources) target?.removeEventListener(event, onNews);
      channel?.close();
    },
  };
}

import { hasIndexedDB } from './support.js';

/** Watches for the moments after which a page may never run again. */
export interface Departures {
  /** Says whether there is work that is not on disk. Call it whenever there is more, or none is left. */
  setUnsaved(isUnsaved: boolean): void;
  close(): void;
}

/**
 * Calls `onLeaving` when a page with unsaved work starts to navigate, or is hidden, frozen or closed, and after
 * each write that it makes on its way out. `onLeaving` cannot count on any answer from IndexedDB.
 */
export function watchDepartures(onLeaving: () => void): Departures {
  const page = typeof document === 'undefined' || !hasIndexedDB() ? undefined : document;
  const view = page?.defaultView;
  let isGone = false;

  function leave(): void {
    isGone = true;
    onLeaving();
  }
  const comeBack = (): void => void (isGone = false);
  const listeners = [
    [view, 'pagehide', leave],
    [view, 'pageshow', comeBack],
    [page, 'freeze', leave],
    [page, 'resume', comeBack],
    [page, 'visibilitychange', () => page?.hidden && onLeaving()],
  ] as const;
  for (const [target, event, listener] of listeners) target?.addEventListener(event, listener);

  return {
    setUnsaved(isUnsaved) {
      // Firefox keeps no page with this listener in its back/forward cache, so it is there only when needed.
      if (isUnsaved) view?.addEventListener('beforeunload', onLeaving);
      else view?.removeEventListener('beforeunload', onLeaving);
      if (isUnsaved && isGone) queueMicrotask(onLeaving);
    },
    close() {
      for (const [target, event, listener] of listeners) target?.removeEventListener(event, listener);
      view?.removeEventListener('beforeunload', onLeaving);
    },
  };
}

import { KeyfoldError, type Commit, type Store, type Tables } from 'keyfold';
import { inspect, kindOf } from 'keyfold/extend';
import { Timeline, type Direction } from './timeline.js';
import type { History, HistoryOptions } from './types.js';

/** Loads, evictions, other tabs, other devices and undo itself: nothing that this user would take back. */
const IGNORED_ORIGINS = new Set(['cache', 'persist', 'yjs', 'history']);

/**
 * Records the store's confirmed commits from now on, as steps that can be undone. Recording costs O(log n) for
 * each entity that a commit changes.
 */
export function createHistory<T extends Tables>(store: Store<T>, options: HistoryOptions<T> = {}): History {
  const inspector = inspect(store);
  checkOptions(options);
  const { limit = Infinity, ignore } = options;
  const timeline = new Timeline(inspector, limit);
  const listeners = new Set<() => void>();
  /** Calls made from a store listener, each waiting for the commits that were made before it. */
  const waiting: { readonly state: unknown; readonly action: () => void }[] = [];
  let heardState: unknown = store.getConfirmedState();
  let announcedRevision = timeline.revision;
  let openGroups = 0;

  const unsubscribe = inspector.store.subscribe(
    (commit) => {
      heardState = commit.state;
      guarded(() => {
        if (IGNORED_ORIGINS.has(commit.origin) || ignore?.(commit as unknown as Commit<T>)) return;
        timeline.record(commit);
        if (openGroups === 0) timeline.closeStep();
      });
      while (waiting[0]?.state === commit.state) guarded(waiting.shift()!.action);
      announce();
    },
    { confirmed: true },
  );
  let isDisposed = false;

  function guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      inspector.reportError(error);
    }
  }

  function announce(): void {
    if (announcedRevision === timeline.revision) return;
    announcedRevision = timeline.revision;
    for (const listener of [...listeners]) if (listeners.has(listener)) guarded(listener);
  }

  /** A listener may run before history has heard the latest commit, which an undo there is meant to follow. */
  function inTurn(action: () => void): void {
    if (isDisposed) return;
    const state = store.getConfirmedState();
    if (state !== heardState) return void waiting.push({ state, action });
    try {
      action();
    } finally {
      announce();
    }
  }

  function travel(direction: Direction): void {
    if (inspector.isInTransaction()) {
      const reason = 'it has to be a commit of its own. Call it before or after. Nothing was written.';
      throw new KeyfoldError('misuse', `${direction} cannot run inside a transaction, because ${reason}`);
    }
    inTurn(() => timeline.travel(direction));
  }

  return {
    get canUndo() {
      return timeline.can('undo');
    },
    get canRedo() {
      return timeline.can('redo');
    },
    undo: () => travel('undo'),
    redo: () => travel('redo'),
    clear: () => inTurn(() => timeline.clear()),
    beginGroup() {
      let isOpen = true;
      inTurn(() => openGroups++);
      return () => {
        if (!isOpen) return;
        isOpen = false;
        inTurn(() => {
          if (--openGroups === 0) timeline.closeStep();
        });
      };
    },
    subscribe(listener) {
      if (typeof listener !== 'function') throw new KeyfoldError('misuse', 'subscribe takes a function.');
      // A wrapper, so that one function can be subscribed twice and each subscription ended alone.
      const subscription = (): void => listener();
      listeners.add(subscription);
      return () => void listeners.delete(subscription);
    },
    dispose() {
      isDisposed = true;
      unsubscribe();
      waiting.length = 0;
      timeline.clear();
      announce();
      listeners.clear();
    },
  };
}

function checkOptions<T extends Tables>(options: HistoryOptions<T>): void {
  const refuse = (problem: string): never => {
    throw new KeyfoldError('misuse', `createHistory ${problem}.`);
  };
  if (kindOf(options) !== 'object') refuse('takes its options as an object');
  const { limit = Infinity, ignore, ...others } = options;
  for (const name of Object.keys(others)) refuse(`has no option "${name}". Use limit or ignore`);
  if (limit !== Infinity && !(Number.isInteger(limit) && limit >= 0)) {
    refuse('needs a limit that is a whole number of steps, 0 or more');
  }
  if (ignore !== undefined && typeof ignore !== 'function')
    refuse('needs ignore to be a function of a commit');
}

import { KeyfoldError, type Commit, type Store, type Tables } from 'keyfold';
import { inspect, kindOf, type UnknownTables } from 'keyfold/extend';
import { ledgerOf, Listeners } from '../../ledger/src/index.js';
import { Timeline, type Direction } from './timeline.js';
import type { History, HistoryOptions, Writer } from './types.js';

/**
 * Records the store's confirmed edits from now on, or the writes of `through`, as steps that can be undone. Recording costs O(log n) for
 * each entity that a commit changes.
 */
export function createHistory<T extends Tables>(store: Store<T>, options: HistoryOptions<T> = {}): History {
  const inspector = inspect(store);
  checkOptions(options);
  const { limit = Infinity, ignore } = options;
  const writer = options.through as Writer<UnknownTables> | undefined;
  const ledger = ledgerOf(store);
  const timeline = new Timeline(ledger, limit, writer);
  const listeners = new Listeners(inspector.reportError);
  let announcedRevision = timeline.revision;
  let openGroups = 0;
  let isDisposed = false;

  const unfollow = ledger.follow((event) => {
    timeline.hear(event, () => ignore?.(event.commit as unknown as Commit<T>));
    if (event.kind === 'edit' && !writer && openGroups === 0) timeline.closeStep();
    if (announcedRevision !== timeline.revision) ledger.later(announce);
  });

  // A listener that wrote at this point would get ahead of the write, so it hears once that is shown.
  const unsubscribe = writer && store.subscribe(announce);
  const untrack = writer?.track((commit) => {
    const takeBack = timeline.recordWrite(commit, () => ignore?.(commit as unknown as Commit<T>));
    if (openGroups === 0) timeline.closeStep();
    return takeBack && (() => announcing(takeBack));
  });

  function announce(): void {
    if (announcedRevision === timeline.revision) return;
    announcedRevision = timeline.revision;
    listeners.notify();
  }

  function announcing(action: () => void): void {
    if (isDisposed) return;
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
    announcing(() => timeline.travel(direction));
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
    clear: () => announcing(() => timeline.clear()),
    beginGroup() {
      let isOpen = true;
      announcing(() => openGroups++);
      return () => {
        if (!isOpen) return;
        isOpen = false;
        announcing(() => {
          if (--openGroups === 0) timeline.closeStep();
        });
      };
    },
    subscribe: listeners.subscribe,
    dispose() {
      isDisposed = true;
      unfollow();
      unsubscribe?.();
      untrack?.();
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
  const { limit = Infinity, ignore, through, ...others } = options;
  for (const name of Object.keys(others)) refuse(`has no option "${name}". Use limit, ignore or through`);
  if (
    through !== undefined &&
    (typeof through?.transact !== 'function' || typeof through.track !== 'function')
  ) {
    refuse('needs through to be an outbox, or something else with transact and track');
  }
  if (limit !== Infinity && !(Number.isInteger(limit) && limit >= 0)) {
    refuse('needs a limit that is a whole number of steps, 0 or more');
  }
  if (ignore !== undefined && typeof ignore !== 'function')
    refuse('needs ignore to be a function of a commit');
}

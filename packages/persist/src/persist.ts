import { KeyfoldError, type Store, type Tables } from 'keyfold';
import { inspect } from 'keyfold/extend';
import { isRefusal, isWorthRetrying, joinTabs, Runner, storageError } from '../../storage/src/index.js';
import { Exchange } from './exchange.js';
import { settingsFrom } from './options.js';
import { Replica } from './replica.js';
import type { Persistence, PersistOptions } from './types.js';

/**
 * Keeps a store's confirmed state in IndexedDB, in step with other tabs. It loads what is saved, or seeds a new
 * database with what the store has. Saving a commit costs its changes, whatever the size of the tables.
 */
export function persist<T extends Tables>(store: Store<T>, options: PersistOptions<NoInfer<T>>): Persistence {
  const inspector = inspect(store);
  const settings = settingsFrom(options);
  const listeners = new Set<() => void>();
  let status: Persistence['status'] = 'loading';
  let progress = 0;
  /** Why the last run failed, if it did. */
  let failure: KeyfoldError | undefined;
  let disposal: Promise<void> | undefined;

  const replica = new Replica(inspector.store, {
    onUnsaved() {
      wake();
      updateStatus();
    },
    onConflicts: notify,
  });
  const exchange = new Exchange(settings, replica, {
    onProgress(fraction) {
      if (fraction <= progress) return;
      progress = fraction;
      notify();
    },
    onSaved: () => tabs.announce(),
    onWarning: report,
  });
  // Waiting can mend only what IndexedDB failed at. An entity that cannot be stored waits for a commit.
  const runner = new Runner(run, (error) => !disposal && isWorthRetrying(error));
  const tabs = joinTabs(settings.name, wake);

  // The first run also saves, and a failure at that is no failure to load.
  const ready = runner.request().catch((error: unknown) => {
    if (!exchange.isLoaded) throw error;
  });
  ready.catch(() => {}); // onError has it, so an application need not await `ready`.

  async function run(): Promise<void> {
    const previous = failure;
    try {
      await exchange.run();
      failure = undefined;
    } catch (cause) {
      failure = storageError(settings.name, cause);
    }
    updateStatus();
    if (!failure) return;
    if (failure.message !== previous?.message) report(failure);
    throw failure;
  }

  function isRefused(): boolean {
    return failure !== undefined && isRefusal(failure);
  }

  function wake(): void {
    if (!disposal && !isRefused()) void runner.request();
  }

  function updateStatus(): void {
    const [oldStatus, oldProgress] = [status, progress];
    if (exchange.isLoaded) progress = 1;
    if (failure) status = 'error';
    else if (exchange.isLoaded) status = replica.outbox.isEmpty ? 'saved' : 'saving';
    if (status !== oldStatus || progress !== oldProgress) notify();
  }

  function notify(): void {
    for (const listener of [...listeners]) {
      if (listeners.has(listener)) callSafely(listener);
    }
  }

  function report(error: KeyfoldError): void {
    callSafely(() => settings.onError(error));
  }

  function callSafely(callback: () => void): void {
    try {
      callback();
    } catch (error) {
      inspector.reportError(error);
    }
  }

  async function finish(): Promise<void> {
    replica.detach();
    try {
      await runner.request();
    } catch (error) {
      if (!replica.outbox.isEmpty) throw error;
    } finally {
      tabs.close();
      exchange.close();
      listeners.clear();
    }
  }

  return {
    ready,
    get status() {
      return status;
    },
    get progress() {
      return progress;
    },
    get conflicts() {
      return replica.conflicts;
    },
    flush: () => disposal ?? runner.request(),
    discard(conflict) {
      if (disposal)
        throw new KeyfoldError('misuse', 'discard was called after dispose. Call persist again first.');
      if (typeof conflict?.table !== 'string' || conflict.id === undefined) {
        throw new KeyfoldError('misuse', 'discard takes one of the entries of `conflicts`.');
      }
      replica.discard(conflict);
    },
    subscribe(listener) {
      if (typeof listener !== 'function') throw new KeyfoldError('misuse', 'subscribe takes a function.');
      const subscription = (): void => listener(); // Its own identity, in case one function subscribes twice.
      listeners.add(subscription);
      return () => void listeners.delete(subscription);
    },
    dispose() {
      disposal ??= finish();
      disposal.catch(() => {}); // As with `ready`.
      return disposal;
    },
  };
}

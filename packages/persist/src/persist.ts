import { KeyfoldError, type Store, type Tables } from 'keyfold';
import { inspect } from 'keyfold/extend';
import { ledgerOf, Listeners } from '../../ledger/src/index.js';
import {
  isRefusal,
  isWorthRetrying,
  joinTabs,
  Runner,
  storageError,
  watchDepartures,
} from '../../storage/src/index.js';
import { Exchange } from './exchange.js';
import { bequeath, inherit, type Legacy } from './handover.js';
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
  const listeners = new Listeners(inspector.reportError);
  let status: Persistence['status'] = 'loading';
  let progress = 0;
  /** Why the last run failed, if it did. */
  let failure: KeyfoldError | undefined;
  let disposal: Promise<void> | undefined;

  const { identities, lives, early, ...past } = inherit(store, settings.name);
  const replica = new Replica(store, lives, {
    onUnsaved() {
      if (!failure || !isRefusal(failure)) wake();
      noteUnsaved();
    },
    onReset(isOwn) {
      exchange.reset(isOwn);
      wake();
      noteUnsaved();
    },
    onConflicts: listeners.notify,
    flush,
  });
  // One by one, so that a value that cannot be stored holds back no other.
  for (const change of early.splice(0)) replica.add([change]);
  const exchange = new Exchange(
    settings,
    replica,
    { identities, ...past },
    {
      onProgress(fraction) {
        if (fraction <= progress) return;
        progress = fraction;
        listeners.notify();
      },
      onSaved: () => tabs.announce(),
      onWarning: report,
    },
  );
  const runner = new Runner(run, (error) => !disposal && isWorthRetrying(error));
  const tabs = joinTabs(settings.name, wake);
  const departures = watchDepartures(() => exchange.leave());

  departures.setUnsaved(exchange.isUnsaved);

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
    if (!exchange.isUnsaved) departures.setUnsaved(false);
    if (updateStatus()) listeners.notify();
    if (!failure) return;
    if (failure.message !== previous?.message) report(failure);
    throw failure;
  }

  function flush(): Promise<void> {
    return disposal ?? runner.request();
  }

  function wake(): void {
    if (!disposal) void runner.request();
  }

  /** This is in the middle of a commit, where the application's code must not run. */
  function noteUnsaved(): void {
    departures.setUnsaved(true);
    if (updateStatus()) ledgerOf(store).later(listeners.notify);
  }

  /** Returns whether anything changed. */
  function updateStatus(): boolean {
    const [oldStatus, oldProgress] = [status, progress];
    if (exchange.isLoaded) progress = 1;
    if (failure) status = 'error';
    else if (exchange.isLoaded) status = exchange.isUnsaved ? 'saving' : 'saved';
    return status !== oldStatus || progress !== oldProgress;
  }

  function report(error: KeyfoldError): void {
    try {
      settings.onError(error);
    } catch (thrown) {
      inspector.reportError(thrown);
    }
  }

  function close(): Legacy {
    tabs.close();
    departures.close();
    listeners.clear();
    return exchange.close();
  }

  async function finish(): Promise<void> {
    const bookmark = replica.detach();
    const lastRun = runner.request();
    const legacy = lastRun.then(close, close);
    bequeath(store, settings.name, { bookmark, lives: replica.lives, identities, legacy });
    await lastRun.catch((error: unknown) => {
      if (exchange.isUnsaved) throw error;
    });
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
      return replica.link.conflicts;
    },
    flush,
    discard(conflict) {
      if (disposal)
        throw new KeyfoldError('misuse', 'discard was called after dispose. Call persist again first.');
      replica.link.discard(conflict);
    },
    subscribe: listeners.subscribe,
    dispose() {
      disposal ??= finish();
      disposal.catch(() => {}); // As with `ready`.
      return disposal;
    },
  };
}

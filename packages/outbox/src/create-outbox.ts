import { KeyfoldError, type Commit, type Key, type Store, type Tables } from 'keyfold';
import { inspect, type UnknownTables } from 'keyfold/extend';
import { ledgerOf, Listeners, rehearse } from '../../ledger/src/index.js';
import { hasIndexedDB } from '../../storage/src/index.js';
import { renamed } from './changes.js';
import { expectFields, misuse, randomKey, readAnswer } from './checks.js';
import type { Write } from './display.js';
import { Journal } from './journal.js';
import { placesOf } from './places.js';
import { obstacleIn } from './records.js';
import { Replica } from './replica.js';
import { Sender } from './sender.js';
import { followStaleIds, Guesses } from './stale-ids.js';
import type { MutationOptions, Outbox, OutboxOptions, Queued, Settlement } from './types.js';

type Tracker = (commit: Commit<UnknownTables>) => (() => void) | void;

/**
 * Queues writes for a server. Each shows at once, is sent in order and, given a `name`, survives a reload.
 * Queuing and settling a mutation cost its changes and the mutations that share its entities.
 */
export function createOutbox<T extends Tables, A, Meta = unknown>(
  store: Store<T, A>,
  options: OutboxOptions<NoInfer<T>, Meta>,
): Outbox<T, A, Meta> {
  const inspector = inspect(store) as unknown as ReturnType<typeof inspect<UnknownTables>>;
  const { tables, reportError } = inspector;
  expectFields('The options of createOutbox', options, {
    name: 'string',
    send: 'function',
    onRefused: 'function',
  });
  const { name, send, onRefused } = options as unknown as OutboxOptions<UnknownTables>;
  if (!send || name === '')
    throw misuse('createOutbox needs a send function, and a name that is not empty or none.');

  const ledger = ledgerOf(inspector.store);
  const listeners = new Listeners(reportError);
  const trackers = new Set<Tracker>();
  const flushes: (() => void)[] = [];
  let disposal: Promise<void> | undefined;

  const replica = new Replica(inspector, {
    onChange() {
      if (journal?.hasWork && !disposal) void journal.sync();
      update();
    },
    onRefused: (refusal) => guarded(() => disposal ?? onRefused?.(refusal)),
  });
  const { queue } = replica;
  const fullName = `keyfold-outbox:${name}`;
  let journal = name && hasIndexedDB() ? new Journal(fullName, replica, update, reportError) : undefined;
  replica.isShared = !!journal;
  const unstored = new KeyfoldError('storage', `IndexedDB is not available, so "${name}" is in memory only.`);

  const sender = new Sender(queue, {
    lock: () => journal && fullName,
    // An answer must not be written before the saved rows that it changes are loaded.
    catchUp: async () => [await journal?.sync(), await ledger.flush()],
    sync: () => journal?.sync(),
    async send(entry, signal) {
      const value = await send(entry.mutation, { signal });
      try {
        const answer = readAnswer(value, replica.confirmed);
        return () => replica.answer(entry, answer);
      } catch (error) {
        if (!signal.aborted && String(error) !== String(sender.failure?.error)) reportError(error);
        throw error;
      }
    },
    onFailure: update,
  });

  const unfollow = ledger.follow(({ kind, source, commit, confirms }) => {
    if (journal && kind === 'edit' && !confirms && ledger.sources.size === 0) {
      for (const { table, id, after } of commit.changes) if (!after) replica.removed.set(table, id, true);
    }
    if (kind !== 'reset') return;
    const isRepeat = !!source && !!journal;
    const finish = replica.clear(isRepeat ? [] : undefined);
    if (isRepeat) journal!.repeatReset();
    else journal?.reset();
    void journal?.sync();
    ledger.later(() => {
      sender.abort();
      finish();
    });
  });

  const ready = (journal?.sync() ?? Promise.resolve()).catch((error: unknown) => {
    if (journal && !journal.isLoaded) throw error;
  });
  ready.catch(() => {}); // `error` has it, so an application need not await `ready`.

  function guarded<Result>(run: () => Result): Result | undefined {
    try {
      return run();
    } catch (error) {
      return void reportError(error);
    }
  }

  function update(): void {
    // A page that may store nothing must still reach its server.
    if (journal?.isDenied) {
      journal.close().catch(() => {});
      journal = undefined;
      replica.isShared = false;
    }
    sender.wake();
    listeners.notify();
    const isEmpty =
      !queue.head && replica.settling.size === 0 && (!journal || (journal.isLoaded && !journal.isAhead));
    if (isEmpty || disposal) for (const resolve of flushes.splice(0)) resolve();
  }

  function expectUsable(method: string): void {
    if (disposal) throw misuse(`${method} was called after dispose. Create another outbox.`);
    if (inspector.isInTransaction())
      throw misuse(`The outbox's ${method} cannot be called inside a transaction.`);
  }

  function expectEntity(table: string, id: Key): void {
    if (!tables.has(table))
      throw misuse(`There is no table "${String(table)}". Use ${[...tables.keys()].join(', ')}.`);
    replica.confirmed[table]!.has(id); // Throws for what is no id.
  }

  function transact(run: Write, given: MutationOptions = {}): Queued<unknown> {
    expectUsable('transact');
    expectFields('The options of transact', given, { label: 'string', meta: '', exact: 'boolean' });
    const { label, exact } = given;
    const guesses = new Guesses(store, replica.echoes);
    const { result, commit } = rehearse(store, run, { label, exact }, (tx) => {
      followStaleIds(tx, tables, guesses);
      followStaleIds(tx, tables, queue.aliases, replica.settling.size > 0, queue.reclaim.bind(queue));
    });
    const changes = guesses.back.count > 0 ? renamed(tables, guesses.back, commit.changes) : commit.changes;
    const key = randomKey();
    if (changes.length === 0) return { key, result, settled: Promise.resolve('confirmed') };

    const obstacle = journal && obstacleIn({ changes, meta: given.meta });
    if (obstacle) {
      const message = `This mutation cannot be stored: it has ${obstacle}. Use plain data. Nothing was written.`;
      throw new KeyfoldError('storage', message);
    }
    const mutation = {
      key,
      label,
      meta: journal ? globalThis.structuredClone(given.meta) : given.meta,
      changes,
    };
    const onDropped = [...trackers].map((tracker) => guarded(() => tracker(commit)));
    let resolve: (result: Settlement) => void;
    const settled = new Promise<Settlement>((settle) => (resolve = settle));
    const onSettled = (outcome: Settlement): void => {
      if (outcome !== 'confirmed')
        for (const tell of onDropped) if (typeof tell === 'function') guarded(tell);
      resolve(outcome);
    };
    replica.add({ mutation, places: placesOf(tables, commit), base: replica.confirmed, onSettled });
    return { key, result, settled };
  }

  async function finish(): Promise<void> {
    await sender.stop();
    try {
      await journal?.close();
    } finally {
      unfollow();
    }
  }

  // An action that is called inside a transaction joins it.
  const actions = Object.entries(store.actions as Record<string, (...args: unknown[]) => unknown>).map(
    ([label, action]) => [label, (...args: unknown[]) => transact(() => action(...args), { label })],
  );

  const outbox: Outbox<UnknownTables> = {
    ready,
    actions: Object.freeze(Object.fromEntries(actions)),
    transact: transact as never,
    get status() {
      return !queue.head || disposal ? 'idle' : sender.failure ? 'retrying' : 'sending';
    },
    get error() {
      return sender.failure ? sender.failure.error : name && !journal ? unstored : journal?.failure;
    },
    get pending() {
      return queue.pending;
    },
    isPending: (table, id) => (expectEntity(table, id), replica.isPending(table, id)),
    idOf(table, id) {
      expectEntity(table, id);
      // Another tab's answer is known a moment before its rows are here.
      if (replica.settling.size > 0 && store.getState()[table]!.has(id as never)) return id as never;
      return new Guesses(store, replica.echoes).idOf(table, queue.idOf(table, id)) as never;
    },
    retry: sender.retry,
    discard(key) {
      expectUsable('discard');
      if (typeof key !== 'string') throw misuse("discard takes a mutation's key.");
      const entry = queue.get(key);
      if (entry) replica.drop(entry, 'discarded');
    },
    flush: () =>
      disposal ??
      new Promise((resolve) => {
        const wait = (): void => (flushes.push(resolve), update());
        // Another tab may have queued something that this one has not heard of.
        if (journal) journal.sync().then(wait, wait);
        else wait();
      }),
    subscribe: (listener) => listeners.subscribe(listener),
    track(listener) {
      if (typeof listener !== 'function') throw misuse('track takes a function.');
      const tracker: Tracker = (commit) => listener(commit);
      trackers.add(tracker);
      return () => void trackers.delete(tracker);
    },
    dispose() {
      if (disposal) return disposal;
      expectUsable('dispose');
      (disposal = finish()).catch(() => {});
      replica.detach();
      if (journal) update();
      else replica.clear()();
      listeners.clear();
      return disposal;
    },
  };
  return outbox as unknown as Outbox<T, A, Meta>;
}

import type { IDBPTransaction } from 'idb';
import type { KeyfoldError } from 'keyfold';
import { describeCause, type State } from '../../ledger/src/index.js';
import {
  cloningObstacle,
  Database,
  isWorthRetrying,
  joinTabs,
  Runner,
  storageError,
  storageObstacle,
  type Access,
  type Tabs,
  watchDepartures,
} from '../../storage/src/index.js';
import { randomKey } from './checks.js';
import { BLUEPRINT, OUTCOME_LIFETIME, type Header, type Layout, type Note, type Outcome } from './format.js';
import type { Entry } from './queue.js';
import type { Replica } from './replica.js';

/** What would keep a value from coming back from the disk as it is. */
export const obstacleIn = (value: unknown): string | undefined =>
  storageObstacle(value) ?? cloningObstacle(value);

/**
 * Keeps a replica level with the stored queue. Each transaction reads what other tabs did before it writes, and
 * IndexedDB runs writers one at a time. So a mutation is never stored with an id that an earlier outcome replaced.
 */
export class Journal {
  /** Why the last run failed, if it did. */
  failure: KeyfoldError | undefined;

  readonly #replica: Replica;
  readonly #onRun: () => void;
  readonly #database: Database<Layout>;
  readonly #runner: Runner;
  readonly #tabs: Tabs;
  readonly #departures = watchDepartures(() => this.#leave());
  /** The header that the replica is level with, and the confirmed state at that time. */
  #seen: Header | undefined;
  #base: State;
  /** Resets of this store that the disk has yet to follow. */
  #resetsOwed = 0;
  /** The entries from before a reset that this store only repeated. The disk will say whose they are. */
  #suspects: Entry[] | undefined;
  #isClosed = false;

  constructor(name: string, replica: Replica, onRun: () => void, onWarning: (error: unknown) => void) {
    this.#replica = replica;
    this.#onRun = onRun;
    this.#base = replica.confirmed;
    this.#database = new Database(name, BLUEPRINT, onWarning);
    this.#runner = new Runner(
      () => this.#run(),
      (error) => !this.#isClosed && isWorthRetrying(error),
    );
    this.#tabs = joinTabs(name, () => this.sync());
  }

  get isLoaded(): boolean {
    return this.#seen !== undefined;
  }

  /** Whether the browser allows this page no storage at all, as when cookies are blocked. */
  get isDenied(): boolean {
    return !this.#seen && /^(Security|InvalidState)Error|denied/.test(String(this.failure?.cause));
  }

  /** Whether this tab knows something that the disk does not. */
  get isAhead(): boolean {
    return this.#resetsOwed + this.#replica.queue.dirty.size + this.#replica.endings.size > 0;
  }

  /** Resolves once all that was known at the call is on disk, and the other tabs' news is in the replica. */
  sync(): Promise<void> {
    this.#departures.setUnsaved(this.#replica.queue.dirty.size > 0);
    return this.#runner.request();
  }

  /** Empties the disk, before anything else is written. */
  reset(): void {
    this.#resetsOwed++;
    this.#replica.endings.clear();
    this.#suspects = undefined;
  }

  /** A repeated reset may come late, when the queue is the next user's already. So it empties nothing. */
  repeatReset(): void {
    this.#suspects = this.#replica.queue.entries;
    for (const entry of this.#suspects) entry.layer = undefined;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#tabs.close();
    try {
      await this.sync();
    } catch (error) {
      if (this.isAhead) throw error;
    } finally {
      this.#departures.close();
      this.#database.close();
    }
  }

  /** A page that is leaving has no time to read. It leaves a note of its new mutations, for any tab to queue. */
  #leave(): void {
    const unstored = this.#replica.queue.entries.filter(({ revision }) => !revision);
    if (unstored.length === 0 || this.#resetsOwed > 0) return;
    const note = {
      resets: this.#seen?.resets,
      entries: unstored.map(recordOf),
    };
    this.#database.interrupt();
    this.#database
      .transactNow(
        (access) =>
          void (access as Writing)
            .objectStore('meta')
            .put(note as never, [Date.now(), randomKey()] as never)
            .catch(() => {}),
      )
      ?.catch(() => {}); // If the page stays, the ordinary way reports the failure.
  }

  async #run(): Promise<void> {
    const replica = this.#replica;
    try {
      let isDone = false;
      while (!isDone) {
        const mode = this.hasWork ? 'readwrite' : 'readonly';
        const onStored = await this.#database.transact(mode, (access) => this.#level(access));
        onStored?.();
        isDone = !!onStored || !this.hasWork;
      }
      this.failure = undefined;
      if (!replica.queue.head) replica.removed.clear();
    } catch (cause) {
      throw (this.failure = storageError(this.#database.name, cause));
    } finally {
      this.#base = replica.confirmed;
      this.#departures.setUnsaved(!this.#isClosed && replica.queue.dirty.size > 0);
      this.#onRun();
    }
  }

  /** Whether some of that is ready to be written. */
  get hasWork(): boolean {
    const { queue, endings } = this.#replica;
    return this.#resetsOwed + queue.dirty.size > 0 || [...endings.values()].some(({ isHeld }) => !isHeld);
  }

  /** Reads, then writes if it may. Gives what to do once that is on disk. */
  async #level(access: Access<Layout>): Promise<(() => void) | undefined> {
    const suspects = this.#suspects;
    const header = (await access.objectStore('meta').get('header')) ?? {
      instance: '',
      resets: 0,
      revision: 0,
    };
    // A database that was deleted while in use, and perhaps made again, has none of this tab's entries.
    const isReplaced = !!this.#seen?.instance && this.#seen.instance !== header.instance;
    const seen = isReplaced ? { ...header, revision: 0 } : this.#seen;
    const unread = IDBKeyRange.lowerBound(seen?.revision ?? 0, true);
    const isBehind = !!seen && header.revision - seen.revision > OUTCOME_LIFETIME;
    const [mutations, outcomes, notes, kept] = await Promise.all([
      access.objectStore('mutations').getAll(unread),
      access.objectStore('outcomes').getAll(unread),
      access.objectStore('meta').getAll(notesRange()) as Promise<unknown> as Promise<Note[]>,
      isBehind ? access.objectStore('mutations').getAllKeys() : undefined,
    ]);

    if (this.#resetsOwed === 0) {
      const replica = this.#replica;
      const { queue } = replica;
      if (seen && header.resets > seen.resets) {
        replica.endings.clear();
        replica.clear(this.#suspects)();
      }
      if (suspects === this.#suspects) this.#suspects = undefined;
      for (const entry of isReplaced ? queue.entries : []) {
        entry.revision = undefined;
        queue.dirty.delete(entry); // They are stored in the order of that set.
        queue.dirty.add(entry);
      }

      for (const record of [...mutations, ...outcomes].sort((a, b) => a?.revision - b?.revision)) {
        if (this.#resetsOwed > 0) break; // A listener has reset the store.
        if (!record?.revision) continue;
        if ('mutation' in record) {
          if (Array.isArray(record.mutation?.changes)) replica.receive(record, !!seen);
        } else if (seen) replica.follow(record, this.#base);
        else for (const { table, from, to } of record.ids ?? []) queue.pastIds.set(table, from, to);
      }
      for (const { resets = header.resets, entries } of notes) {
        const unended = entries.filter(({ mutation }) => !outcomes.some(({ key }) => key === mutation.key));
        if (resets === header.resets && this.#resetsOwed === 0)
          for (const entry of unended) replica.receive(entry, false);
      }
      const stored = new Set(kept);
      for (const { revision, mutation } of kept ? queue.entries : []) {
        if (revision && !stored.has(revision))
          replica.follow({ ...mutation, result: 'confirmed' }, this.#base);
      }
      if (mutations.length + notes.length > 0 || !queue.head?.layer) this.#arrange(!seen);
      this.#seen = header;
    }
    return access.mode === 'readonly' ? undefined : this.#write(access as Writing, header);
  }

  /** The disk decides the order, so what is not stored yet goes last, on screen too. */
  #arrange(isFirstLoad: boolean): void {
    const { queue } = this.#replica;
    for (const entry of queue.entries) {
      if (!entry.revision) queue.moveLast(entry);
      // The id has been used again since it was replaced.
      for (const { table, id, before } of isFirstLoad ? entry.mutation.changes : []) {
        if (!before) queue.reclaim(table, id);
      }
    }
    const { entries } = queue;
    const first = entries.findIndex(({ layer }) => !layer);
    for (const entry of first < 0 ? [] : entries.slice(first)) this.#replica.show(entry);
  }

  #write(access: Writing, header: Header): () => void {
    const { queue, endings } = this.#replica;
    const [mutations, outcomes] = [access.objectStore('mutations'), access.objectStore('outcomes')];
    const resets = this.#resetsOwed;
    const requests: Promise<unknown>[] = resets > 0 ? [mutations.clear(), outcomes.clear()] : [];
    let { revision } = header;

    const ended = [...endings.values()].filter(({ isHeld }) => !isHeld);
    for (const { entry, outcome } of ended) {
      if (entry.revision) requests.push(mutations.delete(entry.revision));
      requests.push(outcomes.put({ ...storable(outcome), revision: ++revision }, revision));
    }
    const written = [...queue.dirty].map((entry) => {
      const record = { ...recordOf(entry), revision: entry.revision ?? ++revision };
      requests.push(mutations.put(record, record.revision));
      return [entry, record] as const;
    });
    const next = { instance: header.instance || randomKey(), resets: header.resets + resets, revision };
    requests.push(
      access.objectStore('meta').delete(notesRange()),
      outcomes.delete(IDBKeyRange.upperBound(revision - OUTCOME_LIFETIME)),
      access.objectStore('meta').put(next, 'header'),
    );
    void Promise.allSettled(requests); // A request that fails makes the transaction fail.

    return () => {
      this.#seen = next;
      this.#resetsOwed -= resets;
      for (const { outcome } of ended) endings.delete(outcome.key);
      for (const [entry, record] of written) {
        entry.revision = record.revision;
        if (entry.mutation === record.mutation) queue.dirty.delete(entry);
      }
      if (resets > 0 || revision > header.revision) this.#announce();
    };
  }

  #announce(): void {
    // After `close` the tab's own link is gone, and the others must still hear of its last mutations.
    const tabs = this.#isClosed ? joinTabs(this.#database.name, () => {}) : this.#tabs;
    tabs.announce();
    if (this.#isClosed) tabs.close();
  }
}

const recordOf = ({ mutation, places, adds }: Entry): Note['entries'][number] => ({
  mutation,
  places,
  ...(adds && { adds }),
});

/** The keys of notes are arrays, which sort after every other key. */
const notesRange = (): IDBKeyRange => IDBKeyRange.lowerBound([]);

type Writing = IDBPTransaction<Layout, (keyof Layout)[], 'readwrite'>;

/** What cannot be stored of an outcome must not stop the queue. Other tabs make do with less. */
function storable({ reason, written, ...outcome }: Outcome): Outcome {
  return {
    ...outcome,
    reason: obstacleIn(reason) ? describeCause(reason) : reason,
    written: obstacleIn(written) ? undefined : written,
  };
}

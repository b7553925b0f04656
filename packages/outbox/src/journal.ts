import type { KeyfoldError } from 'keyfold';
import type { State } from '../../ledger/src/index.js';
import {
  Database,
  isWorthRetrying,
  joinTabs,
  Runner,
  storageError,
  type Access,
  type Tabs,
  watchDepartures,
} from '../../storage/src/index.js';
import { BLUEPRINT, type Header, type Layout } from './format.js';
import type { Entry } from './queue.js';
import { readNews, writeNews, writeNote, type News, type Writing } from './records.js';
import type { Replica } from './replica.js';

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
    this.#database.interrupt();
    this.#database
      .transactNow((access) => writeNote(access as Writing, this.#seen, unstored))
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
    const news = await readNews(access, this.#seen);
    if (this.#resetsOwed === 0) {
      if (this.#seen && !news.isReplaced && news.header.resets > this.#seen.resets) {
        this.#replica.endings.clear();
        this.#replica.clear(this.#suspects)();
      }
      if (suspects === this.#suspects) this.#suspects = undefined;
      this.#takeIn(news);
    }
    return access.mode === 'readonly' ? undefined : this.#write(access as Writing, news.header);
  }

  #takeIn({ header, isReplaced, mutations, outcomes, notes, kept }: News): void {
    const { isLoaded } = this;
    const replica = this.#replica;
    const { queue } = replica;
    for (const entry of isReplaced ? queue.entries : []) {
      entry.revision = undefined;
      queue.dirty.delete(entry); // They are stored in the order of that set.
      queue.dirty.add(entry);
    }

    for (const record of [...mutations, ...outcomes].sort((a, b) => a?.revision - b?.revision)) {
      if (this.#resetsOwed > 0) break; // A listener has reset the store.
      if (!record?.revision) continue;
      if ('mutation' in record) {
        if (Array.isArray(record.mutation?.changes)) replica.receive(record, isLoaded);
      } else if (isLoaded) replica.follow(record, this.#base);
      else for (const { table, from, to } of record.ids ?? []) queue.pastIds.set(table, from, to);
    }
    for (const { resets = header.resets, entries } of notes) {
      const unended = entries.filter(({ mutation }) => !outcomes.some(({ key }) => key === mutation.key));
      if (resets === header.resets && this.#resetsOwed === 0)
        for (const entry of unended) replica.receive(entry, false);
    }
    for (const { revision, mutation } of kept ? queue.entries : []) {
      if (revision && !kept!.has(revision)) replica.follow({ ...mutation, result: 'confirmed' }, this.#base);
    }
    if (mutations.length + notes.length > 0 || !queue.head?.layer) this.#arrange(!isLoaded);
    this.#seen = header;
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
    const resets = this.#resetsOwed;
    const ended = [...endings.values()].filter(({ isHeld }) => !isHeld);
    const entries = [...queue.dirty];
    const [next, records] = writeNews(access, header, { resets, endings: ended, entries });

    return () => {
      this.#seen = next;
      this.#resetsOwed -= resets;
      for (const { outcome } of ended) endings.delete(outcome.key);
      entries.forEach((entry, at) => {
        entry.revision = records[at]!.revision;
        if (entry.mutation === records[at]!.mutation) queue.dirty.delete(entry);
      });
      if (resets > 0 || next.revision > header.revision) this.#announce();
    };
  }

  #announce(): void {
    // After `close` the tab's own link is gone, and the others must still hear of its last mutations.
    const tabs = this.#isClosed ? joinTabs(this.#database.name, () => {}) : this.#tabs;
    tabs.announce();
    if (this.#isClosed) tabs.close();
  }
}

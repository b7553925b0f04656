import type { Document, Extension, onLoadDocumentPayload } from '@hocuspocus/server';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { messageOf, Refusal } from '../errors.js';
import { hasEarlyChanges, idOf, STORED, type Entry, type Storage } from './storage.js';

const SAVE_DELAY_MS = 500;
const RETRY_DELAY_MS = 1000;
const REFRESH_INTERVAL_MS = 1000;
/** Shorter than the 30 s of silence after which a provider reconnects. */
const LOAD_PATIENCE_MS = 20_000;
/** Fewer than the database's pool has connections, so that loads never queue behind saves. */
const SAVES_AT_ONCE = 4;

interface OpenEntry extends Entry {
  readonly document: Document;
  /** How many changes the document has had, and how many of them are stored. */
  changes: number;
  savedChanges: number;
  /** The next save, from when it is planned until it ends. There is never a second. */
  saving?: Promise<void>;
  /** Why the last save failed, if it did. */
  failure?: string;
}

/**
 * A Hocuspocus extension that keeps open documents in step with storage. It does its own scheduling because
 * Hocuspocus does not retry a failed save, and saves no change that came from another instance, which may
 * die before saving it.
 */
export class Saving implements Extension {
  readonly #storage: Storage;
  readonly #entries = new Map<Document, OpenEntry>();
  readonly #inTurn = pLimit(SAVES_AT_ONCE);
  #isStopping = false;

  constructor(storage: Storage) {
    this.#storage = storage;
    if (storage.shared) void this.#keepRefreshing(storage.shared);
  }

  async onLoadDocument({ document }: onLoadDocumentPayload): Promise<void> {
    const { name } = document;
    const entry: OpenEntry = { id: idOf(name), name, document, changes: 0, savedChanges: 0 };
    try {
      await this.#load(entry);
    } catch (error) {
      document.destroy();
      throw error;
    }
    const noteChange = (origin: unknown): void => {
      if (origin === STORED) return;
      entry.changes++;
      this.#plan(entry, SAVE_DELAY_MS);
    };
    document.on('update', (_update, origin) => noteChange(origin));
    document.on('afterTransaction', ({ local, origin }) => {
      if (!local && hasEarlyChanges(document)) noteChange(origin);
    });
    document.on('destroy', () => this.#entries.delete(document));
    this.#entries.set(document, entry);
  }

  /** Whether a document must stay in memory: it has unsaved changes, or storage is at work on it. */
  needs(document: Document): boolean {
    const entry = this.#entries.get(document);
    return entry !== undefined && (isUnsaved(entry) || entry.saving !== undefined);
  }

  /** The documents with changes that are not stored yet. */
  get unsaved(): Entry[] {
    return [...this.#entries.values()].filter(isUnsaved);
  }

  /** Whether some document's last save failed. */
  get isFailing(): boolean {
    return [...this.#entries.values()].some(({ failure }) => failure !== undefined);
  }

  /** Resolves when each unsaved document has had one more try. Nothing may change them any more. */
  async stop(): Promise<void> {
    this.#isStopping = true;
    await Promise.all(
      [...this.#entries.values()].map(async (entry) => {
        await entry.saving;
        if (isUnsaved(entry)) await this.#inTurn(() => this.#save(entry));
      }),
    );
  }

  /** Waits out a short outage. Opening the document empty would tell its clients that there is nothing in it. */
  async #load(entry: OpenEntry): Promise<void> {
    const deadline = performance.now() + LOAD_PATIENCE_MS;
    for (;;) {
      try {
        return await this.#storage.load(entry);
      } catch (error) {
        if (error instanceof Refusal) throw error;
        if (performance.now() > deadline) {
          const message = `Could not load ${JSON.stringify(entry.name)}: ${messageOf(error)}`;
          throw new Refusal('storage-unavailable', message);
        }
      }
      await sleep(RETRY_DELAY_MS);
    }
  }

  #plan(entry: OpenEntry, delay: number): void {
    if (entry.saving || this.#isStopping) return;
    entry.saving = sleep(delay).then(async () => {
      await this.#inTurn(() => this.#save(entry));
      entry.saving = undefined;
      if (isUnsaved(entry)) this.#plan(entry, entry.failure ? RETRY_DELAY_MS : SAVE_DELAY_MS);
    });
  }

  async #save(entry: OpenEntry): Promise<void> {
    const { changes, name } = entry;
    try {
      await (isUnsaved(entry) ? this.#storage.save(entry) : this.#storage.shared?.refresh(entry));
      entry.savedChanges = changes;
      if (entry.failure) console.error(`Saved ${JSON.stringify(name)} after all.`);
      entry.failure = undefined;
    } catch (error) {
      const failure = messageOf(error);
      if (failure !== entry.failure) console.error(`Could not save ${JSON.stringify(name)}: ${failure}`);
      entry.failure = failure;
    }
  }

  /** Whatever an instance saves reaches the others this way, so they need not have heard of it sooner. */
  async #keepRefreshing(shared: NonNullable<Storage['shared']>): Promise<void> {
    while (!this.#isStopping) {
      await sleep(REFRESH_INTERVAL_MS);
      if (this.#entries.size === 0) continue;
      const entries = [...this.#entries.values()];
      // The health route and the saves report an outage. Here it only means asking again.
      const outdated = await shared.outdated(entries).catch(() => []);
      for (const entry of [...outdated, ...entries.filter(({ failure }) => failure)]) {
        if (!entry.document.isDestroyed) this.#plan(entry, 0);
      }
    }
  }
}

function isUnsaved({ changes, savedChanges }: OpenEntry): boolean {
  return changes > savedChanges;
}

import { Hocuspocus, type Document, type Extension } from '@hocuspocus/server';
import { Refusal } from './errors.js';
import { hangUp, type Visit } from './sockets.js';
import type { Saving } from './storage/saving.js';

const SWEEP_INTERVAL_MS = 1000;

/** Hocuspocus, with the rule that a name has one document in memory, which stays until it is unused and saved. */
export class Documents extends Hocuspocus {
  readonly #saving: Saving;
  /** How many clients have asked for each name and are not yet among its connections. */
  readonly #arriving = new Map<string, number>();

  constructor(saving: Saving, extensions: readonly Extension[]) {
    super({ extensions: [saving, ...extensions] });
    this.#saving = saving;
    // Hocuspocus tries to unload a document only as its last client leaves, when it may still be unsaved.
    setInterval(() => {
      for (const document of this.documents.values()) void this.unloadDocument(document);
    }, SWEEP_INTERVAL_MS).unref();
  }

  override async createDocument(...request: Parameters<Hocuspocus['createDocument']>): Promise<Document> {
    const [name, , , , visit] = request;
    this.#countArrivals(name, 1);
    try {
      return await super.createDocument(...request);
    } catch (error) {
      // A provider that is refused gives up, while one that is hung up on tries again.
      if (error instanceof Refusal && error.reason === 'storage-unavailable') {
        hangUp((visit as Visit).socket, error.reason);
      }
      throw error;
    } finally {
      setImmediate(() => this.#countArrivals(name, -1));
    }
  }

  /** Hocuspocus asks this of an object and then evicts by name, so a stale object would evict its successor. */
  override shouldUnloadDocument(document: Document): boolean {
    return (
      this.documents.get(document.name) === document &&
      !this.#arriving.has(document.name) &&
      !this.#saving.needs(document) &&
      super.shouldUnloadDocument(document)
    );
  }

  /** `Saving` schedules the saves. They merge, so the Redis extension's lock is not needed either. */
  override async storeDocumentHooks(): Promise<void> {}

  #countArrivals(name: string, change: number): void {
    const count = (this.#arriving.get(name) ?? 0) + change;
    if (count === 0) this.#arriving.delete(name);
    else this.#arriving.set(name, count);
  }
}

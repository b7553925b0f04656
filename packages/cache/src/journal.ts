import type { Key } from 'keyfold';
import { hashKey, type UnknownEntity } from 'keyfold/extend';
import { Queue } from './queue.js';

/** The latest that is known of an entity. */
export interface News {
  /** When it was written, or when the request that brought it was made. */
  readonly moment: number;
  /** `undefined` if it was removed or not found. */
  readonly entity: UnknownEntity | undefined;
}

interface Entry {
  readonly hash: unknown;
  readonly notedAt: number;
  readonly news?: News | undefined;
  readonly invalidatedAt?: number | undefined;
}

/**
 * What has happened to entities while answers are on their way, so that a slow answer can be told from a new
 * one. Moments are counted, since a clock may stand still or go back. It holds nothing once all have arrived.
 */
export class Journal {
  readonly #entries = new Queue<Entry>();
  /** The moments at which the batches under way began. */
  readonly #open = new Queue<number>();
  #moment = 0;

  /** A moment later than all before it. */
  tick(): number {
    return ++this.#moment;
  }

  /** Keeps what happens from now on, until the returned function is called. */
  open(): () => void {
    const start = this.tick();
    this.#open.push(start, start);
    return () => {
      this.#open.delete(start);
      const needed = this.#open.oldest ?? Infinity;
      for (let entry = this.#entries.oldest; entry && entry.notedAt < needed; entry = this.#entries.oldest) {
        this.#entries.delete(entry.hash);
      }
    };
  }

  note(id: Key, news: News): void {
    if (!this.newsSince(id, news.moment)) this.#update(id, { news });
  }

  noteInvalidation(id: Key): void {
    this.#update(id, { invalidatedAt: this.tick() });
  }

  /** What makes an answer to a request of this moment out of date, if anything does. */
  newsSince(id: Key, moment: number): News | undefined {
    const news = this.#entries.get(hashKey(id))?.news;
    return news && news.moment > moment ? news : undefined;
  }

  wasInvalidatedSince(id: Key, moment: number): boolean {
    return (this.#entries.get(hashKey(id))?.invalidatedAt ?? 0) > moment;
  }

  #update(id: Key, fields: Partial<Entry>): void {
    if (this.#open.size === 0) return;
    const hash = hashKey(id);
    this.#entries.push(hash, { ...this.#entries.get(hash), ...fields, hash, notedAt: this.#moment });
  }
}

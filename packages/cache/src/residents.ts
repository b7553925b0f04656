import type { Key } from 'keyfold';
import { hashKey } from 'keyfold/extend';
import { Queue } from './queue.js';

/** How many spared entities one eviction may find still in use before it stops looking at them. */
const RECHECKS = 32;

/** The ids of the entities that the loader brought into the store, which are the only ones it may evict. */
export class Residents {
  /** Least recently used first. */
  readonly #byUse = new Queue<Key>();
  /** Those found in use when their turn came. Set aside, they are not walked over by every eviction. */
  readonly #spared = new Queue<Key>();

  has(id: Key): boolean {
    const hash = hashKey(id);
    return this.#byUse.get(hash) !== undefined || this.#spared.get(hash) !== undefined;
  }

  /** Adds an entity, or makes it the most recently used. */
  use(id: Key): void {
    const hash = hashKey(id);
    this.#spared.delete(hash);
    this.#byUse.push(hash, id);
  }

  delete(id: Key): void {
    const hash = hashKey(id);
    this.#byUse.delete(hash);
    this.#spared.delete(hash);
  }

  /** Takes out and returns the least recently used beyond `maxSize`, bar those in use. O(1) amortized each. */
  takeExcess(maxSize: number, isInUse: (id: Key) => boolean): Key[] {
    const taken: Key[] = [];
    const excess = (): number => this.#byUse.size + this.#spared.size - maxSize;
    const examine = (id: Key): void => {
      this.delete(id);
      if (isInUse(id)) this.#spared.push(hashKey(id), id);
      else taken.push(id);
    };

    // The spared are the oldest of all, so they go first once released. They take turns to be looked at.
    let misses = Math.min(this.#spared.size, RECHECKS);
    while (misses > 0 && excess() > 0 && this.#spared.size > 0) {
      const count = taken.length;
      examine(this.#spared.oldest!);
      if (taken.length === count) misses--;
    }
    // The latest stays even if all the others are in use, or nothing new could ever be cached.
    while (excess() > 0 && this.#byUse.size > Math.min(maxSize, 1)) examine(this.#byUse.oldest!);
    return taken;
  }
}

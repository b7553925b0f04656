import type { Key } from 'keyfold';
import { EntityMap } from '../../ledger/src/index.js';
import type { Unsaved } from './unsaved.js';

/** Which life of each id a store has. Most are 0, and take no room. */
export class Lives {
  readonly #lives = new EntityMap<number>();

  /** Until a database has been read, only the store's own adds are known. */
  constructor(readonly isComplete: boolean) {}

  get(table: string, id: Key): number | undefined {
    return this.#lives.get(table, id) ?? (this.isComplete ? 0 : undefined);
  }

  follow({ table, id, entity, life }: Unsaved): void {
    this.set(table, id, entity === undefined ? 0 : life);
  }

  set(table: string, id: Key, life: number): void {
    if (life === 0) this.#lives.delete(table, id);
    else this.#lives.set(table, id, life);
  }
}

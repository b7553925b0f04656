import type { Key } from 'keyfold';
import { hashKey } from 'keyfold/extend';
import type { Entry, KeptChange, State } from '../../ledger/src/index.js';
import { sequenceOf } from '../../ledger/src/placement/place.js';
import type { Saved } from './format.js';
import { Order } from './order.js';
import { overlay } from './overlay.js';
import type { Unsaved } from './unsaved.js';

/** The order of every table. It has none until the first load, since a place is chosen among the saved entities. */
export class Orders {
  readonly #orders = new Map<string, Order>();

  get isLoaded(): boolean {
    return this.#orders.size > 0;
  }

  /** How many entities each table will have once everything is saved. */
  get sizes(): [string, number][] {
    return [...this.#orders].map(([table, order]) => [table, order.size]);
  }

  of(table: string): Order | undefined {
    return this.#orders.get(table);
  }

  /**
   * Takes a table as it was read. Gives its entries with the unsaved changes made, in order, and those of them
   * that were shifted to make room. `shown` gives the ids as the store has them.
   */
  load(
    table: string,
    saved: readonly Saved[],
    changes: readonly Unsaved[],
    shown: () => readonly Key[],
  ): { entries: readonly Entry[]; shifted: Entry[] } {
    const order = new Order();
    this.#orders.set(table, order);
    for (const { id, position } of saved) order.set(id, position);
    if (changes.length === 0) return { entries: saved, shifted: [] };
    for (const { id, entity } of changes) if (entity === undefined) order.delete(id);

    const { entries, unplaced } = overlay(saved, changes, shown());
    const idsBetween = (start: number, end: number): Key[] => entries.slice(start, end).map(({ id }) => id);
    const hashes = new Set(
      order.place({ size: entries.length, idsBetween }, unplaced).map((id) => hashKey(id)),
    );
    return { entries, shifted: hashes.size === 0 ? [] : entries.filter(({ id }) => hashes.has(hashKey(id))) };
  }

  /** Follows a commit that led to `state`. Returns the entities that were shifted to make room. */
  follow(state: State, changes: readonly KeptChange[]): { table: string; id: Key }[] {
    const unplaced = new Map<string, number[]>();
    for (const { table, id, before, after, moved, isAside } of changes) {
      const order = this.#orders.get(table);
      if (after === undefined) {
        order?.delete(id);
      } else if (isAside) {
        if (!order?.get(id)) order?.append(id);
      } else if (order && (before === undefined || moved)) {
        if (!unplaced.has(table)) unplaced.set(table, []);
        unplaced.get(table)!.push(state[table]!.indexOf(id));
      }
    }
    return [...unplaced].flatMap(([table, indexes]) => {
      const shifted = this.#orders.get(table)!.place(sequenceOf(state[table]!), indexes);
      return shifted.map((id) => ({ table, id }));
    });
  }

  /** Whether a change leaves its entity as it was, and where its row already says. */
  isIdle(state: State, { table, id, before, after, moved }: KeptChange): boolean {
    const [order, shown] = [this.#orders.get(table), state[table]!];
    return before === after && (!moved || !order || order.fits(sequenceOf(shown), shown.indexOf(id)));
  }
}

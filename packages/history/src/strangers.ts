import type { Event, Ledger } from '../../ledger/src/index.js';

/**
 * The entities that another tab or device added, and when. An id may be used again after a removal, and undoing
 * the add of its first entity must not delete the second. The mark passes from each version to the next.
 */
export class Strangers {
  /** How many times entities have come from elsewhere. */
  time = 0;
  readonly #arrivals = new WeakMap<object, number>();

  hear({ kind, commit, changes, aside }: Event, ledger: Ledger): void {
    if (this.time > 0) {
      for (const { before, after } of commit.changes) this.#mark(after, this.#timeOf(before));
      for (const { table, id, before } of aside) {
        this.#mark(
          ledger.entityOf(table, id),
          this.#timeOf(before?.entity ?? commit.previous[table]!.get(id)),
        );
      }
    }
    if (kind !== 'merge' && kind !== 'reload') return;
    this.time++;
    for (const { table, id, before } of changes) {
      if (before === undefined) this.#mark(ledger.entityOf(table, id), this.time);
    }
  }

  cameAfter(entity: unknown, time: number): boolean {
    return (this.#timeOf(entity) ?? 0) > time;
  }

  #timeOf(entity: unknown): number | undefined {
    return this.#arrivals.get(entity as object);
  }

  #mark(entity: unknown, time: number | undefined): void {
    if (time !== undefined && entity === Object(entity)) this.#arrivals.set(entity as object, time);
  }
}

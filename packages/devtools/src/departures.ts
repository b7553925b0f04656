import { EntityMap, type Aside, type Event, type Ledger } from '../../ledger/src/index.js';
import type { AnyCommit } from './reading.js';

/** How many evictions to remember, of entities that the store itself lets go. */
const LET_GO_LIMIT = 200;

/** Which entities left the store without being deleted. A commit shows only that they left. */
export class Departures {
  readonly #ledger: Ledger;
  /** By the snapshot that they are missing from. */
  readonly #reasons = new WeakMap<object, EntityMap<Aside['reason']>>();
  #letGo: Aside[] = [];

  constructor(ledger: Ledger) {
    this.#ledger = ledger;
  }

  hear({ kind, commit, changes, aside }: Event): void {
    if (kind === 'reset') this.#letGo = [];
    if (kind !== 'fetch' && aside.length === 0) return;
    const reasons = new EntityMap<Aside['reason']>();
    for (const { table, id, after } of aside) if (after) reasons.set(table, id, after.reason);
    if (kind === 'fetch') {
      const deleted = new EntityMap<true>();
      for (const { table, id } of changes) deleted.set(table, id, true);
      for (const { table, id, before, after } of commit.changes) {
        if (after || reasons.has(table, id) || deleted.has(table, id)) continue;
        this.#letGo.push({ table, id, entity: before, reason: reasons.set(table, id, 'evicted') });
      }
      this.#letGo = this.#letGo.slice(-LET_GO_LIMIT);
    }
    if (commit.state !== commit.previous) this.#reasons.set(this.#ledger.store.getState(), reasons);
  }

  /** Why a commit took an entity out of the store. */
  reasonFor({ state }: AnyCommit, { table, id }: Pick<Aside, 'table' | 'id'>): Aside['reason'] | 'removed' {
    return this.#reasons.get(state)?.get(table, id) ?? 'removed';
  }

  /** What a table lacks now: the held first, and then the evicted. */
  missingFrom(table: string): Aside[] {
    const missing = new EntityMap<Aside>();
    for (const aside of [...this.#letGo, ...this.#ledger.asideIn(table)]) {
      if (aside.table === table && !this.#ledger.state[table]!.has(aside.id))
        missing.set(table, aside.id, aside);
    }
    const all = missing.values();
    return ['held', 'evicted'].flatMap((reason) => all.filter((aside) => aside.reason === reason));
  }
}

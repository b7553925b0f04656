// An application may sign out by ending a source and emptying the store. That must not reach the source,
// though the edits and removals made before it starts again otherwise do. In doubt it is a sign-out, which loses nothing.
import type { Key } from 'keyfold';
import { deepEqual } from 'keyfold/extend';
import { EntityMap } from './entity-map.js';
import type { Ledger } from './ledger.js';
import type { Event } from './types.js';

/** What happens to a store between the end of a source and its next start, beyond what the net changes show. */
export class Interlude {
  /** The tables that were cleared, as at a sign-out. */
  readonly cleared = new Set<string>();
  /** The entities that were added and are still kept. One that `rekey` made has the id that it first had. */
  readonly added = new EntityMap<{ readonly table: string; readonly firstId: Key | undefined }>();
  /** A loop removes one entity after another within a task. A person who deletes their last notes takes a task for each. */
  readonly #lostInTask = new Map<string, number>();
  readonly #ledger: Ledger;
  readonly #isShared: (table: string, id: Key) => boolean;

  /** `isShared` says whether the source has the entity that the store has under an id. */
  constructor(ledger: Ledger, isShared: (table: string, id: Key) => boolean) {
    this.#ledger = ledger;
    this.#isShared = isShared;
  }

  /** Takes in the next event, and returns the tables that it cleared. */
  follow(event: Event): string[] {
    const isWrite = event.kind === 'edit' || event.kind === 'merge';
    const cleared = isWrite ? this.#clearedIn(event) : [];
    for (const table of cleared) this.cleared.add(table);

    const firstIds = event.changes.map(({ table, formerId }) =>
      formerId === undefined ? formerId : (this.added.get(table, formerId)?.firstId ?? formerId),
    );
    for (const [at, { table, id, before, after }] of event.changes.entries()) {
      if (after === undefined || cleared.includes(table)) this.added.delete(table, id);
      else if (before === undefined && event.kind === 'edit')
        this.added.set(table, id, { table, firstId: firstIds[at] });
    }
    return cleared;
  }

  /** Tells the removals that are to reach the source. After a sign-out only a `rekey`'s do, or its entity would be there twice. */
  removalsToKeep(): (table: string, id: Key) => boolean {
    const rekeyed = new EntityMap<true>();
    for (const { table, firstId } of this.added.values())
      if (firstId !== undefined) rekeyed.set(table, firstId, true);
    return (table, id) => this.cleared.size === 0 || rekeyed.has(table, id);
  }

  /**
   * The tables that a commit left without any of their entities, or put back to `initial`. Removing one entity is
   * not that, nor is a cascade or a `rekey`.
   */
  #clearedIn({ commit, changes, cleared }: Event): string[] {
    const [ledger, lost] = [this.#ledger, this.#lostInTask];
    const removed = new Map<string, number>();
    for (const { table, after } of commit.changes) count(removed, table, after ? 0 : 1);
    const rekeyed = new EntityMap<true>();
    for (const { table, formerId } of changes) if (formerId !== undefined) rekeyed.set(table, formerId, true);
    for (const { table, id, after } of changes) {
      if (after !== undefined) continue;
      if (rekeyed.has(table, id)) count(removed, table, -1);
      else if (this.#isShared(table, id)) {
        if (lost.size === 0) setTimeout(() => lost.clear());
        count(lost, table, 1);
      }
    }

    const isAsAtFirst = (table: string): boolean => {
      const [now, first] = [commit.state[table]!, ledger.initial[table]!];
      return now.size === first.size && deepEqual(now.toArray(), first.toArray());
    };
    const isEmptied = (table: string): boolean =>
      (removed.get(table)! > 0 && removed.get(table) === commit.previous[table]!.size) || isAsAtFirst(table);
    const isCascade = (table: string): boolean =>
      ledger.tables.get(table)!.indexes.some(({ options: { references, onDelete } }) => {
        return onDelete === 'cascade' && references !== table && removed.get(references!)! > 0;
      });

    const tables = [...removed.keys()].filter(
      (table) => isEmptied(table) && (cleared.includes(table) || (lost.get(table)! > 1 && !isCascade(table))),
    );
    for (const table of tables) lost.delete(table);
    return tables;
  }
}

function count(counts: Map<string, number>, table: string, amount: number): void {
  counts.set(table, (counts.get(table) ?? 0) + amount);
}

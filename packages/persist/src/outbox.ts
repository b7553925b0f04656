import type { Key, KeyfoldError } from 'keyfold';
import { hashKey } from 'keyfold/extend';
import { merge } from './merge.js';
import { storageFault } from './storable.js';

/** The net change to one entity that the database has yet to get. */
export interface Unsaved {
  readonly table: string;
  readonly id: Key;
  /** What was edited, so that the edit can be made again on a newer row. `undefined` for an add. */
  readonly base: unknown;
  /** `undefined` for a removal. */
  readonly entity: unknown;
  /** Whether this tab chose its place in table order. */
  readonly placed: boolean;
}

/** Changes that must be saved together: those of one commit, joined with any commit that shares an entity. */
interface Group {
  joined?: Group;
}

type Filed = Unsaved & { readonly group: Group };

/** What is still to be saved. It keeps one change per entity, however often that is written. */
export class Outbox {
  readonly #tables = new Map<string, Map<unknown, Filed>>();

  get isEmpty(): boolean {
    return [...this.#tables.values()].every((changes) => changes.size === 0);
  }

  get(table: string, id: Key): Unsaved | undefined {
    return this.#changesTo(table).get(hashKey(id));
  }

  /** A copy of the changes to one table. */
  list(table: string): Unsaved[] {
    return [...this.#changesTo(table).values()];
  }

  /** Adds changes that are to be saved together or not at all. */
  add(changes: Iterable<Unsaved>): void {
    const group: Group = {};
    for (const { table, id, base, entity, placed } of changes) {
      const earlier = this.#changesTo(table).get(hashKey(id));
      if (earlier && rootOf(earlier.group) !== group) rootOf(earlier.group).joined = group;
      this.#put({
        table,
        id,
        base: earlier && base !== undefined ? earlier.base : base,
        entity,
        placed: placed || Boolean(earlier?.placed),
        group,
      });
    }
  }

  /**
   * Makes the change to an entity, if there is one, again on what the database now has, and returns it. An add
   * or a removal stands as it is. An edit is merged, or dropped if the entity has been removed.
   */
  rebase(table: string, id: Key, saved: unknown): Unsaved | undefined {
    const change = this.#changesTo(table).get(hashKey(id));
    if (change?.base === undefined || change.entity === undefined) return change;
    if (saved === undefined) {
      this.#changesTo(table).delete(hashKey(id));
      return undefined;
    }
    return this.#put({ ...change, base: saved, entity: merge(change.base, change.entity, saved) });
  }

  /** The changes that can be saved now, and why the first of any others cannot. They stay until `confirm`. */
  collect(): { changes: Unsaved[]; fault: KeyfoldError | undefined } {
    const all = [...this.#tables.values()].flatMap((changes) => [...changes.values()]);
    const blocked = new Set<Group>();
    let fault: KeyfoldError | undefined;
    for (const { table, id, entity, group } of all) {
      if (fault && blocked.has(rootOf(group))) continue;
      const found = storageFault(table, id, entity);
      if (found) blocked.add(rootOf(group));
      fault ??= found;
    }
    return { changes: fault ? all.filter(({ group }) => !blocked.has(rootOf(group))) : all, fault };
  }

  /** Forgets changes that are on disk. What was written on top of them meanwhile stays. */
  confirm(saved: readonly Unsaved[]): void {
    for (const change of saved) {
      const changes = this.#changesTo(change.table);
      const latest = changes.get(hashKey(change.id))!;
      if (latest === change) changes.delete(hashKey(change.id));
      else this.#put({ ...latest, base: change.entity });
    }
  }

  #put(change: Filed): Filed {
    this.#changesTo(change.table).set(hashKey(change.id), change);
    return change;
  }

  #changesTo(table: string): Map<unknown, Filed> {
    if (!this.#tables.has(table)) this.#tables.set(table, new Map());
    return this.#tables.get(table)!;
  }
}

/** Follows the joins to their end, halving the path for next time. */
function rootOf(group: Group): Group {
  while (group.joined) group = group.joined = group.joined.joined ?? group.joined;
  return group;
}

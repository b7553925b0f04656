import type { Key } from 'keyfold';
import { EntityMap } from '../../ledger/src/index.js';
import type { Saved } from './format.js';
import { combine, rebase, remainder, type Unsaved } from './unsaved.js';

/** Changes that must be saved together: those of one commit, joined with any commit that shares an entity. */
interface Group {
  joined?: Group;
}

/** A change in the backlog. */
export interface Filed {
  readonly change: Unsaved;
  readonly group: Group;
  /** The backlog's `serial` when it was last written to. */
  readonly serial: number;
}

/** What is still to be saved. It keeps one change per entity, however often that is written. */
export class Backlog {
  readonly #filed = new EntityMap<Filed>();
  #serial = 0;

  get isEmpty(): boolean {
    return this.#filed.size === 0;
  }

  /** Counts the calls of `add`. */
  get serial(): number {
    return this.#serial;
  }

  get(table: string, id: Key): Unsaved | undefined {
    return this.#filed.get(table, id)?.change;
  }

  /** A copy of the changes to one table. */
  list(table: string): Unsaved[] {
    return this.#filed.valuesIn(table).map(({ change }) => change);
  }

  /** Adds changes that are to be saved together or not at all. */
  add(changes: Iterable<Unsaved>): void {
    const group: Group = {};
    const serial = ++this.#serial;
    for (const change of changes) {
      const earlier = this.#filed.get(change.table, change.id);
      if (earlier && rootOf(earlier.group) !== group) rootOf(earlier.group).joined = group;
      this.#put({ change: earlier ? combine(earlier.change, change) : change, group, serial });
    }
  }

  /** Puts another change in the place of the one to its entity. */
  replace(change: Unsaved): void {
    this.#put({ ...this.#filed.get(change.table, change.id)!, change });
  }

  /** Makes the change to an entity, if there is one, again on what the database now has, and returns it. */
  rebase(table: string, id: Key, saved: Saved | undefined): Unsaved | undefined {
    const unsaved = this.get(table, id);
    const change = unsaved && rebase(unsaved, saved);
    if (change) this.replace(change);
    else this.#filed.delete(table, id);
    return change;
  }

  /** Everything, in the groups that must be saved whole. It stays until `confirm`. */
  groups(): Filed[][] {
    const groups = new Map<Group, Filed[]>();
    for (const filed of this.#filed.values()) {
      const root = rootOf(filed.group);
      const members = groups.get(root);
      if (members) members.push(filed);
      else groups.set(root, [filed]);
    }
    return [...groups.values()];
  }

  /** Forgets changes that are on disk. What was written on top of them meanwhile stays. */
  confirm(sent: readonly Filed[]): void {
    for (const { change, serial } of sent) {
      const latest = this.#filed.get(change.table, change.id);
      if (latest && latest.serial > serial) this.replace(remainder(latest.change, change));
      else this.#filed.delete(change.table, change.id);
    }
  }

  #put(filed: Filed): void {
    this.#filed.set(filed.change.table, filed.change.id, filed);
  }
}

/** Follows the joins to their end, halving the path for next time. */
function rootOf(group: Group): Group {
  while (group.joined) group = group.joined = group.joined.joined ?? group.joined;
  return group;
}

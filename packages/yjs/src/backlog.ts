import {
  EntityMap,
  Interlude,
  ledgerOf,
  merge,
  type Event,
  type KeptChange,
  type Ledger,
} from '../../ledger/src/index.js';
import type { Life } from './lives.js';

/** How many changes a document had from each client. A later document that has as many descends from it. */
export type Basis = ReadonlyMap<number, number>;

/** The net change to one entity that no document has had. */
export interface Unsent extends KeptChange {
  /** The lives that it was made to. */
  readonly lives: readonly Life[];
  /** The document that it waits for. Without one it is for the bound document, which cannot hold it yet. */
  readonly basis?: Basis | undefined;
}

const backlogs = new WeakMap<object, Backlog>();

/** The one backlog of a store. */
export function backlogOf(store: object): Backlog {
  if (!backlogs.has(store)) backlogs.set(store, new Backlog(ledgerOf(store)));
  return backlogs.get(store)!;
}

/** The work that a store owes a document. It outlives each binding, and collects the edits made between two. */
export class Backlog {
  readonly unsent = new EntityMap<Unsent>();
  /** The lives of the entities that this store removed, for an undo to resume. */
  readonly ended = new WeakMap<object, readonly Life[]>();
  /** Whether the store was emptied between bindings, so that what it lacks is not what a user removed. */
  wasCleared = false;

  readonly #ledger: Ledger;
  readonly #bases = new Set<Basis>();
  #stopFollowing: (() => void) | undefined;

  constructor(ledger: Ledger) {
    this.#ledger = ledger;
  }

  /** The documents that some change is waiting for. */
  get bases(): Basis[] {
    return [...this.#bases];
  }

  /** Folds a change into what is owed for its entity, which had `lives` when the first such change was made. */
  add(change: KeptChange, lives: readonly Life[], basis?: Basis): Unsent {
    const earlier = this.unsent.get(change.table, change.id);
    const net = earlier ? { ...earlier, ...followedBy(earlier, change) } : { ...change, lives, basis };
    return this.unsent.set(change.table, change.id, net);
  }

  /** Gives the changes that were waiting for a document, and forgets them. */
  take(basis: Basis): Unsent[] {
    const due = this.unsent.values().filter((change) => change.basis === basis);
    for (const { table, id } of due) this.unsent.delete(table, id);
    this.#bases.delete(basis);
    return due;
  }

  /**
   * Begins to collect the user's edits for the document that a binding has left. `shown` is what it gave the store,
   * and `gone` the ids that it had seen removed.
   */
  collect(basis: Basis, shown: EntityMap<readonly Life[]>, gone: EntityMap<true>): void {
    this.#bases.add(basis);
    for (const change of this.unsent.values()) {
      if (!change.basis) this.unsent.set(change.table, change.id, { ...change, basis });
    }
    const interlude = new Interlude(
      this.#ledger,
      (table, id) => shown.has(table, id) && !isEnded(this.unsent.get(table, id)),
    );
    const stop = this.#ledger.follow((event) => {
      if (event.kind === 'reset') return this.reset();
      const cleared = interlude.follow(event);
      this.wasCleared ||= cleared.length > 0;
      if (cleared.length > 0) return this.#forget(({ table }) => cleared.includes(table));

      for (const change of event.changes) {
        const { table, id } = change;
        // What is put back after a sign-out is the application's defaults, and must not replace the user's data.
        if (interlude.cleared.has(table) && (shown.has(table, id) || this.#ledger.initial[table]!.has(id)))
          continue;
        const lives = shown.get(table, id) ?? [];
        // An offer never brings back what was removed, but an answer that was asked for since then does.
        const isBack = event.kind === 'fetch' && gone.has(table, id);
        if (isBack || this.#isOwed(event, change, lives)) this.#note(event, change, lives, basis);
      }
    });
    this.#stopFollowing = () => {
      stop();
      const isToKeep = interlude.removalsToKeep();
      this.#forget(({ table, id, after }) => after === undefined && !isToKeep(table, id));
    };
  }

  /** Stops collecting, as a binding has begun. */
  stopCollecting(): void {
    this.#stopFollowing?.();
    this.#stopFollowing = undefined;
  }

  /** Forgets everything. */
  reset(): void {
    this.stopCollecting();
    this.unsent.clear();
    this.#bases.clear();
    this.wasCleared = false;
  }

  /** Rows and answers are left for the next binding to offer, and so are edits to entities that came as either. */
  #isOwed({ kind }: Event, { table, id, before, after }: KeptChange, lives: readonly Life[]): boolean {
    if (kind === 'reload' || kind === 'verdict' || (kind === 'fetch' && after !== undefined)) return false;
    return before === undefined || lives.length > 0 || this.unsent.has(table, id);
  }

  #note({ kind }: Event, change: KeptChange, lives: readonly Life[], basis: Basis): void {
    const removed = this.unsent.get(change.table, change.id);
    const isUndone =
      kind === 'amend' && removed && removed.after === undefined && removed.before !== undefined;
    if (!isUndone) return void this.add(change, lives, basis);
    // The document never hears of the removal, so the edits that others make meanwhile are kept.
    this.unsent.set(change.table, change.id, { ...removed, after: change.after });
  }

  #forget(test: (change: Unsent) => boolean): void {
    for (const { table, id } of this.unsent.values().filter(test)) this.unsent.delete(table, id);
  }
}

/** Whether a change leaves nothing of the entity that the document has. */
function isEnded(change: KeptChange | undefined): boolean {
  return change !== undefined && (change.before === undefined || change.after === undefined);
}

/** The net effect of two changes. The store may have taken in other devices' edits between them, which are not ours. */
function followedBy(first: KeptChange, second: KeptChange): Omit<KeptChange, 'table' | 'id'> {
  const facts = { moved: first.moved || second.moved, isAside: second.isAside, copy: second.copy };
  if (second.before === undefined || first.before === undefined) {
    return { ...facts, before: undefined, after: second.after };
  }
  if (first.after === undefined) return { ...facts, before: second.before, after: second.after };
  const without = merge(first.after, first.before, second.before);
  const withFirst = merge(first.before, first.after, second.before);
  return {
    ...facts,
    before: without,
    after: second.after === undefined ? undefined : merge(second.before, second.after, withFirst),
  };
}

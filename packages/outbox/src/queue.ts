import type { Key, Pending } from 'keyfold';
import type { Inspector, UnknownTables } from 'keyfold/extend';
import { Aliases, EntityMap, type NewId, type State } from '../../ledger/src/index.js';
import { mentionedBy, Rebase, renamed, type TableInfos } from './changes.js';
import type { AnyChange, Place } from './format.js';
import type { Mutation, Settlement } from './types.js';

export type AnyMutation = Mutation<UnknownTables>;

/** A mutation in one tab's queue. */
export interface Entry {
  mutation: AnyMutation;
  readonly places: readonly Place[];
  /** The positions of the changes that were made as adds, once a rebase has turned one into an edit. */
  adds?: readonly number[] | undefined;
  /** Its place on disk, once it is there. */
  revision?: number | undefined;
  /** Higher for each entry behind it in this tab. */
  turn?: number;
  /** The optimistic write that shows it. */
  layer?: Pending<UnknownTables> | undefined;
  /** The confirmed state when this tab learnt of it. */
  readonly base: State;
  /** Whether it came from a tab that was open beside this one. */
  isForeign?: boolean;
  /** Only in the tab that made it. */
  readonly onSettled?: (result: Settlement) => void;
}

/** The order in which entries will be sent: as on disk, and then those that are not there yet. */
const byTurn = (a: Entry, b: Entry): number => +!a.revision - +!b.revision || a.turn! - b.turn!;

/** The mutations in order, indexed by the entities that they mention. It knows nothing of store, disk or server. */
export class Queue {
  /** The entries that are new or rewritten since they were last stored. */
  readonly dirty = new Set<Entry>();
  readonly aliases: Aliases;
  /** The ids that were given before this tab opened. Only `idOf` follows them, since a counter may restart. */
  readonly pastIds = new EntityMap<Key>();

  readonly #tables: TableInfos;
  readonly #entries = new Map<string, Entry>();
  readonly #mentions = new EntityMap<Set<Entry>>();
  readonly #writers = new EntityMap<Set<Entry>>();
  #turns = 0;
  #pending: readonly AnyMutation[] | undefined;

  constructor({ store, tables }: Inspector) {
    this.#tables = tables;
    this.aliases = new Aliases(store);
  }

  get head(): Entry | undefined {
    return this.#entries.values().next().value;
  }

  get entries(): Entry[] {
    return [...this.#entries.values()];
  }

  get pending(): readonly AnyMutation[] {
    return (this.#pending ??= Object.freeze(this.entries.map(({ mutation }) => mutation)));
  }

  get(key: string): Entry | undefined {
    return this.#entries.get(key);
  }

  isPending(table: string, id: Key): boolean {
    return this.#writers.has(table, id);
  }

  idOf(table: string, id: Key): Key {
    return this.aliases.idOf(table, this.pastIds.get(table, id) ?? id);
  }

  /** An entity was added under an id, which from now on means that entity and no earlier one. */
  reclaim(table: string, id: Key): void {
    this.pastIds.delete(table, id);
    this.aliases.forget(table, id);
  }

  /** Puts a new entry last. `unheard` are the ids that its tab did not know to be replaced. */
  add(entry: Entry, unheard?: Aliases): void {
    const given = entry.mutation.changes;
    const changes = unheard?.count ? renamed(this.#tables, unheard, given) : given;
    for (const { table, id, before } of changes) if (!before) this.reclaim(table, id);
    if (!entry.revision || changes !== given) this.dirty.add(entry);
    this.moveLast(entry);
    this.#file(entry, changes);
    this.#rewrite(entry, renamed(this.#tables, this.aliases, changes));
  }

  moveLast(entry: Entry): void {
    entry.turn = this.#turns++;
    this.#entries.delete(entry.mutation.key);
    this.#entries.set(entry.mutation.key, entry);
    this.#pending = undefined;
  }

  remove(entry: Entry): void {
    this.#entries.delete(entry.mutation.key);
    this.dirty.delete(entry);
    this.#unfile(entry);
  }

  /**
   * Removes an entry that the server has, if it is here, and rewrites those that mention its temporary ids. Two tabs
   * may each put back one entity, so a second add becomes an edit. The rebase is for entries that are yet to arrive.
   */
  confirm(entry: Entry, ids: readonly NewId[]): Rebase {
    this.remove(entry);
    this.aliases.add(ids);
    for (const other of new Set(
      ids.flatMap(({ table, from }) => [...(this.#mentions.get(table, from) ?? [])]),
    )) {
      this.#rewrite(other, renamed(this.#tables, this.aliases, other.mutation.changes));
    }

    const added = [
      ...ids.map(({ table, to }) => ({ table, id: to, after: undefined })),
      ...renamed(this.#tables, this.aliases, entry.mutation.changes).filter(({ before }) => !before),
    ];
    const writers = new Set(added.flatMap(({ table, id }) => [...(this.#writers.get(table, id) ?? [])]));
    return this.#rebase(writers, (rebase) => {
      for (const { table, id, after } of added) rebase.keep(table, id, after);
    });
  }

  /** Removes an entry and those that need what it added. The rebase is for entries that are yet to arrive. */
  drop(entry: Entry): [dropped: Entry[], Rebase] {
    const { changes } = entry.mutation;
    const isAlone = changes.every(({ table, id }) => this.#mentions.get(table, id)!.size === 1);
    const later = isAlone ? [] : this.entries.filter((other) => byTurn(entry, other) < 0);
    this.remove(entry);
    const rebase = this.#rebase(later, (each) => each.retract(changes));
    return [[entry, ...later.filter(({ mutation }) => !this.get(mutation.key))], rebase];
  }

  /** Rebases an entry, or else removes it. */
  survives(entry: Entry, rebase: Rebase): boolean {
    const given = entry.mutation.changes;
    const changes = rebase.apply(given, entry.adds);
    if (changes?.some(({ before }, at) => before && !given[at]!.before))
      entry.adds ??= given.flatMap(({ before }, at) => (before ? [] : at));
    if (changes) this.#rewrite(entry, renamed(this.#tables, this.aliases, changes));
    else this.remove(entry);
    return !!changes;
  }

  forgetIds(): void {
    this.aliases.clear();
    this.pastIds.clear();
  }

  /**
   * Rebases entries, and gives a rebase for those that other tabs have stored meanwhile. They go ahead of the
   * entries that are not stored yet, so what those add or remove must not count for them.
   */
  #rebase(entries: Iterable<Entry>, start: (rebase: Rebase) => void): Rebase {
    const [own, arrivals] = [new Rebase(this.#tables), new Rebase(this.#tables)];
    [own, arrivals].forEach(start);
    for (const entry of [...entries].sort(byTurn)) {
      const { changes } = entry.mutation;
      const survives = this.survives(entry, own);
      if (entry.revision) arrivals.apply(changes, entry.adds);
      else if (!survives) arrivals.retract(changes.filter(({ before }) => !before));
    }
    return arrivals;
  }

  #rewrite(entry: Entry, changes: readonly AnyChange[]): void {
    if (changes === entry.mutation.changes) return;
    this.#unfile(entry);
    this.#file(entry, changes);
    this.dirty.add(entry);
  }

  #file(entry: Entry, changes: readonly AnyChange[]): void {
    changes.forEach(Object.freeze);
    entry.mutation = Object.freeze({ ...entry.mutation, changes: Object.freeze(changes) });
    this.#eachList(entry, (lists, table, id) =>
      lists.set(table, id, (lists.get(table, id) ?? new Set()).add(entry)),
    );
  }

  #unfile(entry: Entry): void {
    this.#eachList(entry, (lists, table, id) => {
      const list = lists.get(table, id);
      if (list?.delete(entry) && list.size === 0) lists.delete(table, id);
    });
  }

  #eachList(
    { mutation }: Entry,
    visit: (lists: EntityMap<Set<Entry>>, table: string, id: Key) => void,
  ): void {
    for (const { table, id } of mutation.changes) visit(this.#writers, table, id);
    for (const [table, id] of mentionedBy(this.#tables, mutation.changes)) visit(this.#mentions, table, id);
    this.#pending = undefined;
  }
}

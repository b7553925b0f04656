import type { Key } from 'keyfold';
import { hashKey, type TableInfo } from 'keyfold/extend';
import { attach, EntityMap, ledgerOf } from '../../ledger/src/index.js';
import type { Bookmark, Entry, Event, Ledger, Link, Source, State, Touched } from '../../ledger/src/index.js';
import { Backlog } from './backlog.js';
import type { Saved, Update } from './format.js';
import { Lives } from './lives.js';
import { Orders } from './orders.js';
import { comparePositions, type Position } from './position.js';
import type { Logged } from './read.js';
import { isSeed, toUnsaved, type Unsaved } from './unsaved.js';

/** What a replica needs of its owner. The first two are called in the middle of a commit. */
export interface ReplicaOwner extends Pick<Source, 'onConflicts'> {
  /** There is something new to save. */
  onUnsaved(): void;
  /** The store was reset: here, or in another tab as another source has found. */
  onReset(isOwn: boolean): void;
  flush(): Promise<void>;
}

/**
 * One tab's view of the database: the rows as last read, with its unsaved changes on top. It takes the store's
 * events and the database's rows, and knows nothing of IndexedDB. Every method is synchronous.
 */
export class Replica {
  readonly tables: ReadonlyMap<string, TableInfo>;
  readonly link: Link;
  backlog = new Backlog();
  orders = new Orders();
  /** It stops changing at `detach`, since it describes the store. */
  lives: Lives;
  /** Whether it has offered the store's entities to a new database. */
  hasSeeded = false;

  readonly #ledger: Ledger;
  readonly #owner: ReplicaOwner;
  /** What `catchUp` is handing to the ledger. */
  readonly #arrived = new EntityMap<Entry>();
  /** What was kept at `detach`. */
  #final: { readonly state: State; readonly entries: Map<string, Entry[]> } | undefined;

  constructor(store: object, lives: Lives, owner: ReplicaOwner) {
    this.#ledger = ledgerOf(store);
    this.#owner = owner;
    this.tables = this.#ledger.tables;
    this.lives = lives;
    this.link = attach(store, {
      origin: 'persist',
      kind: 'reload',
      read: (table, id) => this.#entryFor(table, id),
      compare: (table, a, b) => this.orders.of(table)?.compare(a, b) ?? 0,
      positionOf: (table, id) => this.orders.of(table)?.get(id),
      write: (event) => (event.kind === 'reset' ? this.#startAfresh(event) : this.#record(event)),
      onConflicts: owner.onConflicts,
      flush: owner.flush,
    });
  }

  get isDetached(): boolean {
    return this.#final !== undefined;
  }

  /** Whether the store started, or was last reset, with any entity. */
  get hasInitial(): boolean {
    return [...this.tables.keys()].some((table) => this.#ledger.initial[table]!.size > 0);
  }

  /** Takes note that the database never had the store's `initial`, since a reset emptied it. */
  noteUnseeded(): void {
    if (!this.#final) this.#ledger.books.isUnseeded = true;
  }

  /** Adds changes that the store has made, to be saved together. */
  add(changes: readonly Unsaved[]): void {
    for (const change of changes) this.lives.follow(change);
    this.backlog.add(changes);
  }

  /**
   * Takes the whole database, and makes the store show it with the unsaved changes on top. `everSaved` is every
   * entity that the database has had, by which an edit to a seed tells that it was not removed but never saved.
   */
  load(database: ReadonlyMap<string, readonly Saved[]>, everSaved?: Logged): void {
    for (const table of this.tables.keys()) {
      const stale = this.backlog.list(table);
      if (stale.length === 0) continue;
      const rows = new Map(database.get(table)?.map((saved) => [hashKey(saved.id), saved]));
      for (const change of stale) {
        const isOnlyHere = everSaved && !everSaved.has(table, change.id) && change.entity && !isSeed(change);
        if (isOnlyHere) this.backlog.replace({ ...change, isNew: true });
        this.backlog.rebase(table, change.id, rows.get(hashKey(change.id)));
      }
    }
    this.#show(database);
  }

  /** Takes all that the store keeps as the contents of a new database. */
  seed(): void {
    const database = new Map<string, Saved[]>();
    for (const table of this.tables.keys()) {
      const entries = this.#final ? (this.#final.entries.get(table) ?? []) : this.#ledger.entries(table);
      const rows = entries.map(({ id, value, copy }, index): Saved => {
        const life = this.lives.get(table, id) ?? 0;
        // As an edit that changes nothing, it gives way if another tab creates the database first.
        const seed = { table, id, base: value, entity: value, copy, placed: false, target: undefined, life };
        if (!this.backlog.get(table, id)) this.backlog.add([seed]);
        return { id, value, copy, life, position: [index] };
      });
      database.set(table, rows);
    }
    this.hasSeeded = true;
    this.#show(database);
  }

  /** Takes what other tabs have saved, beneath the unsaved changes. Costs the updates. */
  catchUp(updates: readonly Update[]): void {
    const touched: Touched[] = [];
    for (const { table, id, saved } of updates) {
      const order = this.orders.of(table);
      if (!order) continue;
      const unsaved = this.backlog.rebase(table, id, saved);
      const known = order.get(id);
      const position = unsaved?.placed ? known : (saved?.position ?? known);
      const isKept = position && (unsaved ? unsaved.entity !== undefined : saved);
      if (isKept) order.set(id, position);
      else order.delete(id);
      if (saved) this.#arrived.set(table, id, saved);
      const life = isKept ? (unsaved ?? saved)!.life : 0;
      const moved = !known || !position || comparePositions(known, position) !== 0;
      touched.push({ table, id, moved, isNew: life !== this.lives.get(table, id) });
      if (!this.#final) this.lives.set(table, id, life);
    }
    this.link.update(touched);
    this.#arrived.clear();
  }

  /** Drops everything, because another tab has reset the database, and resets the store too. */
  repeatReset(): void {
    this.#forget();
    this.link.reset();
  }

  positionOf({ table, id }: Unsaved): Position | undefined {
    return this.orders.of(table)?.get(id);
  }

  /** The row that saves a change. */
  updateFor(change: Unsaved): Update {
    const { table, id, entity: value, copy, life } = change;
    const saved =
      value === undefined ? undefined : { id, position: this.positionOf(change)!, value, copy, life };
    return { table, id, saved };
  }

  /** Leaves the store alone from now on. What is unsaved can still be saved. */
  detach(): Bookmark {
    // Listing what is kept costs O(n), and only a database that is new, or was deleted before a save, needs it.
    const maySeed = !this.orders.isLoaded || !this.backlog.isEmpty;
    const tables = maySeed ? [...this.tables.keys()] : [];
    const entries = new Map(tables.map((table) => [table, this.#ledger.entries(table)]));
    this.#final = { state: this.#ledger.state, entries };
    return this.link.detach();
  }

  #entryFor(table: string, id: Key): Entry | undefined {
    const unsaved = this.backlog.get(table, id);
    if (!unsaved) return this.#arrived.get(table, id);
    return unsaved.entity === undefined ? undefined : { id, value: unsaved.entity, copy: unsaved.copy };
  }

  #forget(): void {
    this.backlog = new Backlog();
    this.lives = new Lives(false);
    this.orders = new Orders();
    this.hasSeeded = false;
    this.#arrived.clear();
    this.#final?.entries.clear();
  }

  #startAfresh({ commit, source }: Event): void {
    this.#forget();
    for (const [table, info] of this.tables) {
      for (const entity of commit.state[table]!) {
        this.add([
          { table, id: info.idOf(entity), base: undefined, entity, placed: true, target: 0, life: 0 },
        ]);
      }
    }
    this.#owner.onReset(source === undefined);
  }

  #record({ kind, commit: { state }, changes }: Event): void {
    // An entity that is let back in usually returns to the place that its row has.
    if (kind === 'verdict' && changes.every((change) => this.orders.isIdle(state, change))) return;
    const unsaved = changes.map((change) => toUnsaved(change, kind, this.lives.get(change.table, change.id)));
    for (const { table, id } of this.orders.follow(state, changes)) {
      unsaved.push(shiftOf(table, this.#ledger.entryOf(table, id)!, this.lives));
    }
    this.add(unsaved);
    this.#owner.onUnsaved();
  }

  #show(database: ReadonlyMap<string, readonly Saved[]>): void {
    const lives = new Lives(true);
    const contents = new Map<string, readonly Entry[]>();
    for (const table of this.tables.keys()) {
      const saved = database.get(table) ?? [];
      const changes = this.backlog.list(table);
      for (const { id, life } of saved) if (life !== 0) lives.set(table, id, life);
      for (const change of changes) lives.follow(change);
      const shown = (): readonly Key[] => (this.#final ?? this.#ledger).state[table]!.ids();
      const { entries, shifted } = this.orders.load(table, saved, changes, shown);
      for (const entry of shifted) this.backlog.add([shiftOf(table, entry, lives)]);
      const withLife = (entry: Entry): Entry =>
        lives.get(table, entry.id) === this.lives.get(table, entry.id) ? entry : { ...entry, isNew: true };
      contents.set(table, this.lives.isComplete ? entries.map(withLife) : entries);
    }
    if (!this.#final) this.lives = lives;
    this.link.load(contents);
  }
}

/** The change that saves a new position, and nothing else. */
function shiftOf(table: string, { id, value, copy }: Entry, lives: Lives): Unsaved {
  const life = lives.get(table, id) ?? 0;
  return { table, id, base: value, entity: value, copy, placed: true, target: life, life };
}

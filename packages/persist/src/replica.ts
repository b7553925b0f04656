import type { Change, Commit, Key, Snapshot, Store } from 'keyfold';
import { hashKey, inspect, type TableInfo, type UnknownTables } from 'keyfold/extend';
import {
  createReconciler,
  type Conflict,
  type Entry,
  type Reconciler,
  type Touched,
} from '../../conflicts/src/index.js';
import { earlyWrites, noteDetached } from './early-writes.js';
import { hashRow, type Saved } from './format.js';
import { Order } from './order.js';
import { Outbox, type Unsaved } from './outbox.js';
import { overlay } from './overlay.js';
import { comparePositions } from './position.js';
import type { Update } from './read.js';
import type { RowChange } from './write.js';

/** What a replica tells its owner. */
export interface ReplicaEvents {
  /** There is something new to save. */
  onUnsaved(): void;
  onConflicts(): void;
}

/**
 * One tab's view of the database: the rows as last read, with its unsaved changes on top. It takes the store's
 * commits and the database's rows, and knows nothing of IndexedDB. Every method is synchronous.
 */
export class Replica {
  readonly tables: ReadonlyMap<string, TableInfo>;
  readonly outbox = new Outbox();

  readonly #store: Store<UnknownTables>;
  readonly #events: ReplicaEvents;
  readonly #reconciler: Reconciler;
  /** Empty until the first load, since a place is chosen among the saved entities. */
  readonly #orders = new Map<string, Order>();
  /** What `catchUp` is handing to the reconciler. */
  readonly #arrived = new Map<unknown, Entry>();
  /** The state at `detach`. */
  #final: Snapshot<UnknownTables> | undefined;

  constructor(store: Store<UnknownTables>, events: ReplicaEvents) {
    this.tables = inspect(store).tables;
    this.#store = store;
    this.#events = events;
    this.#reconciler = createReconciler(
      store,
      {
        origin: 'persist',
        read: (table, id) => this.#entryFor(table, id),
        compare: (table, a, b) => this.#orders.get(table)!.compare(a, b),
        write: (commit, changes) => this.#record(commit, changes),
      },
      events.onConflicts,
    );
    this.outbox.add(earlyWrites(store));
  }

  get conflicts(): readonly Conflict[] {
    return this.#reconciler.conflicts;
  }

  /** How many entities each table will have once everything is saved. */
  get sizes(): [string, number][] {
    return [...this.#orders].map(([table, order]) => [table, order.size]);
  }

  get #state(): Snapshot<UnknownTables> {
    return this.#final ?? this.#store.getConfirmedState();
  }

  /** Takes the whole database, and makes the store show it with the unsaved changes on top. */
  load(database: ReadonlyMap<string, readonly Saved[]>): void {
    const contents = new Map<string, readonly Entry[]>();
    for (const [table, saved] of database) contents.set(table, this.#loadTable(table, saved));
    this.#reconciler.load(contents);
  }

  /** Takes the store's own entities, and any held ones, as the contents of a new database. */
  seed(): void {
    const database = new Map<string, Saved[]>();
    const include = (table: string, id: Key, value: unknown): void => {
      const saved = database.get(table)!;
      saved.push({ id, value, position: [saved.length] });
      // As an edit that changes nothing, it gives way if another tab creates the database first.
      if (this.outbox.get(table, id)) return;
      this.outbox.add([{ table, id, base: value, entity: value, placed: false }]);
    };
    for (const [name, table] of this.tables) {
      database.set(name, []);
      for (const entity of this.#state[name]!) include(name, table.idOf(entity), entity);
    }
    for (const { table, id, entity } of this.conflicts) include(table, id, entity);
    this.load(database);
  }

  /** Takes what other tabs have saved, beneath the unsaved changes. Costs the updates. */
  catchUp(updates: readonly Update[]): void {
    const touched: Touched[] = [];
    for (const { table, id, saved } of updates) {
      const order = this.#orders.get(table);
      if (!order) continue;
      const unsaved = this.outbox.rebase(table, id, saved?.value);
      const value = unsaved ? unsaved.entity : saved?.value;
      const known = order.get(id);
      const position = unsaved?.placed ? known : (saved?.position ?? known);
      if (value === undefined || !position) {
        order.delete(id);
      } else {
        order.set(id, position);
        this.#arrived.set(hashRow(table, id), { id, value });
      }
      touched.push({ table, id, moved: !known || !position || comparePositions(known, position) !== 0 });
    }
    this.#reconciler.update(touched);
    this.#arrived.clear();
  }

  /** The row that saves a change. */
  rowFor({ table, id, entity }: Unsaved): RowChange {
    return { table, id, entity, position: this.#orders.get(table)!.get(id) };
  }

  discard({ table, id, entity }: Conflict): void {
    if (!this.#reconciler.isHeld(table, id) || this.#state[table]!.has(id)) return;
    this.#orders.get(table)!.delete(id);
    this.outbox.add([{ table, id, base: entity, entity: undefined, placed: false }]);
    this.#reconciler.update([{ table, id, moved: false }]);
    this.#events.onUnsaved();
  }

  /** Leaves the store alone from now on. What is unsaved can still be saved. */
  detach(): void {
    this.#final = this.#state;
    if (this.#orders.size > 0) noteDetached(this.#store);
    this.#reconciler.dispose();
  }

  #entryFor(table: string, id: Key): Entry | undefined {
    const unsaved = this.outbox.get(table, id);
    if (!unsaved) return this.#arrived.get(hashRow(table, id));
    return unsaved.entity === undefined ? undefined : { id, value: unsaved.entity };
  }

  #record({ state }: Commit<UnknownTables>, changes: readonly Change<UnknownTables>[]): void {
    const unsaved: Unsaved[] = [];
    const unplaced = new Map<string, number[]>();
    for (const { table, id, before, after, moved } of changes) {
      const placed = after !== undefined && (before === undefined || moved);
      unsaved.push({ table, id, base: before, entity: after, placed });
      if (!after) this.#orders.get(table)?.delete(id);
      if (!placed || !this.#orders.has(table)) continue;
      if (!unplaced.has(table)) unplaced.set(table, []);
      unplaced.get(table)!.push(state[table]!.indexOf(id));
    }
    for (const [table, indexes] of unplaced) {
      const shown = state[table]!;
      const sequence = {
        size: shown.size,
        idsBetween: (start: number, end: number) => shown.slice(start, end).ids(),
      };
      for (const id of this.#orders.get(table)!.place(sequence, indexes)) {
        unsaved.push(shiftOf(table, id, shown.get(id)));
      }
    }
    this.outbox.add(unsaved);
    this.#events.onUnsaved();
  }

  #loadTable(table: string, saved: readonly Saved[]): readonly Entry[] {
    const order = new Order();
    for (const { id, position } of saved) order.set(id, position);
    this.#orders.set(table, order);

    const stale = this.outbox.list(table);
    if (stale.length === 0) return saved;
    const values = new Map(saved.map(({ id, value }) => [hashKey(id), value]));
    const changes = stale.flatMap(({ id }) => this.outbox.rebase(table, id, values.get(hashKey(id))) ?? []);
    for (const { id, entity } of changes) {
      if (entity === undefined) order.delete(id);
    }

    const { entries, unplaced } = overlay(saved, changes, this.#state[table]!.ids());
    const idsBetween = (start: number, end: number): Key[] => entries.slice(start, end).map(({ id }) => id);
    for (const id of order.place({ size: entries.length, idsBetween }, unplaced)) {
      this.outbox.add([shiftOf(table, id, this.outbox.get(table, id)?.entity ?? values.get(hashKey(id)))]);
    }
    return entries;
  }
}

/** The change that saves a new position, and nothing else. */
function shiftOf(table: string, id: Key, entity: unknown): Unsaved {
  return { table, id, base: entity, entity, placed: true };
}

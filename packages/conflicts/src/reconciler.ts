import type { Change, Commit, Key, Snapshot, Store, Transaction } from 'keyfold';
import { hashKey, inspect, type TableInfo, type UnknownEntity, type UnknownTables } from 'keyfold/extend';
import { Graph } from './graph.js';
import type { Content, Node } from './node.js';
import { Report } from './report.js';
import type { Conflict, Entry, Reconciler, Source, Touched } from './types.js';
import { validate } from './validate.js';
import { applyWrites, type Write } from './write.js';

/**
 * Follows a store's confirmed commits, handing them to `source`, and brings the source's changes into the
 * store. `onConflicts` is called after `conflicts` may have changed. Call `load` before the first `update`.
 */
export function createReconciler(
  store: Store<UnknownTables>,
  source: Source,
  onConflicts: () => void,
): Reconciler {
  return new StoreReconciler(store, source, onConflicts);
}

/** The reconciler of each store's leading source, if it has one. */
const leaders = new WeakMap<Store<UnknownTables>, Reconciler>();

type Arrival = Touched & { readonly content: Content };

/**
 * While the store has exactly what the source has, its own checks are the judge: a change that it accepts
 * leaves nothing to hold. The graph is built, once and in O(n), when it first refuses one or evicts an entity.
 * From then on the graph is the judge, evicted entities included, at a cost that follows each change.
 */
class StoreReconciler implements Reconciler {
  readonly #store: Store<UnknownTables>;
  readonly #source: Source;
  readonly #onConflicts: () => void;
  readonly #tables: ReadonlyMap<string, TableInfo>;
  readonly #report = new Report();
  readonly #unsubscribe: () => void;
  #graph: Graph | undefined;
  #isLoaded = false;

  /** The state after the last commit heard of. The store is ahead of it while commits are queued. */
  #seen: Snapshot<UnknownTables>;
  /** The state that this reconciler last wrote on, by which it knows that commit for its own. */
  #wroteOn: Snapshot<UnknownTables> | undefined;
  /** Changes of the source that the store has yet to get. */
  #touched: Touched[] = [];
  /** Changes of the store that the graph has yet to get. */
  #recorded: Change<UnknownTables>[] = [];
  /** The state at `dispose`. Commits up to it may still be queued, and the source must get them. */
  #final: Snapshot<UnknownTables> | undefined;

  constructor(store: Store<UnknownTables>, source: Source, onConflicts: () => void) {
    this.#store = store;
    this.#source = source;
    this.#onConflicts = onConflicts;
    this.#tables = inspect(store).tables;
    this.#seen = store.getConfirmedState();
    this.#unsubscribe = store.subscribe((commit) => this.#hear(commit), { confirmed: true });
    if (source.leads) leaders.set(store, this);
  }

  get conflicts(): readonly Conflict[] {
    return this.#report.list;
  }

  isHeld(table: string, id: Key): boolean {
    const node = this.#graph?.find(table, id);
    return node !== undefined && this.#graph!.held.has(node);
  }

  load(contents: ReadonlyMap<string, readonly Entry[]>): void {
    if (this.#final) return;
    const hadConflicts = Boolean(this.#graph?.held.size);
    const graph = new Graph(this.#tables);
    this.#isLoaded = true;
    this.#graph = undefined;
    this.#touched = [];
    this.#recorded = [];
    this.#report.invalidate(graph);

    if (!this.#loadUnjudged(contents)) {
      const nodes = [...this.#tables.values()].map((table) => {
        const entries = contents.get(table.name) ?? [];
        return [
          table.name,
          entries.map((entry) => graph.put(table.name, entry.id, validate(table, entry))),
        ] as const;
      });
      graph.settle();
      if (graph.held.size > 0) this.#graph = graph;
      this.#report.invalidate(graph);
      this.#commit((tx) => {
        for (const [name, list] of nodes) {
          tx[name]!.setAll(list.filter((node) => node.admitted).map((node) => node.entity!));
        }
      });
    }
    if (hadConflicts || graph.held.size > 0) this.#onConflicts();
  }

  update(touched: Iterable<Touched>): void {
    for (const item of touched) {
      if (this.#tables.has(item.table)) this.#touched.push(item);
    }
    this.#settle();
  }

  dispose(): void {
    if (leaders.get(this.#store) === this) leaders.delete(this.#store);
    this.#final ??= this.#store.getConfirmedState();
    if (this.#seen === this.#final) this.#unsubscribe();
  }

  /** Loads in bulk, if the store accepts everything as it is. */
  #loadUnjudged(contents: ReadonlyMap<string, readonly Entry[]>): boolean {
    // A transaction that runs schemas also cascades, so it will do only if there is nothing to remove.
    const state = this.#store.getConfirmedState();
    const exact = [...this.#tables.keys()].some((name) => state[name]!.size > 0);
    return this.#attempt((tx) => {
      for (const [name, table] of this.#tables) {
        const entries = contents.get(name) ?? [];
        tx[name]!.setAll(
          entries.map(({ value, error }) => {
            if (error) throw error;
            return exact ? table.admit(value) : (value as UnknownEntity);
          }),
        );
        const ids = tx[name]!.ids();
        if (entries.some(({ id }, at) => id !== ids[at] && hashKey(id) !== hashKey(ids[at]!))) {
          throw new Error('An entity is kept under an id that is not its own.');
        }
      }
    }, exact);
  }

  #hear(commit: Commit<UnknownTables>): void {
    this.#seen = commit.state;
    if (this.#seen === this.#final) this.#unsubscribe();
    try {
      if (commit.previous === this.#wroteOn && commit.origin === this.#source.origin)
        this.#wroteOn = undefined;
      else this.#record(commit);
    } finally {
      this.#settle();
    }
  }

  #record(commit: Commit<UnknownTables>): void {
    const changes = commit.origin === 'cache' ? commit.changes.filter(({ after }) => after) : commit.changes;
    // Only the leader hears what becomes of an evicted entity. Any other would defend keys that it has given up.
    const judged = (leaders.get(this.#store) ?? this) === this ? changes : commit.changes;
    if (this.#isLoaded && judged.length < commit.changes.length)
      this.#graph ??= this.#graphOf(commit.previous);
    if (this.#graph) for (const change of judged) this.#recorded.push(change);
    if (changes.length > 0) this.#source.write(commit, changes);
  }

  #settle(): void {
    if (!this.#isLoaded || this.#final) return;
    // A write worked out now would be made on top of commits that the source has not had yet.
    if (this.#seen !== this.#store.getConfirmedState()) return;
    if (this.#touched.length === 0 && this.#recorded.length === 0) return;
    // A write would join the running transaction, and be taken for that one's, or be lost with it.
    if (inspect(this.#store).isInTransaction()) return queueMicrotask(() => this.#settle());

    const arrivals = this.#touched.splice(0).map(({ table, id, moved }): Arrival => {
      return { table, id, moved, content: validate(this.#tables.get(table)!, this.#source.read(table, id)) };
    });
    if (this.#graph || !this.#applyUnjudged(arrivals)) {
      this.#applyJudged((this.#graph ??= this.#graphOf(this.#seen)), arrivals);
    }
  }

  #applyUnjudged(arrivals: readonly Arrival[]): boolean {
    const writes = new Map<string, Map<unknown, Write>>();
    for (const { table, id, moved, content } of arrivals) {
      if (content?.error) return false;
      const byId = writes.get(table) ?? new Map<unknown, Write>();
      const hash = hashKey(id);
      byId.set(hash, { table, id, moved: moved || Boolean(byId.get(hash)?.moved), entity: content?.entity });
      writes.set(table, byId);
    }
    return this.#attempt((tx) => {
      for (const byId of writes.values()) applyWrites(tx, byId.values(), this.#source);
    });
  }

  #applyJudged(graph: Graph, arrivals: readonly Arrival[]): void {
    const upToDate = new Set(
      this.#recorded
        .splice(0)
        .map(({ table, id, after }) => graph.put(table, id, after && { entity: after })),
    );
    const movedNodes = new Set<Node>();
    for (const { table, id, moved, content } of arrivals) {
      const node = graph.put(table, id, content);
      upToDate.delete(node);
      if (moved) movedNodes.add(node);
    }
    const { changed, affectsHeld } = graph.settle();
    if (affectsHeld) this.#report.invalidate(graph);

    const isStored = ({ table, id }: Node): boolean => this.#seen[table.name]!.has(id);
    const writes: Write[] = [];
    for (const node of changed) {
      if (node.admitted ? upToDate.has(node) : !isStored(node)) changed.delete(node);
    }
    for (const node of changed) {
      const entity = node.admitted ? node.entity : undefined;
      writes.push({ table: node.table.name, id: node.id, moved: movedNodes.has(node), entity });
      // An evicted entity comes back when one that is written refers to it.
      for (const { target } of entity ? node.references : []) {
        if (!isStored(target)) changed.add(target);
      }
    }
    if (writes.length > 0) this.#commit((tx) => applyWrites(tx, writes, this.#source));
    if (affectsHeld) this.#onConflicts();
  }

  #graphOf(state: Snapshot<UnknownTables>): Graph {
    const graph = new Graph(this.#tables);
    for (const [name, table] of this.#tables) {
      for (const entity of state[name]!) graph.put(name, table.idOf(entity), { entity });
    }
    graph.settle();
    return graph;
  }

  /** Commits, or returns false if the store refuses. The graph then finds every reason, not just the first. */
  #attempt(run: (tx: Transaction<UnknownTables>) => void, exact = true): boolean {
    try {
      this.#commit(run, exact);
      return true;
    } catch {
      return false;
    }
  }

  #commit(run: (tx: Transaction<UnknownTables>) => void, exact = true): void {
    const base = this.#store.getConfirmedState();
    this.#wroteOn = base;
    try {
      this.#store.transact(run, { origin: this.#source.origin, exact });
    } finally {
      if (this.#store.getConfirmedState() === base) this.#wroteOn = undefined;
    }
  }
}

import type { Transaction } from 'keyfold';
import { deepEqual, hashKey, inspect, type UnknownEntity, type UnknownTables } from 'keyfold/extend';
import { EntityMap } from '../entity-map.js';
import type { Ledger, Statement } from '../ledger.js';
import type { Entry, Event, Put, Source, Touched } from '../types.js';
import { Graph } from './graph.js';
import type { Node } from './node.js';
import { Report } from './report.js';
import { validate } from './validate.js';
import { carryOut, type Arrival } from './verdicts.js';
import { applyWrites } from './write.js';

type Contents = ReadonlyMap<string, readonly Entry[]>;

/** A source, and those of its changes that the store has yet to get. */
export interface Party {
  readonly source: Source;
  isLoaded: boolean;
  touched: Touched[];
}

/**
 * Decides which of the entities that a store's sources keep are in the store, and passes each event on to them.
 *
 * While nothing is set aside, the store's own checks are the judge: a change that it accepts leaves nothing to
 * hold. The graph is built, once and in O(n), when it first refuses one or evicts an entity. From then on the
 * graph is the judge, at a cost that follows each change.
 */
export class Judge {
  readonly parties = new Set<Party>();
  readonly report: Report;
  readonly stop: () => void;
  readonly #ledger: Ledger;
  #graph: Graph | undefined;
  /** Whether the graph has had changes that it has not judged. */
  #isDue = false;
  /** Copies that a later answer of the server has shown to be out of date. */
  readonly #outdated = new Set<Node>();

  constructor(ledger: Ledger) {
    this.#ledger = ledger;
    this.report = new Report(ledger.tables.keys());
    this.stop = ledger.follow((event) => this.#hear(event));
  }

  load(party: Party, contents: Contents): void {
    party.isLoaded = true;
    party.touched = [];
    this.#graph = undefined;
    const statement = { ...newsOf(party.source), isWhole: true };
    if (this.#attempt(() => this.#loadUnjudged(statement, contents)))
      return this.#publish(this.report.replace(new Set()));

    const graph = (this.#graph = new Graph(this.#ledger.tables));
    const tables = Array.from(graph.tables.values(), (table) => ({
      table: table.name,
      rows: (contents.get(table.name) ?? []).map((entry) => {
        return { entry, node: graph.put(table.name, entry.id, validate(table, entry)) };
      }),
    }));
    graph.settle();
    const hasChanged = this.report.replace(graph.held);
    this.#ledger.transact(statement, (tx, puts) => {
      this.#emptyShelf(puts);
      for (const { table, rows } of tables) {
        tx[table]!.setAll(rows.filter(({ node }) => node.admitted).map(({ node }) => node.entity!));
        for (const { entry, node } of rows) {
          const aside = node.admitted
            ? undefined
            : ({ entity: node.content!.entity, reason: 'held' } as const);
          puts.push({ table, id: entry.id, entry, aside, isNew: entry.isNew });
        }
      }
    });
    this.#publish(hasChanged);
  }

  /** Brings the store up to date with the sources and the verdicts, as soon as it may be written. */
  readonly settle = (): void => {
    const ledger = this.#ledger;
    if (ledger.isBusy) return ledger.later(this.settle);
    // A write would join the running transaction, and be taken for that one's, or be lost with it.
    if (inspect(ledger.store).isInTransaction()) return queueMicrotask(this.settle);

    while (this.#outdated.size > 0) {
      const gone = Array.from(this.#outdated, ({ table, id }) => ({ table: table.name, id }));
      this.#outdated.clear();
      ledger.transact({ kind: 'fetch' }, (_, puts) => gone.forEach((put) => puts.push(put)));
    }
    const parties = [...this.parties].filter(({ isLoaded }) => isLoaded);
    for (const party of parties) {
      if (party.touched.length > 0 && this.parties.has(party)) this.#receive(party);
    }
    // A merged order is the one that other devices have too, so it outranks this device's own.
    const placer = parties.find(({ source }) => source.kind === 'merge') ?? parties[0];
    if (this.#isDue && placer) this.#judge({ ...newsOf(placer.source), kind: 'verdict' }, []);
  };

  #hear(event: Event): void {
    if (event.kind === 'reset') this.#forget();
    else if (!event.source) this.#record(event);
    for (const { source } of [...this.parties]) {
      if (source === event.source || (event.kind !== 'reset' && event.changes.length === 0)) continue;
      try {
        source.write(event);
      } catch (error) {
        inspect(this.#ledger.store).reportError(error);
      }
    }
  }

  #forget(): void {
    this.#graph = undefined;
    this.#isDue = false;
    this.#outdated.clear();
    for (const party of this.parties) party.touched = [];
    this.#publish(this.report.replace(new Set()));
  }

  /** Tells the graph of a change that it did not make. */
  #record({ kind, commit, changes, aside }: Event): void {
    if (!this.#graph && (aside.length === 0 || ![...this.parties].some(({ isLoaded }) => isLoaded))) return;
    const graph = this.#needGraph();
    for (const { table, id, after } of changes) {
      const entity = commit.state[table]!.get(id);
      const entry = after === undefined ? undefined : { id, value: after };
      const node = graph.put(table, id, entity ? { entity } : validate(graph.tables.get(table)!, entry));
      if (kind === 'fetch') this.#noteOutdatedBy(node);
    }
    // An undo may hold an entity again without changing it. The last word on that is the graph's.
    const reheld = aside.filter(({ after }) => after?.reason === 'held');
    for (const { table, id } of reheld) graph.put(table, id, graph.find(table, id)?.content);
    if (changes.length + reheld.length === 0) return;
    this.#isDue = true;
    this.#ledger.later(this.settle);
  }

  /** The server has given a key to this entity, or says that it is gone. No copy that says otherwise is worth keeping. */
  #noteOutdatedBy({ content, claims, referrers }: Node): void {
    for (const other of content ? claims.flatMap(({ claimants }) => [...claimants]) : (referrers ?? [])) {
      const aside = this.#ledger.asideOf(other.table.name, other.id);
      const { copy } = this.#ledger.traits.of(aside?.entity);
      if (copy && deepEqual(copy.value, aside!.entity)) this.#outdated.add(other);
    }
  }

  #receive(party: Party): void {
    const { source } = party;
    const latest = new EntityMap<Touched>();
    for (const { table, id, moved, isNew } of party.touched.splice(0)) {
      const earlier = latest.get(table, id);
      latest.set(table, id, { table, id, moved: moved || !!earlier?.moved, isNew: isNew || earlier?.isNew });
    }
    const arrivals = latest.values().map(({ table, id, moved, isNew }): Arrival => {
      const entry = source.read(table, id);
      return { table, id, moved, isNew, entry, content: validate(this.#ledger.tables.get(table)!, entry) };
    });
    const isJudged = this.#graph || arrivals.some(({ content }) => content?.error);
    if (isJudged || !this.#attempt(() => this.#applyUnjudged(source, arrivals)))
      this.#judge(newsOf(source), arrivals);
  }

  #applyUnjudged(source: Source, arrivals: readonly Arrival[]): void {
    const writes = arrivals.map(({ table, id, moved, content }) => {
      return { table, id, moved, entity: content?.entity as UnknownEntity | undefined };
    });
    const { traits } = this.#ledger;
    this.#ledger.transact(newsOf(source), (tx, puts) => {
      applyWrites(tx, writes, source);
      for (const { table, id, entry, content, isNew } of arrivals) {
        if (entry && (isNew || traits.isUsed || traits.differFrom(content!.entity, entry)))
          puts.push({ table, id, entry, isNew });
      }
    });
  }

  #judge(statement: Statement, arrivals: readonly Arrival[]): void {
    const graph = this.#needGraph();
    const byNode = new Map(
      arrivals.map((arrival) => [graph.put(arrival.table, arrival.id, arrival.content), arrival]),
    );
    const { changed, concerned } = graph.settle();
    const hasChanged = this.report.update(concerned);
    const { writes, puts } = carryOut(this.#ledger, changed, byNode);
    this.#isDue = false;
    if (writes.length + puts.length > 0) {
      this.#ledger.transact(statement, (tx, stated) => {
        applyWrites(tx, writes, statement.source!);
        for (const put of puts) stated.push(put);
      });
    }
    this.#publish(hasChanged);
  }

  /** Loads in bulk, or throws unless the store accepts everything as it is. */
  #loadUnjudged(statement: Statement, contents: Contents): void {
    const { state, tables } = this.#ledger;
    // A transaction that runs schemas also cascades, so it will do only if there is nothing to remove.
    const exact = [...tables.keys()].some((name) => state[name]!.size > 0);
    this.#ledger.transact({ ...statement, exact }, (tx, puts) => {
      this.#emptyShelf(puts);
      for (const [name, table] of tables) {
        const entries = contents.get(name) ?? [];
        tx[name]!.setAll(
          entries.map(({ value, error }) => {
            if (error) throw error;
            return exact ? table.admit(value) : (value as UnknownEntity);
          }),
        );
        this.#match(tx, name, entries, puts);
      }
    });
  }

  #match(tx: Transaction<UnknownTables>, table: string, entries: readonly Entry[], puts: Put[]): void {
    const [ids, entities] = [tx[table]!.ids(), tx[table]!.toArray()];
    entries.forEach((entry, at) => {
      const { id, isNew } = entry;
      if (id !== ids[at] && hashKey(id) !== hashKey(ids[at]!))
        throw new Error('An entity is under the wrong id.');
      if (isNew || this.#ledger.traits.differFrom(entities[at], entry))
        puts.push({ table, id, entry, isNew });
    });
  }

  #emptyShelf(puts: Put[]): void {
    for (const { table, id } of this.#ledger.books.shelf.entities.values()) puts.push({ table, id });
  }

  #needGraph(): Graph {
    if (this.#graph) return this.#graph;
    const { tables, state } = this.#ledger;
    const graph = new Graph(tables);
    for (const [name, table] of tables) {
      for (const entity of state[name]!) graph.put(name, table.idOf(entity), { entity });
    }
    graph.settle();
    // These are left for the next verdict: an answer that has just come may have taken an evicted entity's key.
    for (const { table, id, entity, reason } of this.#ledger.books.shelf.entities.values()) {
      const value = entity as UnknownEntity;
      graph.put(
        table,
        id,
        reason === 'held' ? validate(tables.get(table)!, { id, value }) : { entity: value },
      );
    }
    return (this.#graph = graph);
  }

  /** Returns false if the store refuses. The graph then finds every reason, not just the first. */
  #attempt(write: () => void): boolean {
    try {
      write();
      return true;
    } catch {
      return false;
    }
  }

  #publish(hasChanged: boolean): void {
    for (const party of hasChanged ? this.parties : []) {
      this.#ledger.later(() => this.parties.has(party) && party.source.onConflicts());
    }
  }
}

function newsOf(source: Source): Statement {
  return { source, kind: source.kind, origin: source.origin };
}

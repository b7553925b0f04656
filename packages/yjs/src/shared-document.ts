import type { Change, Commit, Key, KeyfoldError, Snapshot } from 'keyfold';
import type { UnknownTables } from 'keyfold/extend';
import type { Doc, Map as YMap, YMapEvent } from 'yjs';
import type { Entry, Source, Touched } from '../../conflicts/src/index.js';
import { refusalOfRows, seedsFor, sendChanges } from './outgoing.js';
import { removal } from './revisions.js';
import { SharedTable } from './shared-table.js';
import { markVersion, refusalOf, VERSIONS_MAP } from './version.js';

/** What a document tells the binding. */
export interface DocumentEvents {
  /** A run of Yjs transactions has ended, so `takeTouched` may have news. */
  onSettled(): void;
  /** Going on would damage the document, so the binding must end. */
  onRefused(error: KeyfoldError): void;
  onError(error: KeyfoldError): void;
}

/** A Y.Doc, seen as tables of entities. */
export class SharedDocument implements Source {
  readonly origin = 'yjs';
  readonly leads = true;

  readonly #doc: Doc;
  readonly #versions: YMap<unknown>;
  readonly #tables: ReadonlyMap<string, SharedTable>;
  readonly #yjsOrigin: unknown;
  readonly #events: DocumentEvents;
  /** Commits that were queued when the binding ended still come to `write`, and after a refusal must not be sent. */
  #hasRefused = false;

  /** Reads the whole document, or throws if its layout is too new. O(its records). */
  constructor(doc: Doc, tableNames: Iterable<string>, yjsOrigin: unknown, events: DocumentEvents) {
    this.#doc = doc;
    this.#versions = doc.getMap(VERSIONS_MAP);
    const refusal = refusalOf(this.#versions);
    if (refusal) throw refusal;
    this.#tables = new Map(Array.from(tableNames, (name) => [name, new SharedTable(name, doc)]));
    this.#yjsOrigin = yjsOrigin;
    this.#events = events;
  }

  /** Follows the document. Returns what stops it. */
  observe(): () => void {
    const stops = Array.from(this.#tables.values(), (table) =>
      observeMap(table.map, ({ keysChanged }) => table.absorb(keysChanged)),
    );
    stops.push(
      observeMap(this.#versions, () => {
        const refusal = refusalOf(this.#versions);
        if (refusal) this.#refuse(refusal);
      }),
    );
    // This follows the observers of every map, so that an update to several tables becomes one commit.
    this.#doc.on('afterAllTransactions', this.#events.onSettled);
    stops.push(() => this.#doc.off('afterAllTransactions', this.#events.onSettled));
    return () => stops.forEach((stop) => stop());
  }

  /** Offers the document the entities whose ids it has never had: all of them, or none if it throws. */
  seed(state: Snapshot<UnknownTables>): void {
    const seeds = [...this.#tables.values()].flatMap((table) =>
      seedsFor(table, state[table.name]!).map((revision) => ({ table, revision })),
    );
    if (seeds.length === 0) return;
    this.#transact(() => seeds.forEach(({ table, revision }) => table.apply(revision)));
  }

  /** Every entity, by table and in table order. */
  readAll(): Map<string, Entry[]> {
    return new Map(Array.from(this.#tables, ([name, table]) => [name, table.readAll()]));
  }

  /** The ids that changed since the last call. It also reports the keys that were ignored meanwhile. */
  takeTouched(): Touched[] {
    return [...this.#tables.values()].flatMap((table) => {
      const fault = table.takeFault();
      if (fault) this.#events.onError(fault);
      return table.takeTouched();
    });
  }

  read(table: string, id: Key): Entry | undefined {
    return this.#tables.get(table)!.read(id);
  }

  compare(table: string, a: Key, b: Key): number {
    return this.#tables.get(table)!.compare(a, b);
  }

  write(commit: Commit<UnknownTables>, changes: readonly Change<UnknownTables>[]): void {
    const shares = Array.from(this.#tables.values(), (table) => ({
      table,
      own: changes.filter((change) => change.table === table.name),
    }));
    for (const { table, own } of commit.origin === 'persist' ? shares : []) {
      const refusal = refusalOfRows(table, own);
      if (refusal) this.#refuse(refusal);
    }
    if (this.#hasRefused) return;

    const errors = this.#transact(() =>
      shares.flatMap(({ table, own }) => sendChanges(table, commit, own, this.#doc.clientID)),
    );
    for (const error of errors) this.#events.onError(error);
  }

  /** Removes an entity that the store does not have. */
  remove(name: string, id: Key): void {
    const table = this.#tables.get(name)!;
    this.#transact(() => table.apply(removal(table.entity(id))));
  }

  #refuse(error: KeyfoldError): void {
    if (this.#hasRefused) return;
    this.#hasRefused = true;
    this.#events.onRefused(error);
  }

  #transact<Result>(run: () => Result): Result {
    return this.#doc.transact(() => {
      markVersion(this.#versions);
      return run();
    }, this.#yjsOrigin);
  }
}

function observeMap(map: YMap<unknown>, observer: (event: YMapEvent<unknown>) => void): () => void {
  map.observe(observer);
  return () => map.unobserve(observer);
}

import type { Key, KeyfoldError } from 'keyfold';
import type { Doc, Map as YMap, YMapEvent } from 'yjs';
import {
  EntityMap,
  merge,
  type Entry,
  type Event,
  type KeptChange,
  type Ledger,
  type Touched,
} from '../../ledger/src/index.js';
import type { Backlog, Basis } from './backlog.js';
import { overlap, type Life } from './lives.js';
import { offerChanges, offerInitial, type Leftover } from './offering.js';
import { Outgoing } from './outgoing.js';
import type { SharedEntity } from './shared-entity.js';
import { compareEntities, SharedTable } from './shared-table.js';
import { unshareable } from './unshareable.js';
import { refusalOf, versionsOf } from './version.js';
import type { Writer } from './writer.js';

/** A Y.Doc, seen as tables of entities, with the changes that it cannot hold laid over them. */
export class SharedDocument {
  readonly #doc: Doc;
  readonly #ledger: Ledger;
  readonly #backlog: Backlog;
  readonly #writer: Writer;
  readonly #tables = new Map<string, { readonly table: SharedTable; readonly outgoing: Outgoing }>();

  /** Reads the whole document, or throws if its layout is too new. O(its records). */
  constructor(doc: Doc, ledger: Ledger, backlog: Backlog, writer: Writer) {
    const refusal = refusalOf(doc);
    if (refusal) throw refusal;
    this.#doc = doc;
    this.#ledger = ledger;
    this.#backlog = backlog;
    this.#writer = writer;
    for (const [name, info] of ledger.tables) {
      const table = new SharedTable(info, doc);
      this.#tables.set(name, { table, outgoing: new Outgoing(table, writer, backlog, ledger) });
    }
  }

  /** Follows the document. `onRefused` hears of a layout that is too new. Returns what stops it. */
  observe(onRefused: (error: KeyfoldError) => void): () => void {
    const stops = Array.from(this.#tables.values(), ({ table }) =>
      observeMap(table.map, ({ keysChanged }) => table.absorb(keysChanged)),
    );
    stops.push(
      observeMap(versionsOf(this.#doc), () => {
        const refusal = refusalOf(this.#doc);
        if (refusal) onRefused(refusal);
      }),
    );
    return () => stops.forEach((stop) => stop());
  }

  /** Offers the document what the store has. If it throws, nothing has changed but this object and its writer. */
  open(): void {
    for (const { table, outgoing } of this.#tables.values()) outgoing.removeOriginals(table.entities());
    const changes = this.#ledger.changesSince();
    const leftovers = [...this.#tables.values()].flatMap(({ table }) =>
      this.#offer(table, shareOf(table, changes)),
    );
    for (const { change, cause } of leftovers) {
      const { table, outgoing } = this.#tables.get(change.table)!;
      const { merged } = table.entity(change.id);
      outgoing.keep(
        { ...change, before: merged && (change.before ?? merged.entity) },
        merged?.lives ?? [],
        cause,
      );
    }
  }

  /** Sends the changes that were waiting for the document to load. */
  settleUp(): void {
    for (const basis of this.#reached()) {
      const due = this.#backlog.take(basis);
      for (const { table, outgoing } of this.#tables.values()) outgoing.settleUp(shareOf(table, due));
    }
    for (const { table, outgoing } of this.#tables.values()) outgoing.removeOriginals(table.touched);
  }

  /** Takes in an event of the store's. */
  write(event: Event): void {
    for (const { table, outgoing } of this.#tables.values()) {
      const changes = shareOf(table, event.changes);
      if (changes.length > 0) outgoing.take(event, changes);
    }
  }

  /** Leaves it to the backlog to note what the store does from now on. O(n). */
  leave(): void {
    const shown = new EntityMap<readonly Life[]>();
    const gone = new EntityMap<true>();
    for (const [name, { table }] of this.#tables) {
      for (const entity of table.entities()) {
        if (entity.shown.length > 0) shown.set(name, entity.id, entity.shown);
        else if (entity.has('removed')) gone.set(name, entity.id, true);
      }
    }
    const clients = [...this.#doc.store.clients.keys()];
    this.#backlog.collect(
      new Map(clients.map((client) => [client, clockOf(this.#doc, client)])),
      shown,
      gone,
    );
  }

  read(table: string, id: Key): Entry | undefined {
    const shared = this.#tables.get(table)!.table;
    return this.#entryOf(shared, shared.entity(id));
  }

  /** Every entity, by table and in table order. O(n log n). */
  readAll(): Map<string, Entry[]> {
    const contents = new Map<string, Entry[]>();
    for (const [name, { table }] of this.#tables) {
      const entities = [...table.entities()];
      for (const entity of entities) entity.position = entity.merged?.position ?? entity.position;
      const entries: Entry[] = [];
      for (const entity of entities.sort(compareEntities)) {
        const entry = this.#entryOf(table, entity);
        if (entry) entries.push(entry);
      }
      table.takeTouched([]);
      contents.set(name, entries);
    }
    return contents;
  }

  compare(name: string, a: Key, b: Key): number {
    const { table } = this.#tables.get(name)!;
    return compareEntities(table.entity(a), table.entity(b));
  }

  /** The ids that changed since the last call. */
  takeTouched(): Touched[] {
    const touched: Touched[] = [];
    for (const { table } of this.#tables.values()) table.takeTouched(touched);
    return touched;
  }

  /** What could not be read or written since the last call. */
  takeErrors(): KeyfoldError[] {
    const errors: KeyfoldError[] = [];
    for (const { table, outgoing } of this.#tables.values()) {
      const fault = table.takeFault();
      if (fault) errors.push(fault);
      if (outgoing.errors.length > 0) for (const error of outgoing.errors.splice(0)) errors.push(error);
    }
    return errors;
  }

  #offer(table: SharedTable, changes: readonly KeptChange[]): Leftover[] {
    const { unsent, wasCleared } = this.#backlog;
    const reached = this.#reached();
    const offered = changes.filter(({ id, after }) => {
      const basis = unsent.get(table.name, id)?.basis;
      const isDue = basis && reached.includes(basis);
      return !isDue && !(after === undefined && wasCleared);
    });
    offerInitial(table, changes, this.#ledger, this.#writer);
    const leftovers = offerChanges(table, offered, this.#ledger, this.#writer);
    for (const { change, cause } of leftovers) {
      const isNew = !table.entity(change.id).merged && !change.isAside && !unsent.has(table.name, change.id);
      if (isNew) throw unshareable(table.name, change.id, cause, 'Nothing was bound.');
    }
    return leftovers;
  }

  #entryOf(table: SharedTable, entity: SharedEntity): Entry | undefined {
    const entry = table.read(entity);
    const unsent = this.#backlog.unsent.get(table.name, entity.id);
    if (!unsent || unsent.basis) return entry;
    const { id, before, after, copy, lives } = unsent;
    if (before === undefined) return { id, value: after, copy };
    if (entity.merged && overlap(lives, entity.merged.lasting)) {
      return { ...entry!, value: merge(before, after, entry!.value) };
    }
    // A removal beats these edits, as it would have had they been sent.
    this.#backlog.unsent.delete(table.name, id);
    return entry;
  }

  #reached(): Basis[] {
    const hasReached = (basis: Basis): boolean =>
      [...basis].every(([client, clock]) => clockOf(this.#doc, client) >= clock);
    return this.#backlog.bases.filter(hasReached);
  }
}

function shareOf<Change extends { readonly table: string }>(
  table: SharedTable,
  changes: readonly Change[],
): Change[] {
  return changes.filter((change) => change.table === table.name);
}

/** How many changes a document has from one client. Yjs has a function for this, but importing it could load a second Yjs. */
function clockOf(doc: Doc, client: number): number {
  const last = doc.store.clients.get(client)?.at(-1);
  return last ? last.id.clock + last.length : 0;
}

function observeMap(map: YMap<unknown>, observer: (event: YMapEvent<unknown>) => void): () => void {
  map.observe(observer);
  return () => map.unobserve(observer);
}

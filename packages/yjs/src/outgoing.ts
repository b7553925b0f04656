import type { KeyfoldError } from 'keyfold';
import { deepEqual } from 'keyfold/extend';
import {
  isPlainObject,
  isServedWhole,
  servedIn,
  type Event,
  type KeptChange,
  type Ledger,
} from '../../ledger/src/index.js';
import type { Backlog, Unsent } from './backlog.js';
import { fetching, isOutdated, vouching } from './copies.js';
import { fieldOf } from './fields.js';
import { likenessesOf, removingOriginals } from './likenesses.js';
import { overlap, type Life } from './lives.js';
import { offerChanges } from './offering.js';
import { placeAmong } from './ordering.js';
import { assignPositions } from './placement.js';
import { addition, editing, moving, removal, revise } from './revisions.js';
import type { SharedEntity } from './shared-entity.js';
import type { SharedTable } from './shared-table.js';
import { expectEntity, unshareable } from './unshareable.js';
import type { Writer } from './writer.js';

/** How many undos in turn an edit that is still on its way can outlast. */
const MOST_RESUMED = 12;

/** What kind of event a change is part of. */
type Cause = Pick<Event, 'kind' | 'confirms'>;

const EDIT: Cause = { kind: 'edit', confirms: undefined };
const FETCH: Cause = { kind: 'fetch', confirms: undefined };

/** From the store to one table of the document. */
export class Outgoing {
  /** For each entity that cannot be shared, why. It stays in the backlog until a later change mends it. */
  readonly errors: KeyfoldError[] = [];

  readonly #table: SharedTable;
  readonly #writer: Writer;
  readonly #backlog: Backlog;
  readonly #ledger: Ledger;
  /** The row that was last turned down for each entity, and what the document had then. */
  readonly #refused = new WeakMap<SharedEntity, { readonly row: unknown; readonly shared: unknown }>();

  constructor(table: SharedTable, writer: Writer, backlog: Backlog, ledger: Ledger) {
    this.#table = table;
    this.#writer = writer;
    this.#backlog = backlog;
    this.#ledger = ledger;
  }

  /** Writes this table's share of an event. */
  take(event: Event, changes: readonly KeptChange[]): void {
    const table = this.#table;
    if (event.kind === 'reload') return this.#offer(changes);
    const placed = this.#place(event, changes);

    for (const change of changes) {
      const entity = table.entity(change.id);
      // Coming back from being set aside, or being fetched, is no reason to move on every device.
      if (event.kind === 'fetch' || event.kind === 'verdict' || this.#wasAside(event, change))
        placed.delete(entity);
      if (event.kind !== 'verdict') this.#sendWithBacklog(event, change, entity);
      // It is read back like any other change, since the merge may differ from what the store made of it.
      table.touch(entity);
    }
    for (const entity of placed) this.#writer.write(table, moving(entity));
  }

  /** Sends the changes that were waiting for this document. */
  settleUp(changes: readonly Unsent[]): void {
    const table = this.#table;
    const moved = changes.filter(
      ({ before, after, moved }) => after !== undefined && (moved || before === undefined),
    );
    const placed = new Set(moved.map(({ id }) => table.entity(id)));
    if (placed.size > 0) placeAmong(table, this.#ledger.state[table.name]!.ids(), placed);
    for (const change of changes) {
      const entity = table.entity(change.id);
      const { before, after, copy, lives } = change;
      if (copy && after && before === undefined && lives.length === 0) {
        // It came from the server, and only what differs from the answer is the user's.
        this.#trySending(FETCH, change, entity, lives);
        this.#trySending(EDIT, { ...change, before: copy.value }, entity, entity.shown);
      } else {
        this.#trySending(EDIT, change, entity, lives);
      }
      if (placed.has(entity)) this.#writer.write(table, moving(entity));
      table.misplace(entity);
    }
  }

  /** Finishes the removals that were made before these entities' adds had arrived. */
  removeOriginals(entities: Iterable<SharedEntity>): void {
    for (const entity of entities) {
      const revision = removingOriginals(this.#table, entity);
      if (revision) this.#writer.write(this.#table, revision);
    }
  }

  /** Keeps a change that cannot be shared, for the bound document. */
  keep(change: KeptChange, lives: readonly Life[], cause: unknown): void {
    this.#backlog.unsent.set(change.table, change.id, { ...change, lives, basis: undefined });
    this.errors.push(unshareable(change.table, change.id, cause));
  }

  #place({ commit }: Event, changes: readonly KeptChange[]): Set<SharedEntity> {
    const table = this.#table;
    const placed = new Set<SharedEntity>();
    const ids = changes
      .filter(({ before, after, moved, isAside }) => after && !isAside && (before === undefined || moved))
      .map(({ id }) => id);
    if (ids.length === 0) return placed;
    assignPositions(commit.state[table.name]!, ids, {
      get: (id) => table.entity(id).position,
      set(id, position) {
        const entity = table.entity(id);
        entity.position = position;
        placed.add(entity);
        table.touch(entity);
      },
    });
    return placed;
  }

  #wasAside({ commit }: Event, { table, id, before, moved }: KeptChange): boolean {
    return moved && before !== undefined && !commit.previous[table]!.has(id);
  }

  #sendWithBacklog(event: Event, change: KeptChange, entity: SharedEntity): void {
    const { unsent } = this.#backlog;
    const owed = unsent.get(change.table, change.id);
    const isAnswer = event.kind === 'fetch' && change.after !== undefined;
    if (!owed || isAnswer) return this.#trySending(event, change, entity, entity.shown);

    const net = this.#backlog.add(change, entity.shown);
    unsent.delete(change.table, change.id);
    if (!owed.basis) return this.#trySending(event, net, entity, net.lives);
    // The document that it was waiting for may yet load into this one.
    this.#trySending(event, change, entity, entity.shown);
    if (!unsent.has(change.table, change.id)) unsent.set(change.table, change.id, net);
  }

  #trySending(cause: Cause, change: KeptChange, entity: SharedEntity, seen: readonly Life[]): void {
    try {
      this.#send(cause, change, entity, seen);
    } catch (error) {
      this.keep(change, seen, error);
    }
  }

  #send({ kind, confirms }: Cause, change: KeptChange, entity: SharedEntity, seen: readonly Life[]): void {
    const { before, after, copy } = change;
    const [table, writer] = [this.#table, this.#writer];
    const isLasting = entity.merged !== undefined && overlap(seen, entity.merged.lasting);
    if (after === undefined) {
      this.#noteEnd(before, entity);
      const likenesses = likenessesOf(table, entity);
      writer.write(table, removal(entity, seen));
      if (entity.has('removed')) writer.write(table, revise(entity, [], likenesses));
      entity.shown = [];
      return;
    }

    if (kind === 'fetch') {
      const answer = copy ?? { at: Date.now(), value: expectEntity(after) };
      const isNews = copy ? !isOutdated(entity, copy) : !deepEqual(after, entity.merged?.entity);
      if (isNews && (isLasting || before === undefined))
        writer.write(table, fetching(entity, answer, writer.clientId));
    } else if (before === undefined) {
      this.#add({ kind, confirms }, change, entity, seen);
    } else if (isLasting) {
      writer.write(table, editing(entity, expectEntity(before), expectEntity(after)));
      // A write may bring the server's word with it, as a confirmation or a payload does. That part of it is no edit.
      const isServed = copy && (confirms || !deepEqual(copy.value, entity.merged!.copy?.entity));
      const isInvalidated = copy?.isStale && !entity.merged!.copy?.notes!.isStale;
      if ((isServed || isInvalidated) && !isOutdated(entity, copy))
        writer.write(table, fetching(entity, copy, writer.clientId));
      const served = entity.merged!.copy ? [] : this.#servedBy({ kind, confirms }, change, entity);
      if (served.length > 0) writer.write(table, vouching(entity, served, writer.clientId));
    }
    // Any other edit has lost to a removal that is on its way to the store.
    if (before === undefined) entity.shown = entity.merged?.lives ?? [];
  }

  /** The fields of an edit that are the server's word. A confirmation may have reached only part of an object. */
  #servedBy({ confirms }: Cause, { table, id, before, after }: KeptChange, entity: SharedEntity): string[] {
    const isServers = confirms && entity.records.some((one) => 'notes' in one && one.notes?.isConfirmed);
    const confirmed = Object.entries(isServers ? expectEntity(after) : {})
      .filter(([name, value]) => !isPlainObject(value) && !deepEqual(fieldOf(before, name), value))
      .map(([name]) => name);
    return [...servedIn(this.#ledger.entityOf(table, id)), ...confirmed];
  }

  #add(
    { kind, confirms }: Cause,
    { after, copy }: KeptChange,
    entity: SharedEntity,
    seen: readonly Life[],
  ): void {
    const [table, writer] = [this.#table, this.#writer];
    const value = expectEntity(after);
    const revision = addition(entity, seen, value, writer.clientId, {
      defaults: table.defaults.namesIn(value),
      resumes: kind === 'amend' ? this.#backlog.ended.get(value) : undefined,
      isConfirmed: confirms !== undefined || isServedWhole(value) || undefined,
      at: isServedWhole(value) ? Date.now() : undefined,
    });
    this.#noteEnd(entity.merged?.entity, entity);
    writer.write(table, revision);
    if (copy) writer.write(table, fetching(entity, copy, writer.clientId));
  }

  #noteEnd(value: unknown, { merged }: SharedEntity): void {
    if (merged && typeof value === 'object' && value !== null) {
      this.#backlog.ended.set(value, merged.lasting.slice(-MOST_RESUMED));
    }
  }

  #offer(changes: readonly KeptChange[]): void {
    const table = this.#table;
    for (const { change, cause } of offerChanges(table, changes, this.#ledger, this.#writer)) {
      if (!table.entity(change.id).merged) this.keep({ ...change, before: undefined }, [], cause);
    }
    for (const { id, after } of changes) {
      const entity = table.entity(id);
      if (!this.#isRefusedAgain(entity, after)) table.misplace(entity);
    }
  }

  /**
   * Two tabs that share their rows, but whose documents differ for now, would each put its own version back for
   * ever. So a row that returns after it was turned down is left in the store until the document next changes.
   */
  #isRefusedAgain(entity: SharedEntity, row: unknown): boolean {
    const [last, shared] = [this.#refused.get(entity), entity.merged];
    this.#refused.set(entity, { row, shared });
    return last !== undefined && last.shared === shared && deepEqual(last.row, row);
  }
}

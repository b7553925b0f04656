import type { Key } from 'keyfold';
import type { UnknownEntity } from 'keyfold/extend';
import type { IndexSpec } from '../../core/src/definitions/index-spec.js';
import type { Draft, Keeper, LooseEnd } from '../../core/src/transactions/draft.js';
import { TableDraft } from '../../core/src/transactions/table-draft.js';
import { EntityMap } from './entity-map.js';
import { holdAgain } from './hold-again.js';
import type { Ledger } from './ledger.js';
import { isPlainObject } from './merge.js';
import type { Shelf } from './shelf.js';
import type { Aside, Put } from './types.js';
import { noteUpsert } from './upserts.js';

/** The ids that a transaction has taken off the shelf, as far as its loose ends have been read. */
interface Taken {
  readonly ids: EntityMap<true>;
  readonly tables: Set<number>;
  read: number;
  last?: LooseEnd | undefined;
}

/**
 * Puts an evicted entity back into a transaction that builds on it: one that merges into it, refers to it, or asks
 * who has its id or key. From there on the store's own rules apply, so eviction changes no write's outcome.
 */
export class Recaller implements Keeper {
  /** The transactions that themselves say what is kept, and so must find the store as it is. */
  readonly exempt = new WeakSet<Draft>();
  readonly noteUpsert = noteUpsert;
  readonly #ledger: Ledger;
  readonly #heldAgain = new WeakMap<Draft, Put[]>();
  readonly #taken = new WeakMap<Draft, Taken>();

  constructor(ledger: Ledger) {
    this.#ledger = ledger;
  }

  find(draft: Draft, table: number, id: Key): UnknownEntity | undefined {
    const entity = this.#asideOf(draft, table, id)?.entity;
    return isPlainObject(entity) ? entity : undefined;
  }

  recall(draft: Draft, position: number, id: Key): void {
    const aside = this.#asideOf(draft, position, id);
    if (aside?.reason !== 'evicted' || this.exempt.has(draft)) return;
    const table = new TableDraft(draft, position);
    table.insert(aside.id, aside.entity as UnknownEntity);
    // Should the transaction go on to remove it, it is not to be found on the shelf after all.
    table.strike(aside.id);
  }

  recallUnder(draft: Draft, { place, name }: IndexSpec, key: Key): void {
    for (const { table, id } of this.#shelf().filedUnder(place.table, name, key)) {
      this.recall(draft, draft.catalog.tableNamed(table, 'A write'), id);
    }
  }

  retrace(draft: Draft, isSnapshot: boolean): void {
    // A rehearsal is kept as its changes, among which an entity that is held again would be a removal.
    if (draft.prepare) return;
    // Between sources a snapshot may be a sign-out, and the next user would get what it held.
    if (isSnapshot && this.#ledger.sources.size === 0) return;
    const puts = this.#ledger.books.released.heldBefore(draft, isSnapshot);
    if (puts.length === 0) return;
    holdAgain(draft, puts);
    this.#heldAgain.set(draft, [...this.heldAgainIn(draft), ...puts]);
  }

  /** What a transaction's patches and snapshots have held again. One counts only if the store then lacks its id. */
  heldAgainIn(draft: Draft): readonly Put[] {
    return this.#heldAgain.get(draft) ?? [];
  }

  settle(draft: Draft): void {
    if (this.#shelf().entities.size === 0 || this.exempt.has(draft)) return;
    // The list grows: what is recalled may refer to another that is evicted.
    for (const end of draft.looseEnds) {
      if (end.kind === 'dangling' && !end.reference.spec.options.loose)
        this.recall(draft, end.reference.target, end.key);
    }
    // The store may show loose referrers of what is set aside, and their `onDelete` applies.
    for (const { table, id } of this.struckIn(draft)) {
      const position = draft.catalog.tableNamed(table, 'A write');
      if (draft.catalog.incoming[position]!.length > 0)
        draft.looseEnds.push({ kind: 'removed', table: position, id });
    }
  }

  /** What was set aside, and that a transaction has removed or recalled. */
  struckIn({ looseEnds, catalog }: Draft): Aside[] {
    const { entities } = this.#shelf();
    const struck = looseEnds.flatMap((end) => {
      if (end.kind !== 'struck') return [];
      const { name } = catalog.tables[end.table]!;
      return end.id === undefined ? entities.valuesIn(name) : (entities.get(name, end.id) ?? []);
    });
    return [...new Set(struck)];
  }

  #shelf(): Shelf {
    return this.#ledger.books.shelf;
  }

  #asideOf(draft: Draft, table: number, id: Key): Aside | undefined {
    const { name } = draft.catalog.tables[table]!;
    const aside = this.#shelf().entities.get(name, id);
    if (!aside || draft.peek(table).rows.get(id) || draft.base.tables[table]!.rows.get(id)) return undefined;
    const { ids, tables } = this.#takenBy(draft);
    return tables.has(table) || ids.has(name, id) ? undefined : aside;
  }

  /** Reads each loose end once, unless a write that failed has taken some back. */
  #takenBy(draft: Draft): Taken {
    const { looseEnds, catalog } = draft;
    let taken = this.#taken.get(draft);
    if (!taken || looseEnds[taken.read - 1] !== taken.last)
      this.#taken.set(draft, (taken = { ids: new EntityMap(), tables: new Set(), read: 0 }));
    for (const end of looseEnds.slice(taken.read)) {
      if (end.kind === 'dangling') continue;
      const id = end.kind === 'renamed' ? end.from : end.id;
      if (id === undefined) taken.tables.add(end.table);
      else taken.ids.set(catalog.tables[end.table]!.name, id, true);
    }
    return Object.assign(taken, { read: looseEnds.length, last: looseEnds.at(-1) });
  }
}

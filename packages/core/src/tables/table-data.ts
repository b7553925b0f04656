import type { TableSpec } from '../definitions/table-spec.js';
import { KEY_TRAITS } from '../keys/digest.js';
import type { Key } from '../keys/types.js';
import { Directory } from '../structures/directory.js';
import { Order } from '../structures/order.js';
import { NOBODY, type Owner } from '../structures/owner.js';
import { SlotMap } from '../structures/slot-map.js';
import type { Probe } from '../structures/tree.js';
import { EMPTY } from '../values/kinds.js';
import type { UnknownEntity } from '../values/types.js';
import { IndexData } from './index-data.js';

/** Entities by id, each in a numbered slot. */
export type Rows = SlotMap<Key, UnknownEntity>;

/** Empty rows, ready to be filled. They hand out slots 0, 1, 2 and so on. */
export function newRows(expected = 0): Rows {
  return new SlotMap(KEY_TRAITS, new Directory(KEY_TRAITS, expected));
}

/**
 * An entity's keys in each index, or `undefined` where an edit leaves the index alone. They are worked out
 * before a write begins, because that is the part that can throw.
 */
export type Filing = readonly (readonly Key[] | undefined)[];

/** One table in one snapshot: its rows, their order and its indexes. Call `editableBy` before writing. */
export class TableData {
  readonly spec: TableSpec;
  rows: Rows;
  order: Order;
  readonly indexes: IndexData[];
  /** The public face of this data, kept so that an untouched table keeps its identity between snapshots. */
  view: unknown;
  readonly #owner: Owner;

  constructor(spec: TableSpec, rows: Rows, order: Order, indexes: IndexData[], owner: Owner) {
    this.spec = spec;
    this.rows = rows;
    this.order = order;
    this.indexes = indexes;
    this.#owner = owner;
  }

  /** A table of entities, whose ids have been reserved in that order in rows from `newRows`. O(n log n). */
  static build(spec: TableSpec, rows: Rows = newRows(), entities: readonly UnknownEntity[] = []): TableData {
    rows.fill(entities);
    const indexes = spec.indexes.map((index) => IndexData.build(index, entities));
    return new TableData(spec, rows, Order.ascending(rows.size), indexes, NOBODY);
  }

  /** The entity in an occupied slot. */
  entityAt(slot: number): UnknownEntity {
    return this.rows.valueAt(slot)!;
  }

  /** The keys that the entity in a slot has in one index. */
  keysAt(index: number, slot: number): readonly Key[] {
    return this.indexes[index]!.keysAt(slot, this.entityAt(slot));
  }

  filingAt(slot: number): (readonly Key[])[] {
    return this.indexes.map((_, index) => this.keysAt(index, slot));
  }

  /** Seeks a slot among those under one key, supposing it held `entity`: by `orderBy`, then table order. */
  probeFor(index: number, slot: number, entity = this.entityAt(slot)): Probe<number> {
    const byTableOrder = this.order.probeFor(slot);
    const { compareEntities } = this.spec.indexes[index]!;
    if (!compareEntities) return byTableOrder;
    return (other) =>
      other === slot ? 0 : compareEntities(this.entityAt(other), entity) || byTableOrder(other);
  }

  editableBy(owner: Owner): TableData {
    if (this.#owner === owner) return this;
    return new TableData(this.spec, this.rows, this.order, this.indexes.slice(), owner);
  }

  insert(id: Key, entity: UnknownEntity, position: number, filing: Filing): void {
    const slot = this.#editRows().reserve(id);
    this.rows.setAt(slot, entity);
    this.order = this.order.insert(slot, position, this.#owner);
    filing.forEach((keys, index) => {
      this.#editIndex(index).refile(slot, EMPTY, keys!, this.probeFor(index, slot, entity));
    });
  }

  remove(slot: number): void {
    this.indexes.forEach((_, index) => {
      this.#editIndex(index).refile(slot, this.keysAt(index, slot), EMPTY, this.probeFor(index, slot));
    });
    this.order = this.order.remove(slot, this.#owner);
    this.#editRows().setAt(slot, undefined);
  }

  /** Touches only the indexes for which the filing has keys. */
  replace(slot: number, entity: UnknownEntity, filing: Filing): void {
    const before = this.entityAt(slot);
    for (let index = 0; index < filing.length; index++) {
      const keys = filing[index];
      if (!keys) continue;
      const data = this.#editIndex(index);
      const probe = this.probeFor(index, slot, before);
      // Filing an entry afresh also clears the totals above it, which is what a changed measure needs.
      const newProbe = data.spec.unsettles(before, entity) ? this.probeFor(index, slot, entity) : probe;
      data.refile(slot, data.keysAt(slot, before), keys, probe, newProbe);
    }
    this.#editRows().setAt(slot, entity);
  }

  /** Ties within a key follow table order, so a moved slot takes a new place in every index too. */
  move(slot: number, position: number): void {
    const filing = this.filingAt(slot);
    filing.forEach((keys, index) => this.#editIndex(index).withdraw(keys, this.probeFor(index, slot)));
    this.order = this.order.remove(slot, this.#owner).insert(slot, position, this.#owner);
    filing.forEach((keys, index) => this.#editIndex(index).enter(slot, keys, this.probeFor(index, slot)));
  }

  #editRows(): Rows {
    return (this.rows = this.rows.editableBy(this.#owner));
  }

  #editIndex(index: number): IndexData {
    return (this.indexes[index] = this.indexes[index]!.editableBy(this.#owner));
  }
}

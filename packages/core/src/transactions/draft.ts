import type { Catalog, Reference } from '../definitions/catalog.js';
import type { IndexSpec } from '../definitions/index-spec.js';
import { KeyfoldError, misuse, show } from '../errors.js';
import type { Key } from '../keys/types.js';
import type { Reader } from '../reading/reader.js';
import { newOwner } from '../structures/owner.js';
import { State } from '../tables/state.js';
import type { TableData } from '../tables/table-data.js';
import { deepEqual } from '../values/equal.js';
import type { UnknownEntity } from '../values/types.js';

export interface Renaming {
  readonly kind: 'renamed';
  readonly table: number;
  readonly from: Key;
  readonly to: Key;
}

/** Lets a transaction reach the entities that are kept but set aside. To recall one is to put it back, if evicted. */
export interface Keeper {
  /** What is set aside under an id, unless the transaction has done away with it. */
  find(draft: Draft, table: number, id: Key): UnknownEntity | undefined;
  recall(draft: Draft, table: number, id: Key): void;
  /** Recalls those that have a key in a unique index, or refer to it. */
  recallUnder(draft: Draft, index: IndexSpec, key: Key): void;
  /** Notes an entity that was added only for want of one to merge `given` into. */
  noteUpsert(entity: UnknownEntity, given: object): void;
  /** Called after patches or a snapshot were applied, neither of which can list what was set aside. */
  retrace(draft: Draft, isSnapshot: boolean): void;
  /** Called before references are settled. */
  settle(draft: Draft): void;
}

/** Something to settle when the transaction ends: about references, or about entities that are set aside. */
export type LooseEnd =
  /** An entity that others may refer to was removed. */
  | { readonly kind: 'removed'; readonly table: number; readonly id: Key }
  /** The entity `id` came to refer to `key`, which was not there. */
  | { readonly kind: 'dangling'; readonly reference: Reference; readonly id: Key; readonly key: Key }
  /** An id was to be removed or, without one, all of them, whether the table had them or not. */
  | { readonly kind: 'struck'; readonly table: number; readonly id?: Key }
  /** An entity changed its id, so earlier loose ends know it by another. */
  | Renaming;

/** The state of one transaction. It changes in place the nodes that it has copied, and never its base. */
export class Draft {
  readonly base: State;
  readonly catalog: Catalog;
  exact: boolean;
  readonly looseEnds: LooseEnd[] = [];
  /** Writes that have begun to change the structures but not finished. Only a throw leaves it above 0. */
  unfinishedWrites = 0;
  /** Is told what an optimistic write depends on. */
  reader: Reader | undefined;
  keeper: Keeper | undefined;
  /** Gets each `tx` onto this draft before the application does. */
  declare prepare?: (tx: never) => unknown;
  /** Other states that readers have seen: the store's layers, while optimistic writes are pending. */
  readonly #layers: readonly State[] | undefined;
  #tables: TableData[];
  #owner = newOwner();

  constructor(base: State, exact = false, layers?: readonly State[]) {
    this.catalog = base.catalog;
    this.exact = exact;
    this.base = base;
    this.#layers = layers;
    this.#tables = base.tables.slice();
  }

  /** A table as it is now. The next write may change it in place. */
  peek(table: number): TableData {
    return this.#tables[table]!;
  }

  /** A table as it is now, never to change. */
  take(table: number): TableData {
    this.#owner = newOwner();
    return this.#tables[table]!;
  }

  /** A table to write to. */
  edit(table: number): TableData {
    return (this.#tables[table] = this.#tables[table]!.editableBy(this.#owner));
  }

  swap(table: number, data: TableData): void {
    this.#tables[table] = data;
  }

  /** Runs several writes as one: if `run` throws, none of them happened. */
  attempt<Result>(run: () => Result): Result {
    const tables = this.#tables.slice();
    const looseEndCount = this.looseEnds.length;
    const { unfinishedWrites } = this;
    this.#owner = newOwner();
    try {
      return run();
    } catch (error) {
      this.#tables = tables;
      this.looseEnds.length = looseEndCount;
      this.unfinishedWrites = unfinishedWrites;
      throw error;
    }
  }

  /**
   * An equal entity that readers already know, or else the one given. Thanks to this, changing a field and
   * changing it back is no change, and replaying an optimistic write renders nothing.
   */
  familiar(table: number, id: Key, entity: UnknownEntity): UnknownEntity {
    if (this.#tables[table] !== this.base.tables[table]) {
      const original = this.base.tables[table]!.rows.get(id);
      if (deepEqual(original, entity)) return original!;
    }
    if (!this.#layers) return entity;
    const known = this.#layers.map((layer) => layer.tables[table]!.rows.get(id));
    return known.find((other) => deepEqual(other, entity)) ?? entity;
  }

  notFound(table: number, id: Key): KeyfoldError {
    const { name } = this.catalog.tables[table]!;
    const isIn = (state: State): boolean => state.tables[table]!.rows.get(id) !== undefined;
    const advice =
      !isIn(this.base) && this.#layers?.some(isIn)
        ? 'It exists only in a pending optimistic write, which this write cannot see. Confirm that one first.'
        : 'Check with has() first, or use set() or upsert().';
    return new KeyfoldError('not-found', `${name} has no entity ${show(id)}. ${advice}`, {
      table: name,
      key: id,
      ids: [id],
    });
  }

  toState(): State {
    if (this.unfinishedWrites > 0) {
      throw misuse(
        'A write failed halfway and its error was caught, so nothing was written. Let it propagate.',
      );
    }
    return new State(this.catalog, this.#tables);
  }
}

import type { IndexSpec } from '../definitions/index-spec.js';
import type { TableSpec } from '../definitions/table-spec.js';
import { hashOf, type KeyHash } from '../keys/hash.js';
import type { Key } from '../keys/types.js';
import { CONTENT, MEMBERSHIP, type Aspects, type Reader, type Topic } from '../reading/reader.js';
import type { RowChange } from '../tables/row-changes.js';
import type { Transition } from '../tables/state.js';
import { deepEqual } from '../values/equal.js';

/** A change to one entity, with the position of its table. */
export type TableChange = RowChange & { readonly table: number };

/** The changes of a transition, by table and id. */
export function changesOf(transition: Transition): Map<KeyHash, TableChange> {
  return new Map(
    transition.to.tables.flatMap((_, table) =>
      transition
        .changesIn(table)
        .map((change) => [hashOf([table, change.id]), { ...change, table }] as const),
    ),
  );
}

/**
 * What a write depends on and what it affects, as the locks that a database would take for it. Two writes whose
 * locks do not clash give the same results in either order, so neither need be replayed for the other.
 *
 * There is a lock for an entity's content, for its existence, for a unique key and for a table. Every change
 * shares its table's lock, so that a read of anything wider than one key can take it exclusively.
 */
export class Footprint implements Reader {
  /** Whether each lock is exclusive. */
  readonly locks = new Map<KeyHash, boolean>();

  lock(subject: readonly Key[], isExclusive = false): void {
    const hash = hashOf(subject);
    this.locks.set(hash, isExclusive || !!this.locks.get(hash));
  }

  /** Locks an entity's content and its existence. */
  lockEntity(table: string, id: Key, isExclusive?: boolean): this {
    for (const aspect of [CONTENT, MEMBERSHIP]) this.lock([table, aspect, id], isExclusive);
    return this;
  }

  readKey(topic: Topic, key: Key, aspects: Aspects): void {
    const { table, index } = topic.place;
    const { unique, options } = topic as Partial<IndexSpec>;
    if (options?.references) this.lock([options.references, MEMBERSHIP, key]);
    const isNarrow = options
      ? unique && aspects === MEMBERSHIP
      : aspects === CONTENT || aspects === MEMBERSHIP;
    if (isNarrow) this.lock([table, index ?? aspects, key]);
    else this.readAll(topic);
  }

  readRange(topic: Topic): void {
    this.readAll(topic);
  }

  readAll({ place }: Topic): this {
    this.lock([place.table], true);
    return this;
  }

  handedOut(): void {}

  /** Takes the locks of a change, and of the constraints that it had to satisfy. */
  change(spec: TableSpec, { id, before, after }: RowChange): void {
    const { name } = spec;
    this.lock([name]);
    this.lock([name, CONTENT, id], true);
    if (!before || !after) this.lockEntity(name, id, true);
    for (const index of spec.indexes) {
      const { references } = index.options;
      if ((!index.unique && !references) || (before && after && !index.mayRekey(before, after))) continue;
      const keys = [before, after].map((entity) => (entity ? index.keysOf(entity) : []));
      for (const key of deepEqual(keys[0], keys[1]) ? [] : keys.flat()) {
        if (index.unique) this.lock([name, index.name, key], true);
        if (references) this.lock([references, MEMBERSHIP, key]);
      }
    }
  }
}

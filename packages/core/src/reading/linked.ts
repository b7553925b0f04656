import type { AnyTable, EntityOf, IdOf, IndexesOf } from '../definitions/types.js';
import { hashOf, type KeyHash } from '../keys/hash.js';
import { hasNull } from '../keys/key.js';
import type { TableData } from '../tables/table-data.js';
import { elementsOf } from '../values/iterable.js';
import { EMPTY, frozenList } from '../values/kinds.js';
import type { Immutable } from '../values/types.js';
import { EVERYTHING, MEMBERSHIP, type Reader } from './reader.js';
import { TableRun } from './runs.js';
import { allSlots } from './sequence.js';
import { TableView } from './table-view.js';

/** A table of a snapshot, a transaction or a store, as opposed to its definition. */
type ReadableTable = AnyTable & { readonly size: number };
type IndexNames<T extends AnyTable> = readonly (keyof IndexesOf<T> & string)[];
type Group<T extends AnyTable> = readonly Immutable<EntityOf<T>>[];

/**
 * An entity and all those joined to it by any chain of shared keys, in table order. Null and `''` link
 * nothing, and an unknown id gives an empty array. O(g log g) for a group of g.
 */
export function linkedTo<T extends ReadableTable>(
  table: T,
  id: IdOf<T> | null | undefined,
  indexNames: IndexNames<T>,
): Group<T> {
  const source = TableView.sourceOf(table);
  const { spec, reader } = source;
  const data = source.peek();
  const walk = new LinkWalk(data, indexNames, reader);
  const startId = spec.toQuery(id);
  reader?.readKey(spec, startId, MEMBERSHIP);
  const start = data.rows.slotOf(startId);
  if (start === undefined) return EMPTY;

  const slots = walk.groupOf(start).sort((a, b) => data.order.labelOf(a) - data.order.labelOf(b));
  if (reader) for (const slot of slots) reader.readKey(spec, data.rows.keyAt(slot), EVERYTHING);
  return frozenList(slots.map((slot) => data.entityAt(slot))) as Group<T>;
}

/** Splits a table into the groups of `linkedTo`, groups of one included, all in table order. O(n). */
export function groupByAnyKey<T extends ReadableTable>(
  table: T,
  indexNames: IndexNames<T>,
): readonly Group<T>[] {
  const source = TableView.sourceOf(table);
  const data = source.peek();
  const walk = new LinkWalk(data, indexNames, undefined);
  const everyone = new TableRun(data, source.reader);
  everyone.track(EVERYTHING);

  const groups: unknown[][] = [];
  const groupAt = new Map<number, unknown[]>();
  for (const slot of allSlots(everyone)) {
    if (!groupAt.has(slot)) {
      groups.push([]);
      for (const member of walk.groupOf(slot)) groupAt.set(member, groups.at(-1)!);
    }
    groupAt.get(slot)!.push(data.entityAt(slot));
  }
  return frozenList(groups.map(frozenList)) as readonly Group<T>[];
}

/** A breadth-first walk along shared keys. Following each key only once is what keeps it linear. */
class LinkWalk {
  readonly #data: TableData;
  readonly #reader: Reader | undefined;
  readonly #links: readonly { readonly position: number; readonly followed: Set<KeyHash> }[];

  constructor(data: TableData, indexNames: unknown, reader: Reader | undefined) {
    this.#data = data;
    this.#reader = reader;
    this.#links = elementsOf(indexNames, 'The index names').map((name) => ({
      position: data.spec.indexNamed(name as string),
      followed: new Set(),
    }));
  }

  groupOf(start: number): number[] {
    // Iterating a Set also visits what is added meanwhile, so it is the queue too.
    const group = new Set([start]);
    for (const slot of group) {
      for (const { position, followed } of this.#links) {
        const index = this.#data.indexes[position]!;
        for (const key of this.#data.keysAt(position, slot)) {
          if (key === '' || hasNull(key) || followed.has(hashOf(key))) continue;
          followed.add(hashOf(key));
          this.#reader?.readKey(index.spec, key, MEMBERSHIP);
          for (const other of index.slotsUnder(key)) group.add(other);
        }
      }
    }
    return [...group];
  }
}

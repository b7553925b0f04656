// What a query asks of one parent's related entities. A few are simply looked at again whenever it matters.
// For many, the outcome is remembered and adjusted, so that a change to one does not cost all its siblings.
import type { Relation } from '../../../core/src/definitions/relations.js';
import { hashOf, type KeyHash } from '../../../core/src/keys/hash.js';
import { buildTree } from '../../../core/src/structures/tree-edits.js';
import { NODE_BITS } from '../../../core/src/structures/node-size.js';
import type { Run } from '../../../core/src/tables/postings.js';
import type { UnknownEntity } from '../../../core/src/values/types.js';
import type { Filter, Selection } from '../spec/compiled.js';
import { ANYTHING } from '../spec/filters.js';
import { capacityFor, collect, IN_ORDER, walkFor } from './collect.js';
import { entryOf, slotIn, type Entry } from './entries.js';
import { entriesIn, Ranking } from './ranking.js';
import { related, scan, sizeOf } from './related.js';
import { orderOf } from './sources.js';
import { meter, type Memo, type World } from './world.js';

/** Up to this many related entities, nothing is remembered. It is one leaf of the index. */
export const FEW = 2 ** NODE_BITS;

class Tally implements Memo {
  count = 0;

  remove(): void {
    this.count--;
  }

  add(): void {
    this.count++;
  }
}

/** How many related entities pass a filter. It may stop counting at `enough`. */
export function countRelated(
  world: World,
  relation: Relation,
  filter: Filter,
  parent: UnknownEntity,
  enough: number,
): number {
  const run = related(world, relation, parent);
  if (filter === ANYTHING) return sizeOf(run);
  const memos = memosFor(world, relation, filter, run);
  const id = memos && hashOfId(world, relation, parent);
  const known = memos?.get(id!) as Tally | undefined;
  if (known) return known.count;

  const { rows } = world.tables[relation.to]!;
  const tally = new Tally();
  let examined = 0;
  const isCutShort = scan(run, (slot) => {
    examined++;
    if (filter.test(world, rows.valueAt(slot)!)) tally.add();
    // An answer that was slow to come is worth the rest of the count, which can then be kept.
    return tally.count >= enough && (!memos || examined <= FEW);
  });
  meter.examined += examined;
  if (!isCutShort) memos?.set(id!, tally);
  return tally.count;
}

/** Fresh entries for the related entities in a selection's window. */
export function selectRelated(
  world: World,
  relation: Relation,
  selection: Selection,
  parent: UnknownEntity,
): Entry[] {
  const { filter, terms, offset, end } = selection;
  const run = related(world, relation, parent);
  const listOrder = terms.length === 0 ? IN_ORDER : undefined;
  const walk = relation.inverse ? walkFor(orderOf(relation.reference.spec), selection) : listOrder;
  const isDirect = walk?.isExact && filter.test === ANYTHING.test;
  const memos = isDirect ? undefined : memosFor(world, relation, filter, run);
  if (!memos) return collect(world, selection, run, walk, end)!.slice(offset);

  const id = hashOfId(world, relation, parent);
  let ranking = memos.get(id) as Ranking | undefined;
  if (!ranking || ranking.isShort) {
    const capacity = capacityFor(selection, ranking ? sizeOf(run) : 0);
    ranking = new Ranking(selection, buildTree(collect(world, selection, run, walk, capacity)!), capacity);
    memos.set(id, ranking);
  }
  // A memo hears only of changes to the order, so its entities may be out of date.
  const table = world.tables[relation.to]!;
  return entriesIn(ranking.tree, offset, end).map((entry) => {
    const slot = slotIn(table, entry);
    return entryOf(world, selection, table.entityAt(slot), slot);
  });
}

function memosFor(
  { memos }: World,
  relation: Relation,
  filter: Filter,
  run: Run,
): Map<KeyHash, Memo> | undefined {
  if (!memos || !relation.inverse || sizeOf(run) <= FEW) return undefined;
  if (!memos.has(filter)) memos.set(filter, new Map());
  return memos.get(filter);
}

function hashOfId(world: World, { from }: Relation, parent: UnknownEntity): KeyHash {
  return hashOf(world.tables[from]!.spec.idOf(parent));
}

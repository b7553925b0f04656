// Following relations. The reference's own index answers both directions, so a join keeps no copy.
import type { Relation } from '../../../core/src/definitions/relations.js';
import { toKey } from '../../../core/src/keys/key.js';
import type { Key } from '../../../core/src/keys/types.js';
import type { Tree } from '../../../core/src/structures/tree.js';
import { slotOf, type Posting, type Run } from '../../../core/src/tables/postings.js';
import type { UnknownEntity } from '../../../core/src/values/types.js';
import type { Read, World } from './world.js';

/** The field that a reference's keys are, as they stand, if it is that simple. */
export function plainField({ reference: { spec } }: Relation): string | undefined {
  const { key } = spec.options;
  return typeof key === 'string' && !spec.runsUserCode && !(key in Object.prototype) ? key : undefined;
}

/** The ids that an entity of the referring table names. They may be null, or of nothing. */
export function keysHeld(world: World, { reference }: Relation, entity: UnknownEntity): readonly Key[] {
  if (!reference.spec.runsUserCode) return reference.spec.keysOf(entity);
  const table = world.tables[reference.table]!;
  return table.keysAt(reference.index, table.rows.slotOf(table.spec.idOf(entity))!);
}

/** The entities that refer to an id, in the order of the index. */
export function referrers(world: World, { reference }: Relation, id: Key): Run {
  return world.tables[reference.table]!.indexes[reference.index]!.postings.under(id);
}

/** The entities related to one, each once: in the order of its list, or of the index that points back. */
export function related(world: World, relation: Relation, entity: UnknownEntity): Run {
  if (relation.inverse) return referrers(world, relation, world.tables[relation.from]!.spec.idOf(entity));
  const { rows } = world.tables[relation.to]!;
  const slots: number[] = [];
  for (const key of keysHeld(world, relation, entity)) {
    const slot = rows.slotOf(key);
    if (slot !== undefined) slots.push(slot);
  }
  return runOf(slots);
}

/** Reads the entity at the other end of a to-one relation. */
export function follower(relation: Relation): Read<UnknownEntity | undefined> {
  const { to, inverse, reference } = relation;
  const field = !inverse && plainField(relation);
  if (field) return (world, entity) => world.tables[to]!.rows.get(toKey(entity[field], reference.spec));
  return (world, entity) => {
    let found: UnknownEntity | undefined;
    scan(related(world, relation, entity), (slot) => (found = world.tables[to]!.entityAt(slot)));
    return found;
  };
}

/** A list of slots as a run: one leaf, however long, since it is only ever scanned. */
export function runOf(slots: ArrayLike<number>): Run {
  return { tree: { items: slots, children: undefined } as Tree<number>, start: 0, end: slots.length };
}

export function sizeOf({ start, end }: Run): number {
  return end - start;
}

/** Visits the slots of a run until `visit` gives something truthy, and says whether it did. */
export function scan({ tree, start, end }: Run, visit: (slot: number) => unknown, direction = 1): boolean {
  return scanBetween(tree, start, end, visit, direction);
}

function scanBetween(
  { items, children, size }: Tree<Posting>,
  start: number,
  end: number,
  visit: (slot: number) => unknown,
  direction: number,
): boolean {
  if (!children) {
    let place = direction > 0 ? start : end - 1;
    for (; place >= start && place < end; place += direction) if (visit(slotOf(items[place]!))) return true;
    return false;
  }
  for (let step = 0, passed = 0; step < children.length; step++) {
    const child = children[direction > 0 ? step : children.length - 1 - step]!;
    const offset = direction > 0 ? passed : size - passed - child.size;
    const from = Math.max(start - offset, 0);
    const to = Math.min(end - offset, child.size);
    if (from < to && scanBetween(child, from, to, visit, direction)) return true;
    passed += child.size;
  }
  return false;
}

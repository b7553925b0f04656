// Tracing changes to the entities of a query's table that they may concern.
import type { Relation } from '../../../core/src/definitions/relations.js';
import { differIn } from '../../../core/src/definitions/index-spec.js';
import { hashOf, type KeyHash } from '../../../core/src/keys/hash.js';
import type { Key } from '../../../core/src/keys/types.js';
import type { RowChange } from '../../../core/src/tables/row-changes.js';
import { keysHeld, referrers, scan, sizeOf } from '../running/related.js';
import type { World } from '../running/world.js';
import type { Scope } from '../spec/scope.js';

export type Changes = readonly RowChange[];

/** The way from one world to another. */
export interface Step {
  readonly from: World;
  readonly to: World;
  /** `undefined` if there are more than `most`. */
  changesIn(table: number, most: number): Changes | undefined;
}

export function stepBetween(
  from: World['tables'],
  to: World['tables'],
  changesIn: Step['changesIn'],
  memos?: World['memos'],
): Step {
  return { from: { tables: from, memos }, to: { tables: to, memos }, changesIn };
}

/** What a scope's entities went through, kept for the scopes that may have memos to adjust. */
export type Trail = [scope: Scope, changes: Changes][];

const NO_CHANGES: Changes = [];

/**
 * The entities of a scope's table for which something that it reads has changed, there or beyond. Gives
 * `undefined` if they are more than `most`. The trail gets each scope that has any, the farthest first.
 */
export function affected(scope: Scope, step: Step, most: number, trail: Trail): Changes | undefined {
  const own = ownChanges(scope, step, most);
  if (!own) return undefined;
  let all: Map<KeyHash, RowChange> | undefined;
  for (const joined of scope.joins) {
    const far = affected(joined, step, most, trail);
    if (!far) return undefined;
    if (far.length === 0) continue;
    all ??= new Map(own.map((change) => [hashOf(change.id), change]));
    if (!addParents(all, joined.route.at(-1)!, far, step, most)) return undefined;
  }
  const changes = all ? [...all.values()] : own;
  if (changes.length > 0 && scope.route.length > 0) trail.push([scope, changes]);
  return changes;
}

/** The changes in a scope's own table that touch what it reads. */
export function ownChanges(scope: Scope, step: Step, most: number): Changes | undefined {
  const { table, fields, readsTableOrder } = scope;
  if (step.from.tables[table] === step.to.tables[table]) return NO_CHANGES;
  // Passing over a change costs far less than following one.
  const changes = step
    .changesIn(table, most * 8)
    ?.filter(
      ({ before, after, moved }) =>
        !before ||
        !after ||
        (moved && readsTableOrder) ||
        (fields ? differIn(fields, before, after) : before !== after),
    );
  return changes && changes.length <= most ? changes : undefined;
}

/**
 * Adds the entities that have a relation to any that changed, unless they are more than `most`. One whose own
 * key changed may be missed, since it is among its own table's changes.
 */
export function addParents(
  parents: Map<KeyHash, RowChange>,
  relation: Relation,
  changes: Changes,
  { from, to }: Step,
  most: number,
): boolean {
  const earlier = from.tables[relation.from]!.rows;
  const later = to.tables[relation.from]!.rows;
  const add = (id: Key, afterSlot = later.slotOf(id)): void => {
    const hash = hashOf(id);
    if (afterSlot === undefined || parents.has(hash)) return;
    const after = later.valueAt(afterSlot);
    const beforeSlot = earlier.valueAt(afterSlot) === after ? afterSlot : earlier.slotOf(id);
    const before = beforeSlot === undefined ? undefined : earlier.valueAt(beforeSlot);
    parents.set(hash, { id, before, after, beforeSlot, afterSlot, moved: false });
  };

  for (const { id, before, after } of changes) {
    if (relation.inverse) {
      if (before) for (const key of keysHeld(from, relation, before)) add(key);
      if (after) for (const key of keysHeld(to, relation, after)) add(key);
    } else {
      const run = referrers(to, relation, id);
      if (sizeOf(run) > most) return false;
      scan(run, (slot) => add(later.keyAt(slot), slot));
    }
    if (parents.size > most) return false;
  }
  return true;
}

// Positions for entities that join a document whose order may be other than the store's.
import type { Key } from 'keyfold';
import { comparePositions, isPosition, positionsBetween, type Position } from './positions.js';
import type { SharedEntity } from './shared-entity.js';
import type { SharedTable } from './shared-table.js';

/** Puts entities after all that the document has. O(n). */
export function placeLast(table: SharedTable, entities: readonly SharedEntity[]): void {
  if (entities.length === 0) return;
  let last: Position | undefined;
  for (const { merged } of table.entities()) {
    if (merged && (!last || comparePositions(merged.position, last) > 0)) last = merged.position;
  }
  const count = entities.length;
  assign(
    entities,
    positionsBetween(last, undefined, count) ?? positionsBetween(undefined, undefined, count)!,
  );
}

/** Puts each of `unplaced` between its neighbours in `order` that the document has, or else last. O(n). */
export function placeAmong(
  table: SharedTable,
  order: readonly Key[],
  unplaced: ReadonlySet<SharedEntity>,
): void {
  const left = new Set(unplaced);
  let low: Position | undefined;
  let run: SharedEntity[] = [];
  for (const id of unplaced.size > 0 ? order : []) {
    const entity = table.entity(id);
    if (unplaced.has(entity)) run.push(entity);
    if (unplaced.has(entity) || !entity.merged) continue;

    const found = run.length > 0 && positionsBetween(low, entity.merged.position, run.length);
    if (found && isPosition(found[0])) {
      assign(run, found);
      for (const placed of run) left.delete(placed);
    }
    [low, run] = [entity.merged.position, []];
  }
  const inOrder = left.size > 0 ? order.map((id) => table.entity(id)).filter((one) => left.delete(one)) : [];
  placeLast(table, [...inOrder, ...left]);
}

function assign(entities: readonly SharedEntity[], positions: readonly Position[]): void {
  entities.forEach((entity, at) => (entity.position = positions[at]!));
}

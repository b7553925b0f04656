// Positions for entities that join a document whose order may be other than the store's.
import type { Key } from 'keyfold';
import { comparePositions, isPosition, positionsBetween, type Position } from './positions.js';
import type { SharedEntity } from './shared-entity.js';
import type { SharedTable } from './shared-table.js';

/** Entities that are next to each other in the store, and the positions that they must go between. */
interface Run {
  readonly entities: SharedEntity[];
  readonly low: Position | undefined;
  readonly high: Position | undefined;
}

/** Where this device's storage has an entity, if it has any. Its parts are fractions, and a shorter one comes first. */
export type SavedPositions = (id: Key) => readonly number[] | undefined;

/** Puts entities after all that the document has. O(n). */
export function placeLast(table: SharedTable, entities: SharedEntity[]): void {
  if (entities.length > 0) placeByCount({ entities, low: lastPositionIn(table), high: undefined });
}

/**
 * Puts each of `unplaced` between its neighbours in `order` that the document has, or else last. O(n). Returns
 * whether all were placed by `saved`, and so would be placed alike on a visit when others have come or gone.
 */
export function placeAmong(
  table: SharedTable,
  order: readonly Key[],
  unplaced: ReadonlySet<SharedEntity>,
  saved?: SavedPositions,
): boolean {
  const runs: Run[] = [];
  const left = new Set(unplaced);
  const last: SharedEntity[] = [];
  let low: Position | undefined;
  let entities: SharedEntity[] = [];
  for (const entity of order.map((id) => table.entity(id))) {
    if (left.delete(entity)) {
      entities.push(entity);
    } else if (entity.merged) {
      const high = entity.merged.position;
      if (entities.length > 0 && isPosition(positionsBetween(low, high, entities.length)?.[0])) {
        runs.push({ entities, low, high });
      } else {
        for (const crowded of entities) last.push(crowded);
      }
      [low, entities] = [high, []];
    }
  }
  runs.push({ entities: [...last, ...entities, ...left], low: lastPositionIn(table), high: undefined });

  const counted = runs.filter((run) => run.entities.length > 0 && !(saved && placeAsSaved(run, saved)));
  counted.forEach(placeByCount);
  return counted.length === 0;
}

function placeByCount({ entities, low, high }: Run): void {
  const count = entities.length;
  const positions = positionsBetween(low, high, count) ?? positionsBetween(undefined, undefined, count)!;
  entities.forEach((entity, at) => (entity.position = positions[at]!));
}

/** Takes one position for the whole run, and tells its entities apart by adding their saved ones. */
function placeAsSaved({ entities, low, high }: Run, saved: SavedPositions): boolean {
  const prefix = positionsBetween(low, high, 1)?.[0];
  let previous: Position | undefined;
  return entities.every((entity) => {
    const parts = saved(entity.id);
    const position = prefix && parts && [...prefix, ...inWholeNumbers(parts)];
    if (!isPosition(position) || (previous && comparePositions(previous, position) >= 0)) return false;
    previous = entity.position = position;
    return true;
  });
}

function inWholeNumbers(parts: readonly number[]): number[] {
  // The 1 puts a longer position after a shorter, whatever its next part.
  const whole = parts
    .flatMap((part) => [1, Math.floor(part), Math.round((part - Math.floor(part)) * 1e14)])
    .slice(1);
  return whole.at(-1) === 0 ? whole.slice(0, -1) : whole;
}

function lastPositionIn(table: SharedTable): Position | undefined {
  let last: Position | undefined;
  for (const { merged } of table.entities()) {
    if (merged && (!last || comparePositions(merged.position, last) > 0)) last = merged.position;
  }
  return last;
}

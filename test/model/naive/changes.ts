import type { Entity, Loose, TableDeclaration } from '../schema.js';
import { idOf, textOf } from './keys.js';

/** What happened to one entity between two versions of its table. */
export interface Difference {
  readonly id: Loose;
  readonly before: Entity | undefined;
  readonly after: Entity | undefined;
  /** Whether it changed sides with some other entity. At least one of any two such has moved. */
  readonly crossed: boolean;
}

/** The entities that are not the very same object, on the same side of every other, in both versions. */
export function differences(
  table: TableDeclaration,
  from: readonly Entity[],
  to: readonly Entity[],
): Difference[] {
  const byId = (rows: readonly Entity[]) => new Map(rows.map((row) => [textOf(idOf(table, row)), row]));
  const [earlier, later] = [byId(from), byId(to)];
  const kept = [...earlier.keys()].filter((id) => later.has(id));
  const laterOrder = [...later.keys()];
  const places = kept.map((id) => laterOrder.indexOf(id));
  const crossed = new Set(
    kept.filter((_, a) => places.some((place, b) => a < b !== places[a]! < place && a !== b)),
  );
  return [...new Set([...earlier.keys(), ...later.keys()])]
    .map((id) => ({ before: earlier.get(id), after: later.get(id), crossed: crossed.has(id) }))
    .filter(({ before, after, crossed }) => before !== after || crossed)
    .map((difference) => ({ id: idOf(table, (difference.before ?? difference.after)!), ...difference }));
}

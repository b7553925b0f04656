import type { Key, Slice } from 'keyfold';
import type { UnknownEntity } from 'keyfold/extend';
import { place, sequenceOf, type Positions, type Scale } from '../../ledger/src/placement/place.js';
import { positionsBetween } from './positions.js';

export type { Positions };

const SCALE: Scale = { longest: 10, between: positionsBetween };

/** Gives positions to the entities that a commit added or moved, in the order of `table`. O(log n) for each. */
export function assignPositions(
  table: Slice<UnknownEntity>,
  ids: readonly Key[],
  positions: Positions,
): void {
  const indexes = ids.map((id) => table.indexOf(id));
  place(sequenceOf(table), indexes, positions, SCALE);
}

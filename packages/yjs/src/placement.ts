import type { Key, Slice } from 'keyfold';
import type { UnknownEntity } from 'keyfold/extend';
import { positionsBetween, type Position } from './positions.js';

/** The most parts that a position is given before its neighbours are spread out to make room. */
const LONGEST = 10;

/** Where the positions of one table's entities are kept. */
export interface Positions {
  get(id: Key): Position;
  set(id: Key, position: Position): void;
}

/**
 * Gives positions to the entities that a commit added or moved, so that sorting by position gives the order of
 * `table`. O(log n) for each. Other entities keep theirs unless there is no room, which takes two neighbours
 * with one position, or about a hundred inserts that each land between the previous two.
 */
export function assignPositions(
  table: Slice<UnknownEntity>,
  ids: readonly Key[],
  positions: Positions,
): void {
  const unplaced = new Set(ids.map((id) => table.indexOf(id)).sort((a, b) => a - b));

  function positionAt(place: number): Position | undefined {
    return place < 0 || place >= table.size
      ? undefined
      : positions.get(table.slice(place, place + 1).ids()[0]!);
  }

  function skipUnplaced(place: number): number {
    while (unplaced.has(place)) place++;
    return place;
  }

  /** Places a run of entities with as few of its neighbours as will do, and returns where they end. */
  function placeRun(runStart: number, runEnd: number): number {
    for (let round = 0; ; round++) {
      const margin = (2 ** round) >> 1;
      const start = Math.max(0, runStart - margin);
      const end = skipUnplaced(Math.min(table.size, runEnd + margin));
      const found = positionsBetween(positionAt(start - 1), positionAt(end), end - start);
      // The wider the stretch, the more room it must win, or it would soon be spread out again. The whole table
      // always fits in one part, so the search ends.
      if (!found || found[0]!.length > Math.max(1, LONGEST - Math.ceil(round / 3))) continue;
      table
        .slice(start, end)
        .ids()
        .forEach((id, step) => positions.set(id, found[step]!));
      return end;
    }
  }

  let placedUpTo = 0;
  for (const place of unplaced) {
    if (place >= placedUpTo) placedUpTo = placeRun(place, skipUnplaced(place));
  }
}

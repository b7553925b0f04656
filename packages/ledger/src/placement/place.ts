// Whatever keeps a table outside the store keeps its order as one position per entity, so that an insert or a
// move writes one record. This chooses the positions. How they are numbered is up to each stored format.
import type { Key, Slice } from 'keyfold';
import type { UnknownEntity } from 'keyfold/extend';

/** Numbers that are compared one by one. A longer position fits where a shorter one has no room. */
export type Position = readonly number[];

/** How a stored format numbers its positions. */
export interface Scale {
  /** The most numbers that a position is given before its neighbours are spread out to make room. */
  readonly longest: number;
  /**
   * `count` ascending positions of one length, strictly between two others, or `undefined` if there is no room.
   * A missing bound is an end of the table. Between both ends there is always room, at one number each.
   */
  between(low: Position | undefined, high: Position | undefined, count: number): Position[] | undefined;
}

/** Where the positions of one table's entities are kept. */
export interface Positions {
  get(id: Key): Position | undefined;
  set(id: Key, position: Position): void;
}

/** The ids of a table, in the order that positions must come to agree with. */
export interface Sequence {
  readonly size: number;
  idsBetween(start: number, end: number): readonly Key[];
}

/** A store's table as a sequence. A range of ids costs O(log n) and its length. */
export function sequenceOf(table: Slice<UnknownEntity>): Sequence {
  return { size: table.size, idsBetween: (start, end) => table.slice(start, end).ids() };
}

/**
 * Gives positions to the entities at `indexes`, so that sorting by position gives the order of `sequence`.
 * Others keep theirs unless there is no room, which takes two neighbours with one position, or a hundred inserts
 * that each land between the previous two. Returns the ids of those that were shifted.
 */
export function place(
  sequence: Sequence,
  indexes: readonly number[],
  positions: Positions,
  scale: Scale,
): Key[] {
  const unplaced = new Set([...indexes].sort((a, b) => a - b));
  const shifted: Key[] = [];

  function positionAt(index: number): Position | undefined {
    if (index < 0 || index >= sequence.size) return undefined;
    return positions.get(sequence.idsBetween(index, index + 1)[0]!);
  }

  function skipUnplaced(index: number): number {
    while (unplaced.has(index)) index++;
    return index;
  }

  /** Places a run of entities with as few of its neighbours as will do. */
  function placeRun(runStart: number, runEnd: number): void {
    for (let round = 0; ; round++) {
      const margin = (2 ** round) >> 1;
      const start = Math.max(0, runStart - margin);
      const end = skipUnplaced(Math.min(sequence.size, runEnd + margin));
      const found = scale.between(positionAt(start - 1), positionAt(end), end - start);
      // The wider the stretch, the more room it must win, or it would soon be spread out again. The whole table
      // always fits in one number each, so the search ends.
      if (!found || found[0]!.length > Math.max(1, scale.longest - Math.ceil(round / 3))) continue;
      sequence.idsBetween(start, end).forEach((id, step) => {
        if (!unplaced.delete(start + step)) shifted.push(id);
        positions.set(id, found[step]!);
      });
      return;
    }
  }

  // A run takes its entities out of the set, so the loop meets only the first of each.
  for (const index of unplaced) placeRun(index, skipUnplaced(index));
  return shifted;
}

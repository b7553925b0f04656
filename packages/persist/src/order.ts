import type { Key } from 'keyfold';
import { compareKeys, hashKey } from 'keyfold/extend';
import { comparePositions, positionsBetween, type Position } from './position.js';

/** The ids of a table, in the order that positions must come to agree with. */
export interface Sequence {
  readonly size: number;
  idsBetween(start: number, end: number): readonly Key[];
}

/** The most numbers in a new position. Only some hundreds of inserts into an ever narrower gap reach it. */
const MAX_DEPTH = 12;

/** The position of each entity of one table, held and evicted ones included. */
export class Order {
  readonly #positions = new Map<unknown, Position>();
  /** No position starts higher, so an entity added last also follows those that the store does not show. */
  #highest = -1;

  get size(): number {
    return this.#positions.size;
  }

  get(id: Key): Position | undefined {
    return this.#positions.get(hashKey(id));
  }

  set(id: Key, position: Position): void {
    this.#positions.set(hashKey(id), position);
    this.#highest = Math.max(this.#highest, position[0]!);
  }

  delete(id: Key): void {
    this.#positions.delete(hashKey(id));
  }

  /** Table order. Two tabs can pick one position, and then the lower id is first. */
  compare(a: Key, b: Key): number {
    return comparePositions(this.get(a)!, this.get(b)!) || compareKeys(a, b);
  }

  /**
   * Gives new positions to the entities at `indexes` of a sequence. Returns the ids of any neighbours that had
   * to be given new ones too, which is rare, and amortized over the inserts that crowded them.
   */
  place(sequence: Sequence, indexes: number[]): Key[] {
    const runs = runsOf(indexes);
    for (const [start, end] of runs) {
      for (const id of sequence.idsBetween(start, end)) this.delete(id);
    }
    const shifted: Key[] = [];
    let placedUpTo = 0;
    for (const [start, end] of runs) {
      if (start >= placedUpTo) placedUpTo = this.#placeRun(sequence, start, end, shifted);
    }
    return shifted;
  }

  /** Places a run, widened until it has room, and returns where it then ends. */
  #placeRun(sequence: Sequence, runStart: number, runEnd: number, shifted: Key[]): number {
    const positionAt = (index: number): Position | undefined =>
      this.get(sequence.idsBetween(index, index + 1)[0]!);

    for (let widenings = 0; ; widenings++) {
      const margin = 2 ** widenings - 1;
      const start = Math.max(0, runStart - margin);
      let end = Math.min(sequence.size, runEnd + margin);
      while (end < sequence.size && !positionAt(end)) end++; // A later run, which is placed with this one.

      const high = end < sequence.size ? positionAt(end) : undefined;
      const low = !high ? [this.#highest] : start > 0 ? positionAt(start - 1) : undefined;
      if (low && high && comparePositions(low, high) >= 0) continue;
      const positions = positionsBetween(low, high, end - start);
      // The more rows are rewritten, the more room they must gain, or the same ones would soon be again.
      if (positions[0]!.length > Math.max(1, MAX_DEPTH - widenings / 2)) continue;

      sequence.idsBetween(start, end).forEach((id, index) => {
        if (widenings > 0 && this.get(id)) shifted.push(id);
        this.set(id, positions[index]!);
      });
      return end;
    }
  }
}

/** Groups indexes into ascending ranges `[start, end)`. */
function runsOf(indexes: number[]): [number, number][] {
  const runs: [number, number][] = [];
  for (const index of indexes.sort((a, b) => a - b)) {
    const last = runs.at(-1);
    if (last?.[1] === index) last[1]++;
    else runs.push([index, index + 1]);
  }
  return runs;
}

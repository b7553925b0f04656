import type { Key } from 'keyfold';
import { compareKeys, hashKey } from 'keyfold/extend';
import { place, type Position, type Sequence } from '../../ledger/src/placement/place.js';
import { comparePositions, positionsBetween } from './position.js';

/** The most numbers in a new position. Only some hundreds of inserts into an ever narrower gap reach it. */
const LONGEST = 12;

const LAST: Position = [Infinity];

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
    return comparePositions(this.get(a) ?? LAST, this.get(b) ?? LAST) || compareKeys(a, b);
  }

  /** Whether the entity at an index of a sequence has a position between those of its neighbours. */
  fits(sequence: Sequence, index: number): boolean {
    const ids = sequence.idsBetween(Math.max(0, index - 1), Math.min(sequence.size, index + 2));
    return ids.every((id, at) => this.get(id) && (at === 0 || this.compare(ids[at - 1]!, id) < 0));
  }

  /** Puts an entity after all others. */
  append(id: Key): void {
    this.set(id, [Math.floor(this.#highest) + 1]);
  }

  /** Gives new positions to the entities at `indexes`, and returns any neighbours that had to be shifted. */
  place(sequence: Sequence, indexes: readonly number[]): Key[] {
    return place(sequence, indexes, this, {
      longest: LONGEST,
      between: (low, high, count) => positionsBetween(high ? low : [this.#highest], high, count),
    });
  }
}

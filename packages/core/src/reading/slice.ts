import { expectFunction, misuse, show } from '../errors.js';
import type { Key } from '../keys/types.js';
import { frozenList } from '../values/kinds.js';
import type { UnknownEntity } from '../values/types.js';
import { difference, filter, intersection, union } from './combine.js';
import { CONTENT, EVERYTHING, MEMBERSHIP, ORDER, PRINT, READ_ALL, type Aspects } from './reader.js';
import {
  allSlots,
  nextSlots,
  positionOfId,
  sizeAsFarAs,
  trackWalk,
  type Edge,
  type Sequence,
} from './sequence.js';
import { toStats } from './totals.js';
import type { Slice, Stats } from './types.js';
import { Window } from './window.js';

export type AnySlice = Slice<UnknownEntity, Key>;

/** The method by which a slice gives the sequence beneath it. */
export const SEQUENCE: unique symbol = Symbol();

/** How many entities are printed. */
const MOST_PRINTED = 100;

/** The reads that tables and their parts share. `Slice` says what each does and costs. */
export abstract class SliceReads implements AnySlice {
  abstract [SEQUENCE](): Sequence;

  get size(): number {
    return this.#read(MEMBERSHIP).size;
  }

  at(position: number): UnknownEntity | undefined {
    const whole = toWhole(position);
    const sequence = this.#read(ORDER, whole < 0 ? whole : whole + 1);
    const start = whole < 0 ? whole + sequence.size : whole;
    if (start < 0 || start >= sizeAsFarAs(sequence, start + 1)) return undefined;
    const slot = sequence.slots(start, start + 1)[0]!;
    const entity = sequence.rows.valueAt(slot);
    sequence.reader?.readKey(sequence.spec, sequence.rows.keyAt(slot), CONTENT);
    sequence.reader?.handedOut(entity);
    return entity;
  }

  indexOf(id: unknown): number {
    const sequence = this.#read(ORDER);
    return positionOfId(sequence, sequence.spec.toQuery(id));
  }

  has(id: unknown): boolean {
    const sequence = this.#read(MEMBERSHIP);
    return positionOfId(sequence, sequence.spec.toQuery(id)) >= 0;
  }

  slice(start = 0, end = Infinity): AnySlice {
    const sequence = this[SEQUENCE]();
    const [from, to] = [toWhole(start), toWhole(end)];
    // Counted from one end only, it does not depend on what lies towards the other.
    const isHead = from >= 0 && to >= 0 && to < Infinity;
    const edge = isHead ? to || 1 : from < 0 && (to < 0 || to === Infinity) ? from : 0;
    const size = sizeAsFarAs(sequence, isHead ? edge : Infinity);
    const clamped = (position: number, least: number): number =>
      Math.min(Math.max(position < 0 ? position + size : position, least), size);
    const first = clamped(from, 0);
    return new SliceView(new Window(sequence, first, clamped(to, first), edge));
  }

  reverse(): AnySlice {
    const sequence = this[SEQUENCE]();
    return new SliceView(new Window(sequence, 0, sequence.size));
  }

  toArray(): readonly UnknownEntity[] {
    const sequence = this.#read(EVERYTHING);
    const { rows } = sequence;
    return listOf(sequence, (slot) => rows.valueAt(slot)!);
  }

  ids(): readonly Key[] {
    const sequence = this.#read(ORDER);
    const { rows } = sequence;
    return listOf(sequence, (slot) => rows.keyAt(slot));
  }

  [Symbol.iterator](): Iterator<UnknownEntity> {
    const sequence = this[SEQUENCE]();
    const walk = { edge: 0 };
    const entities = entitiesOf(sequence, walk);
    if (!sequence.reader) return entities;
    trackWalk(sequence, () => walk.edge);
    // A selector may return the iterator, for someone else to finish.
    return Object.assign(entities, { [READ_ALL]: () => sequence.track(EVERYTHING) });
  }

  stats(field: string): Stats {
    if (typeof field !== 'string') throw misuse(`stats() takes the name of a field, not ${show(field)}.`);
    const sequence = this.#read(CONTENT);
    return toStats(sequence.totals(field, 0, sequence.size));
  }

  filter(test: (entity: UnknownEntity) => unknown): AnySlice {
    expectFunction(test, 'The argument of filter()');
    return new SliceView(filter(this[SEQUENCE](), test));
  }

  union(other: AnySlice): AnySlice {
    return new SliceView(union(this[SEQUENCE](), sequenceOf(other)));
  }

  intersection(other: AnySlice): AnySlice {
    return new SliceView(intersection(this[SEQUENCE](), sequenceOf(other)));
  }

  difference(other: AnySlice): AnySlice {
    return new SliceView(difference(this[SEQUENCE](), sequenceOf(other)));
  }

  /** Without this, `JSON.stringify` would quietly turn a table or slice into `{}`. */
  toJSON(): readonly UnknownEntity[] {
    return this.toArray();
  }

  [READ_ALL](): void {
    this.#read(EVERYTHING);
  }

  [PRINT](): object {
    return {
      table: this[SEQUENCE]().spec.name,
      size: this.size,
      rows: this.slice(0, MOST_PRINTED).toArray(),
    };
  }

  /** Private fields cannot be read through a proxy, and libraries such as Vue leave an object with a tag alone. */
  get [Symbol.toStringTag](): string {
    return 'Slice';
  }

  #read(aspects: Aspects, edge?: Edge): Sequence {
    const sequence = this[SEQUENCE]();
    sequence.track(aspects, edge);
    return sequence;
  }
}

export class SliceView extends SliceReads {
  readonly #sequence: Sequence;

  constructor(sequence: Sequence) {
    super();
    this.#sequence = sequence;
  }

  [SEQUENCE](): Sequence {
    return this.#sequence;
  }
}

function sequenceOf(slice: unknown): Sequence {
  if (slice instanceof SliceReads) return slice[SEQUENCE]();
  throw misuse(
    `A slice combines with another slice, not with ${show(slice)}. For a unique key, use anyOf([key]).`,
  );
}

/** Reads a position as `Array.prototype.at` does. */
function toWhole(position: number): number {
  return Math.trunc(position) || 0;
}

function listOf<Item>(sequence: Sequence, pick: (slot: number) => Item): readonly Item[] {
  const list = frozenList(allSlots(sequence).map(pick));
  sequence.reader?.handedOut(list);
  return list;
}

function* entitiesOf(sequence: Sequence, walk: { edge: Edge }): Generator<UnknownEntity> {
  for (let slots; (slots = nextSlots(sequence, walk.edge)).length > 0;) {
    const { rows } = sequence;
    for (const slot of slots) {
      walk.edge++;
      yield rows.valueAt(slot)!;
    }
  }
  walk.edge = 0;
}

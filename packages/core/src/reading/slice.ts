import { expectFunction, misuse, show } from '../errors.js';
import type { Key } from '../keys/types.js';
import { frozenList } from '../values/kinds.js';
import type { UnknownEntity } from '../values/types.js';
import { difference, filter, intersection, union } from './combine.js';
import { CONTENT, EVERYTHING, MEMBERSHIP, ORDER, READ_ALL, type Aspects } from './reader.js';
import { allSlots, positionOfId, Window, type Sequence } from './sequence.js';
import { toStats } from './totals.js';
import type { Slice, Stats } from './types.js';

export type AnySlice = Slice<UnknownEntity, Key>;

/** The method by which a slice gives the sequence beneath it. */
export const SEQUENCE: unique symbol = Symbol();

/** How many entities iteration fetches at a time. */
const STRIDE = 64;

/** The reads that tables and their parts share. `Slice` says what each does and costs. */
export abstract class SliceReads implements AnySlice {
  abstract [SEQUENCE](): Sequence;

  get size(): number {
    return this.#read(MEMBERSHIP).size;
  }

  at(position: number): UnknownEntity | undefined {
    const sequence = this.#read(ORDER);
    const start = fromEitherEnd(position, sequence.size);
    if (start < 0 || start >= sequence.size) return undefined;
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
    const { size } = sequence;
    const from = Math.min(Math.max(fromEitherEnd(start, size), 0), size);
    const to = Math.min(Math.max(fromEitherEnd(end, size), from), size);
    return new SliceView(new Window(sequence, from, to, false));
  }

  reverse(): AnySlice {
    const sequence = this[SEQUENCE]();
    return new SliceView(new Window(sequence, 0, sequence.size, true));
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
    return entitiesOf(this.#read(EVERYTHING));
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

  #read(aspects: Aspects): Sequence {
    const sequence = this[SEQUENCE]();
    sequence.track(aspects);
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
function fromEitherEnd(position: number, size: number): number {
  const whole = Math.trunc(position) || 0;
  return whole < 0 ? whole + size : whole;
}

function listOf<Item>(sequence: Sequence, pick: (slot: number) => Item): readonly Item[] {
  const list = frozenList(allSlots(sequence).map(pick));
  sequence.reader?.handedOut(list);
  return list;
}

function* entitiesOf(sequence: Sequence): Generator<UnknownEntity> {
  const { rows, size } = sequence;
  for (let start = 0; start < size; start += STRIDE) {
    for (const slot of sequence.slots(start, Math.min(start + STRIDE, size))) yield rows.valueAt(slot)!;
  }
}

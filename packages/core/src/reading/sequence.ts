import type { TableSpec } from '../definitions/table-spec.js';
import type { Key } from '../keys/types.js';
import type { Rows } from '../tables/table-data.js';
import { CONTENT, ORDER, type Aspects, type Reader } from './reader.js';
import { totalsOf, type Totals } from './totals.js';

/** What a sequence needs of the rows that its slots are in. */
export type RowReads = Pick<Rows, 'valueAt' | 'keyAt' | 'slotOf'>;

/** What a slice is underneath: slots in an order. Reading one reports nothing; call `track` for that. */
export interface Sequence {
  readonly spec: TableSpec;
  readonly reader: Reader | undefined;
  /** What the slots hold. */
  readonly rows: RowReads;
  readonly size: number;
  /** The slots from position `start` up to `end`, in a new array. */
  slots(start: number, end: number): number[];
  /** The position of an occupied slot, or -1 if it is not a member. */
  positionOf(slot: number): number;
  totals(field: string, start: number, end: number): Totals;
  /** Tells the reader, if any, that these aspects of the whole sequence were read. */
  track(aspects: Aspects): void;
}

export function allSlots(sequence: Sequence): number[] {
  return sequence.slots(0, sequence.size);
}

export function positionOfId(sequence: Sequence, id: Key): number {
  const slot = sequence.rows.slotOf(id);
  return slot === undefined ? -1 : sequence.positionOf(slot);
}

/** Depends on each member by id, so that editing an entity outside the sequence wakes nobody. */
function trackMembers(sequence: Sequence, reader: Reader): void {
  for (const slot of allSlots(sequence)) reader.readKey(sequence.spec, sequence.rows.keyAt(slot), CONTENT);
}

/** Above this, one dependency on all that a window looks into is cheaper than one on each member. */
const LARGEST_WINDOW_TRACKED_BY_ID = 1_000;

/** A stretch of another sequence, perhaps backwards. */
export class Window implements Sequence {
  readonly spec: TableSpec;
  readonly reader: Reader | undefined;
  readonly rows: RowReads;
  readonly size: number;
  readonly #whole: Sequence;
  readonly #start: number;
  readonly #isReversed: boolean;

  constructor(sequence: Sequence, start: number, end: number, reverse: boolean) {
    this.spec = sequence.spec;
    this.reader = sequence.reader;
    this.rows = sequence.rows;
    this.size = end - start;
    // A window on a window looks straight through it, so that chains of `slice` calls stay flat.
    const isNested = sequence instanceof Window;
    this.#whole = isNested ? sequence.#whole : sequence;
    this.#start = isNested ? sequence.#inWhole(start, end)[0] : start;
    this.#isReversed = reverse !== (isNested && sequence.#isReversed);
  }

  slots(start: number, end: number): number[] {
    const slots = this.#whole.slots(...this.#inWhole(start, end));
    return this.#isReversed ? slots.reverse() : slots;
  }

  positionOf(slot: number): number {
    const position = this.#whole.positionOf(slot) - this.#start;
    if (position < 0 || position >= this.size) return -1;
    return this.#isReversed ? this.size - 1 - position : position;
  }

  totals(field: string, start: number, end: number): Totals {
    return this.#whole.totals(field, ...this.#inWhole(start, end));
  }

  track(aspects: Aspects): void {
    if (!this.reader) return;
    const byId = this.size < this.#whole.size && this.size <= LARGEST_WINDOW_TRACKED_BY_ID;
    // Who is in a window depends on the order of the whole.
    this.#whole.track(byId ? ORDER : aspects | ORDER);
    if (byId && aspects & CONTENT) trackMembers(this, this.reader);
  }

  #inWhole(start: number, end: number): [start: number, end: number] {
    const offset = this.#start + (this.#isReversed ? this.size - end : start);
    return [offset, offset + end - start];
  }
}

export interface Members {
  readonly rows: RowReads;
  readonly slots: readonly number[];
}

/** A longer chain of unread filters and set operations is listed as it is made, lest it overflow the stack. */
const LONGEST_LAZY_CHAIN = 100;

/** Members that must be listed to be known. `list` runs once, on first read, and tracks what it reads. */
export class Listed implements Sequence {
  readonly spec: TableSpec;
  readonly reader: Reader | undefined;
  #members: Members | (() => Members);
  #positions: Map<number, number> | undefined;
  /** How many listings, one inside another, the first read will set off. */
  #chain: number;

  constructor(spec: TableSpec, reader: Reader | undefined, list: () => Members, ...inputs: Sequence[]) {
    this.spec = spec;
    this.reader = reader;
    this.#members = list;
    this.#chain = 1 + Math.max(0, ...inputs.map((input) => (input instanceof Listed ? input.#chain : 0)));
    if (this.#chain > LONGEST_LAZY_CHAIN) this.#listed();
  }

  get rows(): RowReads {
    return this.#listed().rows;
  }

  get size(): number {
    return this.#listed().slots.length;
  }

  slots(start: number, end: number): number[] {
    return this.#listed().slots.slice(start, end);
  }

  positionOf(slot: number): number {
    this.#positions ??= new Map(this.#listed().slots.map((member, position) => [member, position]));
    return this.#positions.get(slot) ?? -1;
  }

  totals(field: string, start: number, end: number): Totals {
    return totalsOf(this.slots(start, end), (slot) => this.rows.valueAt(slot)![field]);
  }

  track(aspects: Aspects): void {
    this.#listed();
    if (this.reader && aspects & CONTENT) trackMembers(this, this.reader);
  }

  #listed(): Members {
    if (typeof this.#members === 'function') this.#members = this.#members();
    this.#chain = 0;
    return this.#members;
  }
}

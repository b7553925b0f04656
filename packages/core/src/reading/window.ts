import type { TableSpec } from '../definitions/table-spec.js';
import { ORDER, type Aspects, type Reader } from './reader.js';
import { sizeAsFarAs, trackMembers, type Edge, type RowReads, type Sequence } from './sequence.js';
import type { Totals } from './totals.js';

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
  /** How much of the whole decides who is in it. `undefined` if it is all of the whole, whatever the size. */
  readonly #edge: Edge | undefined;

  /** With an `edge` it is a part of the sequence. With none it is all of it, reversed. */
  constructor(sequence: Sequence, start: number, end: number, edge?: Edge) {
    this.spec = sequence.spec;
    this.reader = sequence.reader;
    this.rows = sequence.rows;
    this.size = end - start;
    // A window on a window looks straight through it, so that chains of `slice` calls stay flat.
    const isNested = sequence instanceof Window;
    this.#whole = isNested ? sequence.#whole : sequence;
    this.#start = isNested ? sequence.#inWhole(start, end)[0] : start;
    this.#isReversed = (edge === undefined) !== (isNested && sequence.#isReversed);
    this.#edge = isNested ? sequence.#edgeInWhole(edge) : edge;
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

  track(aspects: Aspects, edge: Edge = 0): void {
    if (!this.reader) return;
    const read = edge > 0 ? Math.min(edge, this.size) : this.size;
    const byId = read <= LARGEST_WINDOW_TRACKED_BY_ID && read < sizeAsFarAs(this.#whole, read);
    // Who is in a window depends on the order of the whole.
    this.#whole.track(byId ? ORDER : aspects | ORDER, this.#edgeInWhole(edge));
    if (byId) trackMembers(this, aspects, edge);
  }

  #edgeInWhole(edge: Edge | undefined): Edge | undefined {
    return this.#edge ?? (edge && this.#isReversed ? -edge : edge);
  }

  #inWhole(start: number, end: number): [start: number, end: number] {
    const offset = this.#start + (this.#isReversed ? this.size - end : start);
    return [offset, offset + end - start];
  }
}

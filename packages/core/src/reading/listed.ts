import type { TableSpec } from '../definitions/table-spec.js';
import type { Aspects, Reader } from './reader.js';
import { trackMembers, type Edge, type RowReads, type Sequence } from './sequence.js';
import { totalsOf, type Totals } from './totals.js';

export interface Members {
  readonly rows: RowReads;
  readonly slots: readonly number[];
  /** Whether there may be more, for a later call to find. */
  readonly isPartial?: boolean;
}

/** Gives at least the first `count` members, and tracks what it reads. */
type List = (count: number) => Members;

/** A longer chain of unread filters and set operations is listed as it is made, lest it overflow the stack. */
const LONGEST_LAZY_CHAIN = 100;

/** Members that must be listed to be known. That is done once, when they are first needed. */
export class Listed implements Sequence {
  readonly spec: TableSpec;
  readonly reader: Reader | undefined;
  #list: List | undefined;
  #members: Members | undefined;
  #positions: Map<number, number> | undefined;
  /** How many listings, one inside another, the first read will set off. */
  #chain: number;

  constructor(spec: TableSpec, reader: Reader | undefined, list: List, ...inputs: Sequence[]) {
    this.spec = spec;
    this.reader = reader;
    this.#list = list;
    this.#chain = 1 + Math.max(0, ...inputs.map((input) => (input instanceof Listed ? input.#chain : 0)));
    if (this.#chain > LONGEST_LAZY_CHAIN) this.#listed();
  }

  get rows(): RowReads {
    return this.#listed(0).rows;
  }

  get size(): number {
    return this.found(Infinity);
  }

  found(count: number): number {
    return this.#listed(count).slots.length;
  }

  slots(start: number, end: number): number[] {
    return this.#listed(end).slots.slice(start, end);
  }

  positionOf(slot: number): number {
    this.#positions ??= new Map(this.#listed().slots.map((member, position) => [member, position]));
    return this.#positions.get(slot) ?? -1;
  }

  totals(field: string, start: number, end: number): Totals {
    const { rows } = this;
    return totalsOf(this.slots(start, end), (slot) => rows.valueAt(slot)![field]);
  }

  track(aspects: Aspects, edge: Edge = 0): void {
    this.#listed(edge > 0 ? edge : Infinity);
    trackMembers(this, aspects, edge);
  }

  #listed(count = Infinity): Members {
    if (this.#list && (this.#members?.slots.length ?? -1) < count) {
      this.#members = this.#list(count);
      if (!this.#members.isPartial) {
        this.#list = undefined;
        this.#chain = 0;
      }
    }
    return this.#members!;
  }
}

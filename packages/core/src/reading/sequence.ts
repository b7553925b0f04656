import type { TableSpec } from '../definitions/table-spec.js';
import type { Key } from '../keys/types.js';
import type { Rows } from '../tables/table-data.js';
import { CONTENT, EVERYTHING, type Aspects, type Reader } from './reader.js';
import type { Totals } from './totals.js';

/** What a sequence needs of the rows that its slots are in. */
export type RowReads = Pick<Rows, 'valueAt' | 'keyAt' | 'slotOf'>;

/** How much of a sequence a read depends on: the first n members, the last n if negative, or all if 0. */
export type Edge = number;

/** What a slice is underneath: slots in an order. Reading one reports nothing; call `track` for that. */
export interface Sequence {
  readonly spec: TableSpec;
  readonly reader: Reader | undefined;
  /** What the slots hold. */
  readonly rows: RowReads;
  readonly size: number;
  /** For one that finds its members as they are needed: how many it has found, once that is `count` or all. */
  found?(count: number): number;
  /** The slots from position `start` up to `end`, in a new array. */
  slots(start: number, end: number): number[];
  /** The position of an occupied slot, or -1 if it is not a member. */
  positionOf(slot: number): number;
  totals(field: string, start: number, end: number): Totals;
  /** Tells the reader, if any, that these aspects of the sequence were read. */
  track(aspects: Aspects, edge?: Edge): void;
}

/** How many slots a walk fetches at a time. */
const STRIDE = 64;

export function allSlots(sequence: Sequence): number[] {
  return sequence.slots(0, sequence.size);
}

/** The size, or else some number from `count` up to it. */
export function sizeAsFarAs(sequence: Sequence, count: number): number {
  return sequence.found?.(count) ?? sequence.size;
}

/** Some of the slots from a position on, and none only at the end. */
export function nextSlots(sequence: Sequence, start: number): number[] {
  return sequence.slots(start, Math.min(start + STRIDE, sizeAsFarAs(sequence, start + 1)));
}

export function positionOfId(sequence: Sequence, id: Key): number {
  const slot = sequence.rows.slotOf(id);
  return slot === undefined ? -1 : sequence.positionOf(slot);
}

/** Tracks a walk that may stop early, as far as it turns out to have gone. */
export function trackWalk(sequence: Sequence, edge: () => Edge): void {
  const { reader } = sequence;
  if (reader?.atEnd) reader.atEnd(() => sequence.track(EVERYTHING, edge()));
  else if (reader) sequence.track(EVERYTHING);
}

/** Depends on each member by id, so that editing an entity outside the sequence wakes nobody. */
export function trackMembers(sequence: Sequence, aspects: Aspects, edge: Edge): void {
  const { reader, spec, rows } = sequence;
  if (!reader || !(aspects & CONTENT)) return;
  const slots =
    edge > 0 ? sequence.slots(0, Math.min(edge, sizeAsFarAs(sequence, edge))) : allSlots(sequence);
  for (const slot of slots) reader.readKey(spec, rows.keyAt(slot), CONTENT);
}

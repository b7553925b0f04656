// Sides are matched by id, not by slot, since they may come from different snapshots of one table.
import { misuse } from '../errors.js';
import { newRows, type Rows } from '../tables/table-data.js';
import type { UnknownEntity } from '../values/types.js';
import { Listed, type Members } from './listed.js';
import { MEMBERSHIP, ORDER, type Aspects } from './reader.js';
import { allSlots, nextSlots, positionOfId, trackWalk, type RowReads, type Sequence } from './sequence.js';

/** It tests no more entities than it must to give the members that are asked for. */
export function filter(sequence: Sequence, test: (entity: UnknownEntity) => unknown): Sequence {
  const slots: number[] = [];
  let batch: number[] = [];
  let batchStart = 0;
  let tested = 0;
  let edge: number | undefined;
  const list = (count: number): Members => {
    if (edge === undefined) trackWalk(sequence, () => edge!);
    // Until this listing is seen to stop short, by a throw too, it may depend on anything.
    edge = 0;
    const { rows } = sequence;
    for (; slots.length < count; tested++) {
      if (tested === batchStart + batch.length) batch = nextSlots(sequence, (batchStart = tested));
      const slot = batch[tested - batchStart];
      if (slot === undefined) return { rows, slots };
      if (test(rows.valueAt(slot)!)) slots.push(slot);
    }
    edge = tested;
    return { rows, slots, isPartial: true };
  };
  return new Listed(sequence.spec, sequence.reader, list, sequence);
}

export function union(first: Sequence, second: Sequence): Sequence {
  return combined(first, second, ORDER, () => {
    const rest = slotsNotIn(first, second);
    if (first.rows === second.rows) return { rows: first.rows, slots: allSlots(first).concat(rest) };
    const rows = newRows();
    return {
      rows,
      slots: copyRows(allSlots(first), first.rows, rows).concat(copyRows(rest, second.rows, rows)),
    };
  });
}

export function intersection(first: Sequence, second: Sequence): Sequence {
  return combined(first, second, MEMBERSHIP, () => {
    const { rows } = first;
    if (first.size <= second.size) {
      return { rows, slots: allSlots(first).filter((slot) => positionOfId(second, rows.keyAt(slot)) >= 0) };
    }
    const slots = allSlots(second)
      .map((slot) => second.rows.keyAt(slot))
      .map((id) => ({ id, position: positionOfId(first, id) }))
      .filter(({ position }) => position >= 0)
      .sort((a, b) => a.position - b.position)
      .map(({ id }) => rows.slotOf(id)!);
    return { rows, slots };
  });
}

export function difference(first: Sequence, second: Sequence): Sequence {
  return combined(first, second, MEMBERSHIP, () => ({ rows: first.rows, slots: slotsNotIn(second, first) }));
}

function combined(first: Sequence, second: Sequence, readOfSecond: Aspects, list: () => Members): Sequence {
  const table = first.spec.name;
  if (second.spec.name !== table) {
    throw misuse(`A slice of ${table} cannot be combined with a slice of ${second.spec.name}.`, { table });
  }
  const trackAndList = (): Members => {
    first.track(ORDER);
    second.track(readOfSecond);
    return list();
  };
  return new Listed(first.spec, first.reader ?? second.reader, trackAndList, first, second);
}

/** The slots of `sequence` whose ids `excluded` lacks. */
function slotsNotIn(excluded: Sequence, sequence: Sequence): number[] {
  return allSlots(sequence).filter((slot) => positionOfId(excluded, sequence.rows.keyAt(slot)) < 0);
}

function copyRows(slots: readonly number[], from: RowReads, to: Rows): number[] {
  return slots.map((slot) => {
    const copy = to.reserve(from.keyAt(slot));
    to.setAt(copy, from.valueAt(slot));
    return copy;
  });
}

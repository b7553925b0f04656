import { sameKey } from '../../../core/src/keys/compare.js';
import type { Run } from '../../../core/src/tables/postings.js';
import type { Selection } from '../spec/compiled.js';
import { identityOf } from '../spec/fingerprint.js';
import { compare, entryOf, type Entry } from './entries.js';
import { runOf, scan } from './related.js';
import type { Order, Source } from './sources.js';
import { meter, type World } from './world.js';

/** How a run must be walked to give rows in order: in full if it `isExact`, or else by their first path. */
export interface Walk {
  readonly direction: number;
  readonly isExact: boolean;
}

export const IN_ORDER: Walk = { direction: 1, isExact: true };

export function walkFor(order: Order | undefined, { terms, collator }: Selection): Walk | undefined {
  if (!order) return undefined;
  const [first] = order.terms;
  if (!first || terms.length === 0) return first || terms.length > 0 ? undefined : IN_ORDER;
  if (first.field !== terms[0]!.field) return undefined;
  if ((collator && identityOf(collator)) !== (order.collator && identityOf(order.collator))) return undefined;
  const isExact =
    terms.length === order.terms.length &&
    order.terms.every(
      ({ field, direction }, at) => field === terms[at]!.field && direction === terms[at]!.direction,
    );
  return { direction: first.direction * terms[0]!.direction, isExact };
}

/** A source as one run, with each slot once. */
export function merged({ runs, size }: Source): Run {
  if (runs.length === 1) return runs[0]!;
  const slots = new Int32Array(size);
  let count = 0;
  for (const run of runs) scan(run, (slot) => void (slots[count++] = slot));
  return runOf(slots.sort().filter((slot, place) => slot !== slots[place - 1]));
}

/**
 * The first `capacity` matches in a run, in order. It never holds more than twice that many, and a walk stops
 * once nothing further on can be among them. Gives `undefined` rather than look at more than `budget` entities.
 */
export function collect(
  world: World,
  selection: Selection,
  run: Run,
  walk: Walk | undefined,
  capacity: number,
  budget = Infinity,
): Entry[] | undefined {
  const { rows } = world.tables[selection.table]!;
  const { test } = selection.filter;
  const found: Entry[] = [];
  /** The worst entry that could still be kept, once there are enough. */
  let worst: Entry | undefined;
  let examined = 0;

  const trim = (): void => {
    if (!walk?.isExact) found.sort((a, b) => compare(world, selection, a, b));
    if (found.length >= capacity) worst = found[(found.length = capacity) - 1];
  };
  const visit = (slot: number): unknown => {
    if (++examined > budget) return true;
    const entity = rows.valueAt(slot)!;
    if (!test(world, entity)) return false;
    const entry = entryOf(world, selection, entity, slot);
    if (worst && compare(world, selection, entry, worst) > 0) return walk && !sameKey(entry.key, worst.key);
    if (found.push(entry) < (worst ? 2 * capacity : capacity)) return false;
    trim();
    return walk?.isExact;
  };

  if (capacity > 0) scan(run, visit, walk?.direction);
  meter.examined += examined;
  if (examined > budget) return undefined;
  trim();
  return found;
}

/**
 * How many entries to keep for a window. Those beyond it step in as rows leave, so the dearer a search is,
 * the more are kept: that way searching again adds only a constant to the average commit.
 */
export function capacityFor({ end }: Selection, cost: number): number {
  return 2 * end + 16 + (cost >> 3);
}

import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { checkOrder } from '../testing/invariants.js';
import { Order } from './order.js';
import { newOwner } from './owner.js';
import { Vector } from './vector.js';

vi.mock('./node-size.ts', () => ({ NODE_BITS: 2 }));

function labelsThatDiffer(a: Vector<number>, b: Vector<number>) {
  let count = 0;
  a.diff(b, () => count++);
  return count;
}

test('inserts, moves and removals anywhere agree with an array, in every version', () => {
  const edits = fc.array(fc.tuple(fc.nat(30), fc.option(fc.nat(30))), { maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(fc.nat(20), edits, (size, edits) => {
      let order = Order.ascending(size);
      let slots = Array.from({ length: size }, (_, slot) => slot);
      const versions = [{ order, slots }];
      for (const [slot, place] of edits) {
        const owner = newOwner();
        if (slots.includes(slot)) order = order.remove(slot, owner);
        slots = slots.filter((other) => other !== slot);
        if (place !== null) {
          order = order.insert(slot, Math.min(place, slots.length), owner);
          slots = slots.toSpliced(place, 0, slot);
        }
        versions.push({ order, slots });
      }
      for (const version of versions) expect(checkOrder(version.order)).toEqual(version.slots);
      expect(slots.map((slot) => order.slotAt(order.positionOf(slot)))).toEqual(slots);
    }),
    { seed: 1, numRuns: 50 },
  );
});

const COUNT = 4_000;

test.for([
  ['first', () => 0],
  ['second', () => 1],
  ['last but one', (size: number) => size - 1],
  ['in the middle', (size: number) => size >> 1],
] as const)('always inserting %s relabels O(log n) slots an insert', ([, placeAmong]) => {
  let order = Order.ascending(2);
  const slots = [0, 1];
  let relabelled = 0;
  for (let slot = 2; slot < COUNT; slot++) {
    const next = order.insert(slot, placeAmong(slot), newOwner());
    relabelled += labelsThatDiffer(order.labels, next.labels);
    slots.splice(placeAmong(slot), 0, slot);
    order = next;
  }
  expect(checkOrder(order)).toEqual(slots);
  expect(relabelled / COUNT).toBeLessThan(2 * Math.log2(COUNT));
});

test('a list that is only appended to stores no labels', () => {
  let order = Order.ascending(0);
  for (let slot = 0; slot < 100; slot++) order = order.insert(slot, slot, newOwner());
  expect(labelsThatDiffer(order.labels, new Vector())).toBe(0);
});

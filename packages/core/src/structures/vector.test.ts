import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { newOwner } from './owner.js';
import { Vector } from './vector.js';

vi.mock('./node-size.ts', () => ({ NODE_BITS: 2 }));

function slotsThatDiffer<T>(a: Vector<T>, b: Vector<T>) {
  const slots: number[] = [];
  a.diff(b, (slot) => slots.push(slot));
  return slots;
}

const slot = fc.oneof(fc.nat(20), fc.nat(300), fc.constantFrom(2 ** 20, 2 ** 29 - 1));
const writes = fc.array(fc.tuple(slot, fc.constantFrom<unknown>(undefined, null, 0, '', 'a', [])));

test('every version keeps its values, whichever is written from, and diff lists just what differs', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(), writes)), (batches) => {
      const versions = [{ vector: new Vector<unknown>(), values: new Map<number, unknown>() }];
      for (const [from, batch] of batches) {
        const base = versions[from % versions.length]!;
        const owner = newOwner();
        const vector = batch.reduce((next, [slot, value]) => next.set(slot, value, owner), base.vector);
        versions.push({ vector, values: new Map([...base.values, ...batch]) });
      }
      const slots = [...new Set(batches.flatMap(([, batch]) => batch.map(([slot]) => slot)))].sort(
        (a, b) => a - b,
      );
      const latest = versions.at(-1)!;
      for (const { vector, values } of versions) {
        expect(slots.map((slot) => vector.get(slot))).toEqual(slots.map((slot) => values.get(slot)));
        const differing = slots.filter((slot) => values.get(slot) !== latest.values.get(slot));
        expect(slotsThatDiffer(vector, latest.vector)).toEqual(differing);
        expect(slotsThatDiffer(latest.vector, vector)).toEqual(differing);
      }
    }),
    { seed: 1 },
  );
});

test('a slot beyond the last written is empty, not another slot over again', () => {
  const vector = new Vector<string>().set(1, 'a', newOwner());
  expect([4, 5, 17, 2 ** 28 + 1].map((slot) => vector.get(slot))).toEqual(Array(4).fill(undefined));
});

test('an owner writes in place what it has copied, and anyone else copies', () => {
  const owner = newOwner();
  const vector = new Vector<string>().set(40, 'a', owner);
  expect(vector.set(41, 'b', owner)).toBe(vector);
  expect(vector.set(41, 'c', newOwner()).get(41)).toBe('c');
  expect(vector.get(41)).toBe('b');
});

test('a vector that was drained can be filled again', () => {
  const owner = newOwner();
  const drained = new Vector<string>().set(70, 'a', owner).set(70, undefined, owner);
  expect(slotsThatDiffer(drained, new Vector())).toEqual([]);
  expect(slotsThatDiffer(drained.set(3, 'b', owner), new Vector())).toEqual([3]);
});

test('a vector lets go of the nodes that it has emptied', () => {
  const owner = newOwner();
  const heapUsed = () => (globalThis.gc!(), process.memoryUsage().heapUsed);
  let vector = new Vector<number>();
  const before = heapUsed();
  for (let slot = 0; slot < 400_000; slot += 4)
    vector = vector.set(slot, slot, owner).set(slot, undefined, owner);
  // The 133,000 nodes that it passed through would take over 10 MB.
  expect(heapUsed() - before).toBeLessThan(2_000_000);
  expect(vector.get(0)).toBeUndefined();
});

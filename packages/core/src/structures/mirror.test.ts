import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { Mirror } from './mirror.js';
import { newOwner } from './owner.js';
import { SlotMap } from './slot-map.js';

vi.mock('./node-size.ts', () => ({ NODE_BITS: 2 }));

const KEYS = Array.from({ length: 21 }, (_, key) => key);
const empty = () => new SlotMap<number, number>({ digest: (key) => key, same: Object.is });

function write(map: SlotMap<number, number>, key: number, value: number | undefined) {
  const next = map.editableBy(newOwner());
  next.setAt(next.reserve(key), value);
  return next;
}

test('every version reads the same wherever two mirrors are, and have been', () => {
  const value = fc.option(fc.nat(9), { nil: undefined, freq: 3 });
  const step = fc.record({ back: fc.nat(3), key: fc.nat(20), value, mirror: fc.nat(1), to: fc.nat() });
  fc.assert(
    fc.property(fc.array(step, { maxLength: 50, size: 'max' }), (steps) => {
      const mirrors = [new Mirror<number, number>(), new Mirror<number, number>()];
      const versions = [empty(), empty()].map((map) => ({ map, values: KEYS.map(() => undefined) }));
      for (const { back, key, value, mirror, to } of steps) {
        const from = versions.at(-1 - (back % versions.length));
        versions.push({ map: write(from.map, key, value), values: from.values.with(key, value) });
        mirrors[mirror].follow(versions[to % versions.length].map);
        const found = versions.map(({ map }) => KEYS.map((key) => map.get(key)));
        expect(found).toEqual(versions.map(({ values }) => values));
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('only the version that is followed has the copy, and a step reads only what differs', () => {
  const first = KEYS.reduce((map, key) => write(map, key, key), empty());
  const second = write(first, 7, -7);
  const mirror = new Mirror<number, number>();
  mirror.follow(first);
  const reads = vi.spyOn(second, 'valueAt');
  mirror.follow(second);
  expect([first.flatValues, second.flatValues]).toEqual([undefined, KEYS.with(7, -7)]);
  expect(reads).toHaveBeenCalledTimes(1);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { longestAscent } from './longest-ascent.js';

test('the items picked ascend strictly, and no longer ascent exists', () => {
  fc.assert(
    fc.property(fc.array(fc.record({ value: fc.nat(15) }), { maxLength: 30, size: 'max' }), (items) => {
      const picked = longestAscent(items, ({ value }) => value);
      const values = items.filter((item) => picked.has(item)).map(({ value }) => value);
      expect(values).toEqual([...new Set(values)].sort((a, b) => a - b));

      const longestEndingAt: number[] = [];
      for (const { value } of items) {
        longestEndingAt.push(1 + Math.max(0, ...longestEndingAt.filter((_, at) => items[at]!.value < value)));
      }
      expect(values).toHaveLength(Math.max(0, ...longestEndingAt));
    }),
    { seed: 1 },
  );
});

test('an ascent of 200,000 items needs no deep stack', () => {
  const items = Array.from({ length: 200_000 }, (_, item) => item);
  expect(longestAscent(items, (item) => item).size).toBe(200_000);
});

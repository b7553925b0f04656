import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ROW_HEIGHT, shiftAtScrollTop, slotCount, windowAt } from './row-window.js';

const rowCounts = fc.oneof(fc.integer({ min: 1, max: 60_000 }), fc.integer({ min: 1, max: 50_000_000 }));

test('every row of any list can be scrolled to, in an element that browsers can lay out', () => {
  fc.assert(
    fc.property(rowCounts, fc.nat(), (rows, pick) => {
      const row = pick % rows;
      const { shift, scrollTop } = windowAt(rows, row * ROW_HEIGHT);
      expect(scrollTop / ROW_HEIGHT + shift).toBe(row);
      expect(scrollTop).toBeGreaterThanOrEqual(0);
      expect(scrollTop).toBeLessThan(slotCount(rows) * ROW_HEIGHT);
      expect(slotCount(rows) * ROW_HEIGHT).toBeLessThan(5_000_000);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('the ends of the scrollbar are the ends of the list', () => {
  fc.assert(
    fc.property(rowCounts, (rows) => {
      expect(shiftAtScrollTop(rows, 0)).toBe(0);
      expect(shiftAtScrollTop(rows, slotCount(rows) * ROW_HEIGHT - 2000) + slotCount(rows)).toBe(rows);
    }),
    { seed: 2 },
  );
});

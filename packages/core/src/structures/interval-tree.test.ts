import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IntervalTree, type Interval } from './interval-tree.js';

function around(tree: IntervalTree<number, number>, point: number) {
  const values: number[] = [];
  tree.forEachAround(point, (value) => values.push(value));
  return values.sort((a, b) => a - b);
}

test('a point finds just the intervals around it, as equal, nested and empty ones come and go', () => {
  const edits = fc.array(fc.oneof(fc.tuple(fc.nat(9), fc.nat(9)), fc.nat()), { maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(edits, (edits) => {
      const tree = new IntervalTree<number, number>((a, b) => a - b);
      const added: Interval<number, number>[] = [];
      edits.forEach((edit, value) => {
        if (typeof edit !== 'number') added.push(tree.add(...edit, value));
        else if (added.length > 0 && edit % 2) tree.remove(added.splice(edit % added.length, 1)[0]!);
      });
      for (let point = -1; point <= 10; point++) {
        const expected = added.filter(({ low, high }) => low <= point && point <= high);
        expect(around(tree, point)).toEqual(expected.map(({ value }) => value));
      }
    }),
    { seed: 1 },
  );
});

test('intervals added in order are still searched in O(log n) comparisons', () => {
  let comparisons = 0;
  const tree = new IntervalTree<number, number>((a, b) => (comparisons++, a - b));
  for (let low = 0; low < 10_000; low++) tree.add(low, low + 1, low);
  comparisons = 0;
  for (let point = 1; point < 10_000; point += 100) expect(around(tree, point)).toEqual([point - 1, point]);
  expect(comparisons / 100).toBeLessThan(200);
});

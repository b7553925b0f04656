import { expect, test } from 'vitest';
import { deepEqual, shallowEqual } from '../extend.js';
import { itemStore } from '../testing/stores.js';

class Opaque {}

// prettier-ignore
const distinctValues = (): unknown[] => [
  undefined, null, 0, NaN, '', '0', 0n, false,
  {}, { a: undefined }, { b: undefined }, { a: 1 }, { a: 1, b: 2 }, { a: { b: [1] } }, { a: { b: [2] } }, { length: 0 },
  [], [undefined], [1], [1, 2], [2, 1], [[1, 2]],
  new Date(0), new Date(1), new Date(NaN),
  new Set(), new Set([1, 2]), new Set([2, 1]), new Set([[1, 2]]),
  new Map(), new Map([[1, 2]]), new Map([[1, { a: 1 }]]),
];

test('a value is deeply equal to a copy of itself, and to nothing else', () => {
  const values = distinctValues();
  const verdicts = values.map((a) => distinctValues().map((b) => deepEqual(a, b)));
  expect(verdicts).toEqual(values.map((_, a) => values.map((_, b) => a === b)));
});

test('writing a copy is no change, and writing anything else is one', () => {
  const { items, commits } = itemStore({ id: 1 });
  distinctValues().forEach((value, place) => {
    const entity = items.update(1, { value });
    const copy = () => distinctValues()[place];
    items.update(1, { value: copy() });
    items.update(1, (draft) => void (draft.value = copy()));
    items.set({ value: copy(), id: 1 });
    items.upsert({ id: 1, value: copy() });
    items.setAll([{ id: 1, value: copy() }]);
    expect(items.get(1)).toBe(entity);
    expect(commits).toHaveLength(place + 1);
  });
});

test('class instances are equal only to themselves', () => {
  const instance = new Opaque();
  expect(deepEqual([instance], [instance])).toBe(true);
  expect([new Opaque(), {}].map((other) => deepEqual(instance, other))).toEqual([false, false]);
});

test('a hole in an array hides no difference', () => {
  expect([deepEqual(Array(1), [1]), shallowEqual(Array(1), [1])]).toEqual([false, false]);
});

test('shallowEqual looks one level into arrays and plain objects, and no further', () => {
  const shared = {};
  expect(shallowEqual([shared, NaN], [shared, NaN])).toBe(true);
  expect(shallowEqual({ a: shared, b: 1 }, { b: 1, a: shared })).toBe(true);
  expect(shallowEqual([{}], [{}])).toBe(false);
  expect(shallowEqual({ a: undefined }, { b: undefined })).toBe(false);
  expect(shallowEqual([], {})).toBe(false);
  expect(shallowEqual(new Map(), new Map([[1, 1]]))).toBe(false);
  expect(shallowEqual(new Opaque(), new Opaque())).toBe(false);
});

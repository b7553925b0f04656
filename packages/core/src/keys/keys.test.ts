import fc from 'fast-check';
import { expect, test } from 'vitest';
import { refused } from '../../../../test/testing/errors.js';
import { compareKeys, hashKey } from '../extend.js';
import { createState, table, type Key } from '../index.js';

// prettier-ignore
const ASCENDING: Key[] = [
  null, false, true,
  -Infinity, -1, 0, 0.5, 7, 10, Infinity, NaN,
  -1n, 0n, 7n, 2n ** 70n,
  new Date(-1), new Date(0), new Date(7), new Date(NaN),
  '', '\0', '\0@7', '\0[]', '10', '7', 'Z', '__proto__', 'a', 'constructor', 'null', '😀', '\uffff',
  [], [null], [null, null], [7], [7, 1], [7n], [new Date(7)], [''], ['7'], ['a', 'bc'], ['a,1"b'], ['ab', 'c'],
  [[]], [[], []], [[7], 1], [[7, 1]],
];

test('keys of every type sort in the documented order', () => {
  const signs = ASCENDING.map((a) =>
    ASCENDING.map((b) => Math.sign(compareKeys(a, structuredClone(b))) || 0),
  );
  expect(signs).toEqual(ASCENDING.map((_, a) => ASCENDING.map((_, b) => Math.sign(a - b))));
});

test.for([true, false])('each key finds only its own entity (sorted: %s)', (sorted) => {
  const items = ASCENDING.map((key, id) => ({ id, key })).reverse();
  const state = createState({ items: table<(typeof items)[0]>().index('key', { sorted }) }, { items });
  const { key: index } = state.items.by;
  expect(ASCENDING.map((key) => index.get(structuredClone(key)).ids())).toEqual(
    ASCENDING.map((_, id) => [id]),
  );
  expect(index.keys()).toEqual(ASCENDING);
});

test('two keys have one hash exactly when they compare equal', () => {
  // The text is made of the characters that a careless encoding would confuse.
  const text = fc.string({ unit: fc.constantFrom(...'\0[],"@1n'), maxLength: 4 });
  const { key } = fc.letrec<{ key: Key }>((tie) => ({
    key: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom<Key>(null, true, 0, -0, 1, 11, NaN, 1n, new Date(1), new Date(NaN)),
      text,
      fc.array(tie('key'), { maxLength: 3 }),
    ),
  }));
  const keys = fc.sample(key, { seed: 1, numRuns: 5_000 }).sort(compareKeys);
  const distinct = keys.filter((key, place) => place === 0 || compareKeys(keys[place - 1]!, key) !== 0);
  expect(new Set(distinct.map(hashKey)).size).toBe(distinct.length);
  expect(new Set(keys.map(hashKey)).size).toBe(distinct.length);
});

test('undefined is null and -0 is 0, within tuples too', () => {
  expect(hashKey(undefined)).toBe(hashKey(null));
  expect(hashKey([undefined, [-0]])).toBe(hashKey([null, [0]]));
  expect(hashKey(Array(1))).toBe(hashKey([null]));
});

test.for([
  {},
  () => 1,
  Symbol(),
  new Map(),
  new Set(),
  /a/,
  new Uint8Array(1),
  Object('a'),
  Object.create(null),
])('what is not a key is refused, alone or as a part (%#)', (value) => {
  expect(refused('invalid-key', () => hashKey(value as never)).key).toBe(value);
  refused('invalid-key', () => hashKey([1, [value]] as never));
});

test('a key may have 1,000 parts, and one that has more or contains itself is refused', () => {
  const cyclic: Key[] = [];
  cyclic.push(cyclic);
  expect(hashKey(Array(1_000).fill(1))).not.toBe(hashKey(Array(999).fill(1)));
  for (const key of [Array(1_001).fill(1), [Array(600), Array(600)], Array(2 ** 32 - 1), cyclic]) {
    refused('limit', () => hashKey(key));
  }
});

import { expect, test, vi } from 'vitest';
import { KEY_TRAITS } from '../keys/digest.js';
import type { Key } from '../keys/types.js';
import { Directory } from './directory.js';

const range = (length: number) => Array.from({ length }, (_, place) => place);

test('keys are told apart even when all their digests are the same', () => {
  const directory = new Directory<number>({ digest: () => -1, same: Object.is });
  expect(range(100).map((key) => directory.enter(key * 2))).toEqual(range(100));
  expect(range(200).map((key) => directory.find(key))).toEqual(
    range(200).map((key) => (key % 2 ? -1 : key / 2)),
  );
  expect([directory.enter(10), directory.size]).toEqual([5, 100]);
});

test('a smaller directory keeps its slots, reuses the others, and leaves the old one alone', () => {
  const directory = new Directory(KEY_TRAITS);
  for (const key of 'abcde') directory.enter(key);
  const kept = directory.keeping((slot) => slot % 2 === 1);
  expect([kept.size, ...Array.from('abcde', (key) => kept.find(key))]).toEqual([2, -1, 1, -1, 3, -1]);
  expect(Array.from('wxyz', (key) => kept.enter(key))).toEqual([0, 2, 4, 5]);
  expect([directory.find('a'), directory.find('w')]).toEqual([0, -1]);
});

test.for<[string, (serial: number) => Key]>([
  ['numbered strings', (serial) => `user${serial}`],
  ['whole numbers', (serial) => serial],
  ['multiples of a power of two', (serial) => serial * 2 ** 32],
  ['bigints', BigInt],
  ['Dates', (serial) => new Date(serial * 1000)],
  ['the cells of a grid', (serial) => [serial % 100, Math.floor(serial / 100)]],
])('%s spread so evenly that a search compares about one key', ([, keyOf]) => {
  const same = vi.fn(KEY_TRAITS.same);
  const directory = new Directory({ ...KEY_TRAITS, same });
  const keys = range(10_000).map(keyOf);
  for (const key of keys) directory.enter(key);
  expect(keys.map((key) => directory.find(key))).toEqual(range(10_000));
  expect(same.mock.calls.length).toBeLessThan(10_100);
  // Only the low bits choose a cell. At random, 10,000 keys would take some 8,600 of 32,768.
  expect(new Set(keys.map((key) => KEY_TRAITS.digest(key) & 32_767)).size).toBeGreaterThan(8_000);
});

import { expect, test } from 'vitest';
import { readAmount, readRange } from './amounts.js';
import { BLANK, conditionFor, entryFor } from './fields.js';

test.each([
  ['2m', 2_000_000],
  ['1.1K', 1100],
  ['1,5 million', 1_500_000],
  ['120.000', 120_000],
  ['1.200.000', 1_200_000],
  ['120,000', 120_000],
  ['120 000', 120_000],
  ['1.234m', 1_234_000],
  ['0', 0],
  ...['', 'm', '2x', '2 constructor', '1,2,3', '12 people', '0x10'].map((text) => [text, undefined]),
])('as a count, %j is %s', (text, amount) => {
  expect(readAmount(text, { isWhole: true })).toBe(amount);
});

test.each([
  ['< 100', { lt: 100 }],
  ['<=1k', { lte: 1000 }],
  ['under 5', { lt: 5 }],
  ['1m+', { gte: 1e6 }],
  ['10k-50k', { gte: 1e4, lte: 5e4 }],
  ['-5..-1.5', { gte: -5, lte: -1.5 }],
  ['..3', { lte: 3 }],
  ['> 5 < 9', { gt: 5, lt: 9 }],
  ['-1.250', { eq: -1.25 }],
  ['<', undefined],
  ['5..x', undefined],
])('%j is the range %j', (text, range) => {
  expect(readRange(text)).toEqual(range);
});

test.each([
  [{ kind: 'count' }, '≥ 10,000 ≤ 50,000'],
  [{ kind: 'number' }, '-0.125'],
  [{ kind: 'text' }, 'São'],
  [{ kind: 'date' }, '2023..2024-06'],
  [{ kind: 'date' }, '2024-02'],
  [{ kind: 'list' }, '7'],
  [{ kind: 'list', options: [{ value: 'a' }, { value: 'b' }] }, '1'],
  [{ kind: 'text', options: [{ value: false }] }, '0'],
])('a control of %j shows %j again from its condition', (field, text) => {
  expect(entryFor(field, conditionFor(field, { ...BLANK, text }))?.text).toBe(text);
});

test.each([{ ne: 5 }, { in: [1] }, null, 'x', {}, { gt: 1, ignore: 'case' }])(
  'no control claims to show %j',
  (condition) => {
    for (const kind of ['count', 'text', 'date', 'list'])
      expect(entryFor({ kind }, condition)).toBeUndefined();
  },
);

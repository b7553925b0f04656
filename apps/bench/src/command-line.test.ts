import { expect, test } from 'vitest';
import { parseCommand } from './command-line.js';

const suites = [{ name: 'compare' }, { name: 'size' }, { name: 'queries', rows: ['text'] }];
const parse = (line) => parseCommand(line.split(' '), suites);

test('every suite runs unless some are named or a filter is given', () => {
  expect(parse('--quick').suites).toEqual(suites);
  expect(parse('--contender keyfold').suites).toEqual([{ name: 'compare' }]);
  expect(parse('--contender keyfold --suite size').suites).toEqual([{ name: 'size' }]);
});

test('a list can be given with commas or by repeating its flag', () => {
  expect(parse('--size 5000,cities --size 7000').options.sizes).toEqual(['5000', 'cities', '7000']);
});

test('a suite may have rows of its own, and may be written alone', () => {
  expect(parse('--suite queries --row text').options.rows).toEqual(['text']);
  expect(parse('--suite size --write')).toMatchObject({ suites: [{ name: 'size' }], write: true });
});

test.each([
  ['--contender mobx', 'There is no contender "mobx"'],
  ['--row sort', 'There is no row "sort"'],
  ['--size 500,000', '--size takes a whole number'],
  ['--runs 0', '--runs takes a whole number'],
  ['--suite queries --row load', 'There is no row "load". Choose from text.'],
  ['--write --quick', '--write replaces a suite whole'],
  ['--write --suite size --contender keyfold', '--write replaces a suite whole'],
])('%s is refused', (line, message) => {
  expect(() => parse(line)).toThrow(message);
});

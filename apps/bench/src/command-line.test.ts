import { expect, test } from 'vitest';
import { parseCommand } from './command-line.js';

const suites = [{ name: 'compare' }, { name: 'size' }];
const parse = (line) => parseCommand(line.split(' '), suites);

test('every suite runs unless some are named or a filter is given', () => {
  expect(parse('--quick').suites).toEqual(suites);
  expect(parse('--contender keyfold').suites).toEqual([{ name: 'compare' }]);
  expect(parse('--contender keyfold --suite size').suites).toEqual([{ name: 'size' }]);
});

test('a list can be given with commas or by repeating its flag', () => {
  expect(parse('--size 5000,cities --size 7000').options.sizes).toEqual(['5000', 'cities', '7000']);
});

test.each([
  ['--contender mobx', 'There is no contender "mobx"'],
  ['--row sort', 'There is no row "sort"'],
  ['--size 500,000', '--size takes a whole number'],
  ['--runs 0', '--runs takes a whole number'],
  ['--write --quick', '--write replaces all the results'],
  ['--write --suite size', '--write replaces all the results'],
])('%s is refused', (line, message) => {
  expect(() => parse(line)).toThrow(message);
});

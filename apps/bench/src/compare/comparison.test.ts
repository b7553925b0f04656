import { expect, test } from 'vitest';
import { FLOOR, KEYFOLD, REDUX, TANSTACK, TINYBASE } from '../contenders/entrants.js';
import { Results } from '../measure/results.js';
import { tabulate } from './comparison.js';
import { judge } from './targets.js';

function loadTimes(...entries) {
  return new Map(
    entries.map(([entrant, ...values]) => {
      const results = new Results();
      if (values.length === 0) results.cap('load', 120_000);
      else results.add('load', { values, cutShort: values.length === 2 });
      return [entrant, results];
    }),
  );
}

test('targets are judged against the floor and the better of the two rivals', () => {
  const targets = judge(loadTimes([KEYFOLD, 10], [FLOOR, 8], [TINYBASE, 90], [TANSTACK, 40], [REDUX, 1]));
  expect(targets).toMatchObject([
    { goal: '≤ 1.25×', measured: '1.25×', met: true },
    { goal: '≥ 5×', measured: '4×', met: false },
  ]);
});

test('a target is not judged when one of its rivals did not run', () => {
  expect(judge(loadTimes([KEYFOLD, 10], [TINYBASE, 90]))).toEqual([]);
});

test('a target that a time cap leaves unknown is shown, and is not met', () => {
  expect(judge(loadTimes([KEYFOLD], [FLOOR, 8]))).toMatchObject([
    { measured: 'unknown: time cap', met: false },
  ]);
});

test('a loss stands out and names the winner', () => {
  const { rows } = tabulate('', loadTimes([KEYFOLD, 10], [TINYBASE, 90], [REDUX, 4]));
  expect(rows).toEqual([['Load', '10 ms', '90 ms', '4 ms', '**2.5× behind** Redux Toolkit']]);
});

test('cells show the median, the spread, a shortage of samples and a time cap', () => {
  const { rows } = tabulate('', loadTimes([KEYFOLD, 900, 9, 10, 11, 8], [TINYBASE], [TANSTACK, 1000, 3000]));
  expect(rows).toEqual([['Load', '10 ms ±10%', 'stopped at 120 s', '2 s ±25% †2', '200× ahead']]);
});

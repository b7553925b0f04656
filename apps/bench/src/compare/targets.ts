import { REDUX } from '../contenders/entrants.js';
import type { Target } from '../harness/suite.js';
import { atLeast, atMost } from '../harness/targets.js';
import { ROW_LABELS } from '../measure/rows.js';
import { timesAhead, timesTheFloor, type Comparison } from './comparison.js';

/** The number of rows at which the targets are set. */
export const TARGET_SIZE = 500_000;

/** At most so many times the floor, and at least so many times ahead of TinyBase and TanStack DB. */
const GOALS = [
  { row: 'load', floor: 1.25, ahead: 5 },
  { row: 'heap', floor: 1.5, ahead: 1.5 },
  { row: 'read-id', floor: 2, ahead: 2.5 },
  { row: 'read-unique', floor: 2.5, ahead: 2.5 },
  { row: 'update-plain', floor: 5, ahead: 2 },
  { row: 'update-keys', floor: 4, ahead: 1.5 },
] as const;

const AHEAD_OF_REDUX = 1000;

/** The rows that have targets. */
export const HEADLINE_ROWS = GOALS.map(({ row }) => row);

/** Every target that the contenders and rows of this comparison can decide. */
export function judge(comparison: Comparison): Target[] {
  return [
    ...GOALS.flatMap(({ row, floor }) =>
      atMost(`${ROW_LABELS[row]}: times the Maps by hand`, floor, timesTheFloor(comparison, row)),
    ),
    ...GOALS.flatMap(({ row, ahead }) =>
      atLeast(`${ROW_LABELS[row]}: ahead of TinyBase and TanStack DB`, ahead, timesAhead(comparison, row)),
    ),
    ...(['update-plain', 'update-keys'] as const).flatMap((row) =>
      atLeast(
        `${ROW_LABELS[row]}: ahead of Redux Toolkit`,
        AHEAD_OF_REDUX,
        timesAhead(comparison, row, [REDUX]),
      ),
    ),
  ];
}

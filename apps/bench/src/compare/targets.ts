import { FLOOR, KEYFOLD, REDUX, TANSTACK, TINYBASE, type Entrant } from '../contenders/entrants.js';
import { formatCount } from '../harness/format.js';
import type { Target } from '../harness/suite.js';
import { atLeast, atMost, type Ratio } from '../harness/targets.js';
import { ROW_LABELS, type RowName } from '../measure/rows.js';
import { timesAhead, timesTheFloor, type Comparison } from './comparison.js';

/** The number of rows at which the targets are set. */
export const TARGET_SIZE = 500_000;

/** At most so many times the floor, and at least so many times ahead of TinyBase and TanStack DB. */
const GOALS = [
  { row: 'load', floor: 1.25, ahead: 5 },
  { row: 'heap', floor: 1.5, ahead: 1.5 },
  { row: 'read-id', floor: 1.5, ahead: 2.5 },
  { row: 'read-unique', floor: 2.5, ahead: 2.5 },
  { row: 'update-plain', floor: 2, ahead: 2 },
  { row: 'update-keys', floor: 1.8, ahead: 2.5 },
] as const;

const AHEAD_OF_REDUX = 1000;
const REMOVAL_OVER_FLOOR = 2.5;

/** The number of rows at which loading must be no slower than Redux Toolkit's. */
export const SMALL_SIZE = 5000;

/** The target for a small table. */
export function judgeSmall(comparison: Comparison): Target[] {
  return atLeast(
    `Load ${formatCount(SMALL_SIZE)} rows: ahead of ${REDUX.label}`,
    1,
    timesAhead(comparison, 'load', [REDUX]),
  );
}

/** The rows that have targets. */
export const HEADLINE_ROWS = GOALS.map(({ row }) => row);

/** Every target that concerns the contenders and rows of this comparison. */
export function judge(comparison: Comparison): Target[] {
  /** A ratio that is missing although all its contenders tried the row was cut off by a time cap. */
  function orStopped(ratio: number | undefined, row: RowName, others: readonly Entrant[]): Ratio {
    const allTried = [KEYFOLD, ...others].every((entrant) => comparison.get(entrant)?.has(row));
    return ratio ?? (allTried ? 'stopped' : undefined);
  }

  function nearFloor(row: RowName, limit: number): Target[] {
    const ratio = orStopped(timesTheFloor(comparison, row), row, [FLOOR]);
    return atMost(`${ROW_LABELS[row]}: times the ${FLOOR.label}`, limit, ratio);
  }

  function aheadOf(rivals: readonly Entrant[], row: RowName, limit: number): Target[] {
    const ratio = orStopped(timesAhead(comparison, row, rivals), row, rivals);
    return atLeast(
      `${ROW_LABELS[row]}: ahead of ${rivals.map(({ label }) => label).join(' and ')}`,
      limit,
      ratio,
    );
  }

  return [
    ...GOALS.flatMap(({ row, floor }) => nearFloor(row, floor)),
    ...nearFloor('remove', REMOVAL_OVER_FLOOR),
    ...GOALS.flatMap(({ row, ahead }) => aheadOf([TINYBASE, TANSTACK], row, ahead)),
    ...aheadOf([REDUX], 'update-plain', AHEAD_OF_REDUX),
    ...aheadOf([REDUX], 'update-keys', AHEAD_OF_REDUX),
  ];
}

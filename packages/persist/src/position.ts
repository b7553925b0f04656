// Positions compare number by number, shorter first, so there is always room for another between two.
import type { Position } from '../../ledger/src/placement/place.js';

export type { Position };

/** Numbers stay below this, and gaps above this fraction of them, so that rounding never makes two equal. */
const RANGE = 2 ** 45;

/** Whether a saved value is a position. */
export function isPosition(value: unknown): value is Position {
  if (!Array.isArray(value) || value.length === 0) return false;
  for (const part of value) {
    if (typeof part !== 'number' || !(Math.abs(part) < RANGE)) return false;
  }
  return true;
}

/** Negative if `a` comes first, zero if they are equal. */
export function comparePositions(a: Position, b: Position): number {
  for (let depth = 0; depth < a.length && depth < b.length; depth++) {
    if (a[depth] !== b[depth]) return a[depth]! - b[depth]!;
  }
  return a.length - b.length;
}

/**
 * `count` ascending positions above `low` and below `high`; an undefined bound is open. A gap is divided until
 * it runs out, and then a number is added. That one has an open end, and is counted in whole steps, so
 * inserting at one place for ever does not lengthen positions further. Equal bounds leave no room.
 */
export function positionsBetween(
  low: Position | undefined,
  high: Position | undefined,
  count: number,
): Position[] | undefined {
  if (low && high && comparePositions(low, high) >= 0) return undefined;
  const prefix: number[] = [];
  const series = (first: number, step: number): Position[] =>
    Array.from({ length: count }, (_, index) => [...prefix, first + index * step]);

  for (;;) {
    const from = low?.[prefix.length];
    const to = high?.[prefix.length];
    if (from === undefined) return series(to === undefined ? 0 : Math.floor(to) - count, 1);
    if (to === undefined) return series(Math.floor(from) + 1, 1);
    const step = (to - from) / (count + 1);
    if (step * RANGE > Math.max(1, Math.abs(from), Math.abs(to))) return series(from + step, step);
    prefix.push(from);
    if (from < to) high = undefined;
  }
}

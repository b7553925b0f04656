// Table order travels as one position per entity. A Y.Array would order them too, but finding a place in one
// is O(n), and two replicas that move the same entity would list it twice.

/** Whole numbers, compared part by part. A missing part counts as 0, so `[5, -1] < [5] < [5, 1]`. */
export type Position = readonly number[];

const MAX_PART = 1e15;
const MAX_PARTS = 32;

/** Below the first part, neighbours start this far apart, so that a gap can be halved 13 times. */
const STRIDE = 10_000;

/** Whether a value from the document is a position. */
export function isPosition(value: unknown): value is Position {
  return (
    Array.isArray(value) &&
    value.length >= 1 &&
    value.length <= MAX_PARTS &&
    value.every((part) => Number.isInteger(part) && Math.abs(part) <= MAX_PART)
  );
}

/** Negative if `a` comes first, positive if `b` does. */
export function comparePositions(a: Position, b: Position): number {
  const level = firstDifference(a, b);
  return level < 0 ? 0 : partOf(a, level) - partOf(b, level);
}

/**
 * `count` ascending positions of one length, strictly between two others, of which a missing one is an end of
 * the table. Gives `undefined` if there is no room, as when two replicas chose the same position.
 */
export function positionsBetween(
  low: Position | undefined,
  high: Position | undefined,
  count: number,
): Position[] | undefined {
  if (!high) return series([], (low?.[0] ?? 0) + 1, 1, count);
  if (!low) return series([], partOf(high, 0) - count, 1, count);
  if (comparePositions(low, high) >= 0) return undefined;

  const level = firstDifference(low, high);
  const stride = Math.floor((partOf(high, level) - partOf(low, level)) / (count + 1));
  if (stride >= 1) return series(prefixOf(low, level), partOf(low, level) + stride, stride, count);

  // The longer neighbour is likely the last one inserted here. Counting on from it, instead of halving towards
  // the other, lets any number of inserts at one place share one length.
  return high.length > low.length
    ? series(prefixOf(high, level + 1), partOf(high, level + 1) - STRIDE * count, STRIDE, count)
    : series(prefixOf(low, level + 1), partOf(low, level + 1) + STRIDE, STRIDE, count);
}

function series(prefix: Position, first: number, stride: number, count: number): Position[] | undefined {
  if (first < -MAX_PART || first + stride * (count - 1) > MAX_PART) return undefined;
  return Array.from({ length: count }, (_, step) => [...prefix, first + stride * step]);
}

function firstDifference(a: Position, b: Position): number {
  for (let level = 0; level < a.length || level < b.length; level++) {
    if (partOf(a, level) !== partOf(b, level)) return level;
  }
  return -1;
}

function prefixOf(position: Position, length: number): Position {
  return Array.from({ length }, (_, level) => partOf(position, level));
}

function partOf(position: Position, level: number): number {
  return position[level] ?? 0;
}

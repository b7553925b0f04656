import type { Key } from './types.js';

/** Sorts after every key. `[...parts, BEYOND]` therefore sorts after every key that begins with `parts`. */
export const BEYOND: unique symbol = Symbol();

/** A key, or a point between keys where a range ends. */
export type Point = Key | typeof BEYOND | readonly Point[];

/**
 * The order of keys, for `sort`: null, booleans, numbers (`NaN` last), bigints, Dates, strings by UTF-16 code
 * unit, then arrays part by part. It is 0 only for equal keys.
 */
export function compareKeys(a: Key, b: Key): number {
  return comparePoints(a, b);
}

/** `compareKeys` for any points. A collator orders strings, but never makes two of them equal. */
export function comparePoints(a: Point | undefined, b: Point | undefined, collator?: Intl.Collator): number {
  if (typeof a === 'number' && typeof b === 'number') {
    return a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  }
  if (typeof a === 'string' && typeof b === 'string') {
    return a === b ? 0 : collator?.compare(a, b) || (a < b ? -1 : 1);
  }
  if (Array.isArray(a) && Array.isArray(b)) return compareTuples(a, b, collator);
  const byType = typeRank(a) - typeRank(b);
  if (byType !== 0 || a === b || a == null) return byType;
  if (typeof a === 'object') return comparePoints((a as Date).getTime(), (b as Date).getTime());
  return (a as bigint | boolean) < (b as bigint | boolean) ? -1 : 1;
}

function compareTuples(
  a: readonly Point[],
  b: readonly Point[],
  collator: Intl.Collator | undefined,
): number {
  for (let part = 0; part < a.length && part < b.length; part++) {
    const order = comparePoints(a[part], b[part], collator);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

function typeRank(point: Point | undefined): number {
  if (point == null) return 0;
  if (typeof point === 'boolean') return 1;
  if (typeof point === 'number') return 2;
  if (typeof point === 'bigint') return 3;
  if (typeof point === 'string') return 5;
  if (point === BEYOND) return 7;
  return Array.isArray(point) ? 6 : 4;
}

/** For keys that have been through `toKey`. */
export function sameKey(a: Key, b: Key): boolean {
  return a === b || (typeof a !== 'string' && comparePoints(a, b) === 0);
}

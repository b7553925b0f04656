import { BEYOND, type Point } from './compare.js';
import type { Key } from './types.js';

export type Compare = (a: Point, b: Point) => number;

/** A run of keys. Every query on a sorted index is one. An open end is not itself in the range. */
export interface KeyRange {
  readonly low: Point;
  readonly isLowOpen: boolean;
  readonly high: Point;
  readonly isHighOpen: boolean;
}

export const ALL_KEYS: KeyRange = { low: null, isLowOpen: false, high: BEYOND, isHighOpen: false };

export function onlyKey(key: Key): KeyRange {
  return { low: key, isLowOpen: false, high: key, isHighOpen: false };
}

export function withPrefix(parts: readonly Key[]): KeyRange {
  return { low: parts, isLowOpen: false, high: [...parts, BEYOND], isHighOpen: true };
}

/** The strings that begin with `text`, in code unit order. */
export function startingWith(text: string): KeyRange {
  let stem = text.length;
  while (text.charCodeAt(stem - 1) === 0xffff) stem--;
  // Past every string comes the empty array.
  const high = stem === 0 ? [] : text.slice(0, stem - 1) + String.fromCharCode(text.charCodeAt(stem - 1) + 1);
  return { low: text, isLowOpen: false, high, isHighOpen: true };
}

/** The keys within every bound given. Null, the lowest key, is always left out. */
export function within(
  { gt = null, gte = null, lt = BEYOND, lte = BEYOND }: Partial<Record<string, Point>>,
  compare: Compare,
): KeyRange {
  const isLowOpen = compare(gt, gte) >= 0;
  const isHighOpen = compare(lt, lte) <= 0;
  return { low: isLowOpen ? gt : gte, isLowOpen, high: isHighOpen ? lt : lte, isHighOpen };
}

export function isBelow(range: KeyRange, key: Key, compare: Compare): boolean {
  const order = compare(key, range.low);
  return order < 0 || (order === 0 && range.isLowOpen);
}

export function isAbove(range: KeyRange, key: Key, compare: Compare): boolean {
  const order = compare(key, range.high);
  return order > 0 || (order === 0 && range.isHighOpen);
}

export function isInside(range: KeyRange, key: Key, compare: Compare): boolean {
  return !isBelow(range, key, compare) && !isAbove(range, key, compare);
}

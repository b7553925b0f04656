import { itemPlace } from './tree.js';

interface Link<T> {
  readonly item: T;
  readonly value: number;
  readonly previous: Link<T> | undefined;
}

/** The most items that can be picked, in order, with ascending values. O(n log n). */
export function longestAscent<T>(items: readonly T[], valueOf: (item: T) => number): Set<T> {
  // ends[i] is the lowest end of an ascent of i + 1 items, so the ends themselves ascend.
  const ends: Link<T>[] = [];
  for (const item of items) {
    const value = valueOf(item);
    const length = itemPlace(ends, (end) => end.value - value);
    ends[length] = { item, value, previous: ends[length - 1] };
  }
  const ascent = new Set<T>();
  for (let link = ends.at(-1); link; link = link.previous) ascent.add(link.item);
  return ascent;
}

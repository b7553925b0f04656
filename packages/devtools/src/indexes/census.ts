import type { Key } from 'keyfold';
import type { IndexInfo } from 'keyfold/extend';
import { bucketOf, indexIn, type AnyTable } from '../reading.js';

/** How many buckets are measured between two chances to pause. */
const BATCH = 500;

/** The keys whose buckets hold from `min` to `max` entities. */
export interface Bin {
  readonly min: number;
  readonly max: number;
  readonly keys: number;
}

/** The keys of an index and the sizes of their buckets. */
export interface Census {
  /** Ascending. */
  readonly keys: readonly Key[];
  /** In the order of `keys`. */
  readonly sizes: Uint32Array;
  readonly total: number;
  readonly largest: number;
  /** For the sizes 1, 2–3, 4–7 and so on, since one bucket may be a million times another. */
  readonly bins: readonly Bin[];
}

/** Counts an index. O(d log n) for d keys, so it yields now and then for its caller to let the page run. */
export function* takeCensus(table: AnyTable, index: IndexInfo): Generator<undefined, Census> {
  const keys = indexIn(table, index).keys();
  const sizes = new Uint32Array(keys.length);
  const counts: number[] = [];
  let total = 0;
  let largest = 0;
  for (let position = 0; position < keys.length; position++) {
    if (position % BATCH === 0) yield;
    const size = index.unique ? 1 : bucketOf(table, index, keys[position] as Key).size;
    const bin = 31 - Math.clz32(size);
    counts[bin] = (counts[bin] ?? 0) + 1;
    sizes[position] = size;
    total += size;
    largest = Math.max(largest, size);
  }
  const bins = Array.from(counts, (count, bin) => ({
    min: 2 ** bin,
    max: 2 ** (bin + 1) - 1,
    keys: count ?? 0,
  }));
  return { keys, sizes, total, largest, bins: bins.slice(bins.findIndex((bin) => bin.keys > 0)) };
}

/** The positions of a census's keys, largest bucket first. O(d log d). */
export function largestFirst({ sizes }: Census): number[] {
  return [...sizes.keys()].sort((a, b) => sizes[b]! - sizes[a]!);
}

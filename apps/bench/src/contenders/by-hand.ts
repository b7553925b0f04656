// What an application has to write for itself where its store offers nothing.
import type { ScoreRange } from '../workloads/row.js';

/** Listeners of score ranges, in a list that each write scans. */
export class RangeListeners {
  private readonly entries: (ScoreRange & { readonly listener: () => void })[] = [];

  get size(): number {
    return this.entries.length;
  }

  add({ low, high }: ScoreRange, listener: () => void): void {
    this.entries.push({ low, high, listener });
  }

  /** Calls the listeners whose range holds a row's old or new score. `NaN` stands for no row. */
  notify(before: number, after: number): void {
    for (const { low, high, listener } of this.entries) {
      if ((before >= low && before < high) || (after >= low && after < high)) listener();
    }
  }
}

/** The position of the first id whose score is at least `score`, among ids in score order. O(log n). */
export function firstFrom(ids: readonly string[], score: number, scoreOf: (id: string) => number): number {
  let low = 0;
  let high = ids.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (scoreOf(ids[middle]!) < score) low = middle + 1;
    else high = middle;
  }
  return low;
}

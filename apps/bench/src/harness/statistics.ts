/** The middle and the spread of repeated measurements. */
export interface Summary {
  readonly median: number;
  /** Half the distance between the quartiles, as a fraction of the median. */
  readonly spread: number;
  readonly samples: number;
}

/** Summarizes one or more samples. */
export function summarize(samples: readonly number[]): Summary {
  if (samples.length === 0) throw new Error('There are no samples to summarize.');
  const sorted = samples.toSorted((a, b) => a - b);
  const median = quantile(sorted, 0.5);
  const halfRange = (quantile(sorted, 0.75) - quantile(sorted, 0.25)) / 2;
  return { median, spread: median === 0 ? 0 : halfRange / Math.abs(median), samples: samples.length };
}

/** The value that `fraction` of the sorted samples lie below. */
export function quantile(sorted: readonly number[], fraction: number): number {
  const position = (sorted.length - 1) * fraction;
  const below = sorted[Math.floor(position)]!;
  const above = sorted[Math.ceil(position)]!;
  return below + (above - below) * (position % 1);
}

import { formatBytes, formatCount, formatDuration, formatSummary } from '../harness/format.js';
import { summarize } from '../harness/statistics.js';
import type { RowName } from './rows.js';
import type { Samples } from './sampling.js';

/** The samples of one contender on one dataset, pooled over its processes. */
export class Results {
  /** How many processes have run, and how many milliseconds they took. */
  runs = 0;
  timeSpent = 0;
  answers: readonly string[] | undefined;
  private readonly samples = new Map<RowName, Samples>();
  private readonly caps = new Map<RowName, number>();

  add(row: RowName, { values, cutShort }: Samples): void {
    const earlier = this.samples.get(row);
    this.samples.set(row, {
      values: [...(earlier?.values ?? []), ...values],
      cutShort: cutShort || (earlier?.cutShort ?? false),
    });
  }

  /** Records that a row was stopped after so many milliseconds. */
  cap(row: RowName, milliseconds: number): void {
    this.caps.set(row, milliseconds);
  }

  /** Whether the row was measured or stopped. */
  has(row: RowName): boolean {
    return this.samples.has(row) || this.caps.has(row);
  }

  /** Milliseconds, or bytes for the heap. A stopped row has no median, so no ratio rests on a guess. */
  median(row: RowName): number | undefined {
    const samples = this.samples.get(row);
    return samples && summarize(samples.values).median;
  }

  /** The row as the report shows it. */
  cell(row: RowName): string {
    const samples = this.samples.get(row);
    const cap = this.caps.get(row);
    if (!samples) return cap === undefined ? '–' : `stopped at ${formatCount(cap / 1000)} s`;
    const text = formatSummary(summarize(samples.values), row === 'heap' ? formatBytes : formatDuration);
    return samples.cutShort && samples.values.length < FEW_SAMPLES
      ? `${text} †${samples.values.length}`
      : text;
  }
}

const FEW_SAMPLES = 5;

import type { Summarizer } from '../structures/tree.js';
import { slotOf, type Posting } from '../tables/postings.js';
import type { Rows } from '../tables/table-data.js';
import type { Stats } from './types.js';

/** Stats in the form that can be added together. */
export interface Totals {
  count: number;
  sum: number;
  min: number;
  max: number;
}

export function totalsOf(rows: Rows, field: string, postings: readonly Posting[]): Totals {
  const totals = noTotals();
  for (const posting of postings) {
    const value = rows.valueAt(slotOf(posting))![field] as number;
    if (Number.isFinite(value)) add(totals, { count: 1, sum: value, min: value, max: value });
  }
  return totals;
}

/** Totals a field over the nodes of an index, for which it is measure number `id`. */
export function measure(rows: Rows, field: string, id: number): Summarizer<Posting, Totals> {
  return {
    id,
    ofItems: (postings) => totalsOf(rows, field, postings),
    combine: (parts) => parts.reduce(add, noTotals()),
  };
}

export function toStats({ count, sum, min, max }: Totals): Stats {
  return Object.freeze(
    count > 0
      ? { count, sum, min, max, mean: sum / count }
      : { count, sum, min: undefined, max: undefined, mean: undefined },
  );
}

function noTotals(): Totals {
  return { count: 0, sum: 0, min: Infinity, max: -Infinity };
}

function add(totals: Totals, more: Totals): Totals {
  totals.count += more.count;
  totals.sum += more.sum;
  totals.min = Math.min(totals.min, more.min);
  totals.max = Math.max(totals.max, more.max);
  return totals;
}

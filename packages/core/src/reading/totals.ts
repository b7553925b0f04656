import type { Summarizer } from '../structures/tree.js';
import type { Stats } from './types.js';

/** Stats in the form that can be added together. */
export interface Totals {
  count: number;
  sum: number;
  min: number;
  max: number;
}

export function totalsOf<Item>(items: readonly Item[], valueOf: (item: Item) => unknown): Totals {
  const totals = noTotals();
  for (const item of items) {
    const value = valueOf(item) as number;
    if (Number.isFinite(value)) add(totals, { count: 1, sum: value, min: value, max: value });
  }
  return totals;
}

/** Totals a value over the nodes of a tree, for which it is measure number `id`. */
export function measure<Item>(id: number, valueOf: (item: Item) => unknown): Summarizer<Item, Totals> {
  return {
    id,
    ofItems: (items) => totalsOf(items, valueOf),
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

import { formatRatio } from './format.js';
import type { Target } from './suite.js';

/** One measurement over another, if there are both. */
export function ratioOf(numerator: number | undefined, denominator: number | undefined): number | undefined {
  return numerator === undefined || denominator === undefined ? undefined : numerator / denominator;
}

/** A ratio; `'stopped'` if a time cap kept it from being known; `undefined` if it was not asked for. */
export type Ratio = number | 'stopped' | undefined;

/** The target that a ratio stay within a limit, or none if the ratio was not asked for. */
export function atMost(name: string, limit: number, ratio: Ratio): Target[] {
  return judge(name, `≤ ${formatRatio(limit)}`, ratio, (known) => known <= limit);
}

/** The target that a ratio reach a limit, or none if the ratio was not asked for. */
export function atLeast(name: string, limit: number, ratio: Ratio): Target[] {
  return judge(name, `≥ ${formatRatio(limit)}`, ratio, (known) => known >= limit);
}

function judge(name: string, goal: string, ratio: Ratio, meets: (ratio: number) => boolean): Target[] {
  if (ratio === undefined) return [];
  if (ratio === 'stopped') return [{ name, goal, measured: 'unknown: time cap', met: false }];
  return [{ name, goal, measured: formatRatio(ratio), met: meets(ratio) }];
}

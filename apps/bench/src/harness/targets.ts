import { formatRatio } from './format.js';
import type { Target } from './suite.js';

/** One measurement over another, if there are both. */
export function ratioOf(numerator: number | undefined, denominator: number | undefined): number | undefined {
  return numerator === undefined || denominator === undefined ? undefined : numerator / denominator;
}

/** The target that a ratio stay within a limit. A ratio that was not measured gives no target. */
export function atMost(name: string, limit: number, ratio: number | undefined): Target[] {
  if (ratio === undefined) return [];
  return [{ name, goal: `≤ ${formatRatio(limit)}`, measured: formatRatio(ratio), met: ratio <= limit }];
}

/** The target that a ratio reach a limit. A ratio that was not measured gives no target. */
export function atLeast(name: string, limit: number, ratio: number | undefined): Target[] {
  if (ratio === undefined) return [];
  return [{ name, goal: `≥ ${formatRatio(limit)}`, measured: formatRatio(ratio), met: ratio >= limit }];
}

import type { Summary } from './statistics.js';

/** A whole number with thousands separators. */
export function formatCount(count: number): string {
  return Math.round(count).toLocaleString('en-US');
}

/** A number to three significant digits. */
export function formatNumber(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

/** Milliseconds, in whichever unit reads best. */
export function formatDuration(milliseconds: number): string {
  const rounded = Number(milliseconds.toPrecision(3));
  if (rounded >= 1000) return `${formatNumber(milliseconds / 1000)} s`;
  if (rounded >= 1) return `${formatNumber(milliseconds)} ms`;
  return `${formatNumber(milliseconds * 1000)} µs`;
}

/** Bytes, in decimal units. */
export function formatBytes(bytes: number): string {
  if (Math.abs(bytes) >= 1e6) return `${formatNumber(bytes / 1e6)} MB`;
  if (Math.abs(bytes) >= 1e4) return `${formatNumber(bytes / 1e3)} kB`;
  return `${formatCount(bytes)} B`;
}

/** A ratio, as in `2.5×`. */
export function formatRatio(ratio: number): string {
  return `${formatNumber(ratio)}×`;
}

/** A median with its spread, as in `1.2 ms ±4%`. One sample has no spread to show. */
export function formatSummary(summary: Summary, format: (value: number) => string = formatDuration): string {
  const median = format(summary.median);
  return summary.samples > 1 ? `${median} ±${Math.round(summary.spread * 100)}%` : median;
}

const whole = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const short = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });

/** `1,089` */
export function formatNumber(value: number): string {
  return whole.format(value);
}

/** `99M` */
export function formatShort(value: number): string {
  return short.format(value);
}

/** `1 city` or `1,089 cities` */
export function countOf(count: number, one: string, many = `${one}s`): string {
  return `${formatNumber(count)} ${count === 1 ? one : many}`;
}

/** `1 city` or `1,089 cities` */
export function countCities(count: number): string {
  return countOf(count, 'city', 'cities');
}

/** `3.2 µs` or `1.4 ms` */
export function formatDuration(milliseconds: number): string {
  // A browser's clock moves in steps of about a tenth of a millisecond.
  if (milliseconds === 0) return 'under 0.1 ms';
  const [value, unit] = milliseconds < 1 ? [milliseconds * 1000, 'µs'] : [milliseconds, 'ms'];
  return `${value.toFixed(value < 10 ? 1 : 0)} ${unit}`;
}

/** `8.55°E` */
export function formatLongitude(degrees: number): string {
  return formatDegrees(degrees > 180 ? degrees - 360 : degrees < -180 ? degrees + 360 : degrees, 'E', 'W');
}

/** `47.37°N` */
export function formatLatitude(degrees: number): string {
  return formatDegrees(degrees, 'N', 'S');
}

function formatDegrees(degrees: number, positive: string, negative: string): string {
  const size = Number(Math.abs(degrees).toFixed(2));
  return `${size}°${size % 180 === 0 ? '' : degrees > 0 ? positive : negative}`;
}

/** The data names regions only by code, and some cities have none. */
export function regionName(code: string): string {
  return code === '' ? 'No region' : `Region ${code}`;
}

/** A string as it would be written in source code. */
export function quote(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}

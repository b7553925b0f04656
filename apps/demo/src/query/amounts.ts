import { readNumber } from '../own-file/reader/index.js';

/** The ends of a range of numbers, as a query's condition has them. */
export type Range = Partial<Readonly<Record<'eq' | 'gt' | 'gte' | 'lt' | 'lte', number>>>;

const POWERS: Readonly<Record<string, number>> = {
  k: 3,
  thousand: 3,
  m: 6,
  million: 6,
  b: 9,
  bn: 9,
  billion: 9,
};
const SIGNS = { '>=': 'gte', '≥': 'gte', '<=': 'lte', '≤': 'lte', '>': 'gt', '<': 'lt', '=': 'eq' } as const;

/** The number that someone typed, such as `2m`, `1,5k` or `120 000`. Where only whole ones fit, `120.000` is 120,000. */
export function readAmount(text: string, { isWhole = false } = {}): number | undefined {
  const [, digits = '', unit = ''] = /^(.*?\d)\s*([a-z]*)$/.exec(text.trim().toLowerCase()) ?? [];
  const [first, second] =
    isWhole && !unit && /\.\d{3}$/.test(digits)
      ? (['comma', 'point'] as const)
      : (['point', 'comma'] as const);
  const number = readNumber(digits, first) ?? readNumber(digits, second);
  if (number === undefined || !unit) return number;
  // Multiplying alone would make 1.1k a little more than 1,100.
  return Object.hasOwn(POWERS, unit) ? Number((number * 10 ** POWERS[unit]!).toPrecision(15)) : undefined;
}

/** The range that someone typed: `< 100`, `1m+`, `10k..50k`, `10k-50k`, `> 5 < 9`, or one number. */
export function readRange(text: string, options?: { isWhole: boolean }): Range | undefined {
  const signed = text
    .trim()
    .replace(/^(?:over|above|more than)\b/i, '>')
    .replace(/^(?:under|below|less than)\b/i, '<')
    .replace(/^(.+?)\s*(?:\+|\.\.)$/, '≥$1')
    .replace(/^\.\./, '≤')
    .replace(/^(.*?\w)\s*(?:\.\.|–| to |(?<!e)-)(.+)$/, '≥$1≤$2');
  const parts = (/^[<>=≤≥]/.test(signed) ? signed : `=${signed}`).split(/([<>]=?|[=≤≥])/).slice(1);
  const range: Record<string, number> = {};
  for (let at = 0; at < parts.length; at += 2) {
    const amount = readAmount(parts[at + 1]!, options);
    if (amount === undefined) return undefined;
    range[SIGNS[parts[at] as keyof typeof SIGNS]] = amount;
  }
  return range;
}

/** A range as it could be typed. */
export function writeRange(range: Range): string {
  const signs = { eq: '', gt: '> ', gte: '≥ ', lt: '< ', lte: '≤ ' };
  const write = (amount: number): string => amount.toLocaleString('en', { maximumFractionDigits: 20 });
  return Object.entries(range)
    .map(([end, amount]) => signs[end as keyof Range] + write(amount))
    .join(' ');
}

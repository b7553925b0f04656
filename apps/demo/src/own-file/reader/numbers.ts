/** A double holds any 15 digits, and 17 are enough to name any double. */
const DIGITS = { alwaysExact: 15, atMost: 17 };

function patternFor(decimal: string, thousands: string): RegExp {
  const grouped = `[1-9]\\d{0,2}(?<gap>[${thousands} \\xa0\\u202f\\u2009'’])\\d{3}(?:\\k<gap>\\d{3}){0,9}`;
  const lakhs = thousands === ',' ? '|[1-9]\\d?(?:,\\d\\d){1,9},\\d{3}' : '';
  return new RegExp(
    `^(?<sign>[-+])?(?<whole>\\d*|${grouped}${lakhs})(?:[${decimal}](?<fraction>\\d+))?(?<exponent>[eE][-+]?\\d+)?$`,
  );
}

const PATTERNS = { point: patternFor('.', ','), comma: patternFor(',', '.') };

/** Most numbers are written like this, and need no taking apart. */
const EVERYDAY = { point: /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/, comma: /^-?(?:0|[1-9]\d*)(?:,\d+)?$/ };

/**
 * The number that a text spells, or `undefined` if it spells none or is a code that a number would spoil:
 * `007`, `12E3`, `+4930123456`, or more digits than a number holds.
 */
export function readNumber(text: string, decimal: 'point' | 'comma'): number | undefined {
  if (text.length <= DIGITS.alwaysExact && EVERYDAY[decimal].test(text))
    return Number(text.replace(',', '.'));
  const parts = PATTERNS[decimal].exec(withPlainSignAndDigits(text))?.groups;
  if (!parts) return undefined;
  const { sign, fraction, exponent = '' } = parts;
  const whole = parts.gap || parts.whole!.includes(',') ? parts.whole!.replace(/\D/g, '') : parts.whole!;
  if (/^0\d/.test(whole)) return undefined;
  if (!fraction && (whole === '' || /^e\d/i.test(exponent) || (sign === '+' && whole.length > 6)))
    return undefined;
  return exactNumber(`${sign === '-' ? sign : ''}${whole}${fraction ? `.${fraction}` : ''}${exponent}`);
}

/** The value of a number in JavaScript's notation, or `undefined` if digits would be lost. */
export function exactNumber(literal: string): number | undefined {
  const value = Number(literal);
  if (literal.length <= DIGITS.alwaysExact && !/e/i.test(literal)) return value;
  if (/^-?\d+$/.test(literal)) return Math.abs(value) < 10 ** DIGITS.alwaysExact ? value : undefined;
  if (!Number.isFinite(value)) return undefined;

  const digits = significantDigits(literal);
  if (digits === '') return value;
  if (digits.length > DIGITS.atMost) return undefined;
  // Programs print a double either as briefly as they can or rounded to a fixed length.
  const spellings = [value.toExponential(), value.toExponential(digits.length - 1)];
  return spellings.some((spelling) => significantDigits(spelling) === digits) ? value : undefined;
}

function significantDigits(literal: string): string {
  const digits = literal.split(/e/i)[0]!.replace(/\D/g, '');
  return /[1-9](?:\d*[1-9])?/.exec(digits)?.[0] ?? '';
}

/** Whether a text is written like a number under either mark, be it a code or not. */
export function looksLikeNumber(text: string): boolean {
  const plain = withPlainSignAndDigits(text);
  return /\d/.test(plain) && (PATTERNS.point.test(plain) || PATTERNS.comma.test(plain));
}

/** A negative amount as accounts write it: `(5)` or `5-`. */
export const LEDGER_NEGATIVE = /^\((\d[^()]*)\)$|^(\d[^-]*)-$/;

function withPlainSignAndDigits(text: string): string {
  if (!/[(\-−－-９]/.test(text)) return text;
  return text
    .replace(/[，-９]/g, (wide) => wide.normalize('NFKC'))
    .replace('−', '-')
    .replace(LEDGER_NEGATIVE, '-$1$2');
}

import { KeyfoldError, type Key } from 'keyfold';
import { attempt } from '../attempt.js';
import { abbreviate } from './format.js';
import { parseLiteral } from './parse.js';

/** Text that starts like this is meant as a literal, so a slip in it is reported and not searched for. */
const MEANT_AS_LITERAL = /^\s*(?:['"[{]|new\s+\w+\s*\()/;
const ISO_DATE = /^\d{4}-\d\d-\d\d/;

function asKey(value: unknown): Key {
  if (value == null) return null;
  if (Array.isArray(value)) return value.map(asKey);
  if (typeof value !== 'object' || value instanceof Date) return value as Key;
  throw new KeyfoldError(
    'invalid-key',
    `${abbreviate(value, 40)} is not a key. Use a string, number, bigint, boolean, Date, null or an array of those.`,
  );
}

/** The key that someone typed: a literal such as `7`, `'7'` or `['B12', 3]`, or else the text itself. */
export function readKey(text: string): Key {
  if (MEANT_AS_LITERAL.test(text)) return asKey(parseLiteral(text));
  const literal = attempt(() => parseLiteral(text));
  return literal.ok ? asKey(literal.value) : text;
}

/** Keys of other types that the same text could stand for, to offer when `readKey`'s finds nothing. */
export function otherReadings(text: string): Key[] {
  const key = readKey(text);
  if (typeof key !== 'string')
    return /^\s*-?\d+\s*$/.test(text) ? [text.trim(), BigInt(text)] : [text.trim()];
  const unquoted = attempt(() => readKey(key.trim()));
  return [...(unquoted.ok ? [unquoted.value] : []), ...(ISO_DATE.test(key) ? [new Date(key)] : [])];
}

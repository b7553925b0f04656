// An entity may hold anything, so a query reads keys more leniently than an index does: it never throws.
import type { Key } from '../../../core/src/keys/types.js';
import { kindOf } from '../../../core/src/values/kinds.js';
import type { Normalize } from './compiled.js';

/** A value as a key, or `undefined` if it is none, such as an object. */
export function asKey(value: unknown, normalize?: Normalize): Key | undefined {
  if (typeof value === 'string') return normalize ? normalize(value) : value;
  if (typeof value === 'number') return value + 0; // -0 + 0 is 0.
  if (value == null) return null;
  if (typeof value === 'boolean' || typeof value === 'bigint') return value;
  if (!Array.isArray(value)) return kindOf(value) === 'date' ? (value as Date) : undefined;
  const parts = Array.from(value, (part) => asKey(part, normalize));
  return parts.includes(undefined) ? undefined : (Object.freeze(parts) as Key);
}

export function isList(value: unknown): value is Iterable<unknown> {
  return Array.isArray(value) || kindOf(value) === 'set';
}

/** The keys among the elements of a list or Set. Anything else has none. */
export function keysIn(list: unknown, normalize?: Normalize): Key[] {
  const keys: Key[] = [];
  if (!isList(list)) return keys;
  for (const element of list) {
    const key = asKey(element, normalize);
    if (key !== undefined) keys.push(key);
  }
  return keys;
}

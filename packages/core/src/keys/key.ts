import { KeyfoldError, nameOf, show, type Place } from '../errors.js';
import { MAX_KEY_PARTS } from '../limits.js';
import { kindOf } from '../values/kinds.js';
import { lockedDate } from '../values/lock.js';
import type { Key } from './types.js';

/** How to read the keys of one index, or the ids of one table. */
export interface KeyRules {
  readonly place?: Place;
  readonly normalize?: ((text: string) => string) | undefined;
}

/** The one form of a key: normalized, immutable, with `null` for `undefined` and `0` for `-0`. */
export function toKey(value: unknown, rules: KeyRules, parts?: { count: number }): Key {
  switch (typeof value) {
    case 'string':
      return rules.normalize ? rules.normalize(value) : value;
    case 'number':
      return value === 0 ? 0 : value;
    case 'bigint':
    case 'boolean':
      return value;
  }
  if (value == null) return null;
  if (Array.isArray(value)) return toTuple(value, rules, parts ?? { count: 0 });
  if (kindOf(value) === 'date') return lockedDate(value as Date);
  throw keyError(
    'invalid-key',
    rules,
    `${show(value)} is not a key. Use a string, number, bigint, boolean, Date, null or an array of those.`,
    value,
  );
}

function toTuple(values: readonly unknown[], rules: KeyRules, parts: { count: number }): Key {
  parts.count += values.length;
  if (parts.count > MAX_KEY_PARTS) {
    const advice = 'To file an entity under each element of a list, use { each: true }.';
    throw keyError('limit', rules, `a key has more than ${MAX_KEY_PARTS} parts. ${advice}`, values);
  }
  const tuple = values.slice();
  for (let place = 0; place < tuple.length; place++) tuple[place] = toKey(tuple[place], rules, parts);
  return Object.freeze(tuple as Key[]);
}

/** Refuses a key that cannot match, because it has more or fewer parts than the fields it is made from. */
export function expectArity(key: Key, fields: readonly string[], rules: KeyRules): void {
  if (key === null || (isTuple(key) && key.length === fields.length)) return;
  const problem = `a key has ${fields.length} parts, [${fields.join(', ')}], so ${show(key)} is not one.`;
  throw keyError('invalid-key', rules, problem, key);
}

export function keyError(
  code: 'invalid-key' | 'limit',
  { place }: KeyRules,
  problem: string,
  key: unknown,
): KeyfoldError {
  return new KeyfoldError(code, `${place ? nameOf(place) : 'Keyfold'}: ${problem}`, { ...place, key });
}

export function isTuple(key: unknown): key is readonly Key[] {
  return Array.isArray(key);
}

/** Whether a key is null or has a null part, which SQL would call unknown. */
export function hasNull(key: Key): boolean {
  return key === null || (isTuple(key) && key.some(hasNull));
}

export function canBeId(key: Key): boolean {
  if (typeof key !== 'object') return !Number.isNaN(key);
  return isTuple(key) ? key.every(canBeId) : key !== null && !Number.isNaN(key.getTime());
}

import { isTuple, toKey } from './key.js';
import type { Key, KeyInput } from './types.js';

/** What a native `Map` or `Set` can compare in place of a key. */
export type KeyHash = string | number | bigint | boolean | null;

// Dates and tuples become text that starts with this mark. So that no string can pass for one of them, a
// string that starts with the mark itself is encoded too.
const MARK = '\0';

/** A primitive that is the same for equal keys and for no others, to use in a `Map` or `Set`. O(parts). */
export function hashKey(key: KeyInput): KeyHash {
  return hashOf(toKey(key, {}));
}

/** `hashKey` for a key that has already been through `toKey`. */
export function hashOf(key: Key): KeyHash {
  if (typeof key === 'string') return key.charCodeAt(0) === 0 ? MARK + encode(key) : key;
  return typeof key === 'object' && key !== null ? MARK + encode(key) : key;
}

function encode(key: Key): string {
  if (typeof key === 'string') return `${key.length}"${key}`;
  if (typeof key === 'bigint') return `${key}n`;
  if (typeof key !== 'object' || key === null) return String(key);
  return isTuple(key) ? `[${key.map(encode).join()}]` : `@${key.getTime()}`;
}

/** The keys without repeats, in order. */
export function distinctKeys(keys: Key[]): Key[] {
  return keys.length < 2 ? keys : [...new Map(keys.map((key) => [hashOf(key), key])).values()];
}

import type { Key } from 'keyfold';
import { kindOf } from 'keyfold/extend';

/** A key that nobody else holds. A request outlives its call, and a caller may reuse its array or Date. */
export function copyKey(key: Key): Key {
  if (Array.isArray(key)) return key.map(copyKey);
  return kindOf(key) === 'date' ? new Date((key as Date).getTime()) : key;
}

/** Whether a key has no part that is null or missing. No id or unique key has one. */
export function isComplete(key: Key | undefined): key is NonNullable<Key> {
  return hasOnly(key, (part) => part != null);
}

/** Whether an entity could have this id, so that it is worth asking the source for. */
export function canBeId(id: Key | undefined): boolean {
  return hasOnly(id, (part) => part != null && !Number.isNaN(part.valueOf()));
}

function hasOnly(key: Key | undefined, accepts: (part: Key | undefined) => boolean): boolean {
  // `Array.from` fills the holes that `every` would skip.
  return Array.isArray(key) ? Array.from(key).every((part) => hasOnly(part, accepts)) : accepts(key);
}

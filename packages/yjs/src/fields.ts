// An entity's fields may have any names, `__proto__` and `constructor` included.
import type { UnknownEntity } from 'keyfold/extend';
import { isPlainObject } from '../../ledger/src/index.js';

/** Stands for a field that is not there, which differs from one that is `undefined`. */
export const ABSENT = Symbol('absent');

/** A value's own field, or `ABSENT` if it has none or is no plain object. */
export function fieldOf(value: unknown, name: string): unknown {
  return isPlainObject(value) && Object.hasOwn(value, name) ? value[name] : ABSENT;
}

/** A copy of `object` with other values in some fields, and without those given as `ABSENT`. */
export function withFields(
  object: UnknownEntity,
  fields: Iterable<readonly [string, unknown]>,
): UnknownEntity {
  const copy = Object.getPrototypeOf(object) ? { ...object } : Object.assign(Object.create(null), object);
  for (const [name, value] of fields) {
    if (value === ABSENT) delete copy[name];
    else if (name !== '__proto__') copy[name] = value;
    else Object.defineProperty(copy, name, { value, writable: true, enumerable: true, configurable: true });
  }
  return copy;
}

/** A 32-bit hash (FNV-1a) of a text, or of one more text after those that gave `hash`. */
export function hashText(text: string, hash = 0x811c9dc5): number {
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}

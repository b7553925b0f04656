import { KeyfoldError, type Key } from 'keyfold';
import { compareKeys, kindOf } from 'keyfold/extend';

/** Stands for any part in a pattern given to `match`. */
export const ANY: unique symbol = Symbol('ANY');

/** A key as the trees order it. Each object is replaced by a number, so that the core's order applies. */
export type Path = readonly Key[];

/** The store's limit on a key, which also bounds how deep arrays in one can nest. */
const MAX_PARTS = 1_000;

// An array or object part becomes an array that starts with one of these, so neither can pass for the other.
const ARRAY = 0;
const OBJECT = 1;

// Weak, so that an object can be collected as soon as no map has it in a key.
const serials = new WeakMap<object, number>();
let serialCount = 0;

/** A frozen copy of a key, with `null` for `undefined` and `0` for `-0`. Objects in it are left as they are. */
export function copyKey(key: unknown): readonly unknown[] {
  if (!Array.isArray(key)) {
    const given = key === null ? 'null' : typeof key;
    throw new KeyfoldError(
      'invalid-key',
      `MultiKeyMap takes an array of parts, such as [a, b], not ${given}.`,
      { key },
    );
  }
  return copyParts(key, { parts: 0 });
}

/** The path of a key that `copyKey` gave. A key of primitives is its own path. */
export function pathOf(key: readonly unknown[]): Path {
  return key.some(isObject) ? key.map(pathPartOf) : (key as Path);
}

/** Negative if a path lies before all that begin with the prefix, 0 if it is one of them, else positive. */
export function compareToPrefix(path: Path, prefix: Path): number {
  for (let position = 0; position < prefix.length; position++) {
    const order = position < path.length ? compareKeys(path[position]!, prefix[position]!) : -1;
    if (order !== 0) return order;
  }
  return 0;
}

/** The order of keys: part by part, shorter first. */
export function comparePaths(a: Path, b: Path): number {
  return compareToPrefix(a, b) || a.length - b.length;
}

function copyParts(parts: readonly unknown[], total: { parts: number }): readonly unknown[] {
  total.parts += parts.length;
  if (total.parts > MAX_PARTS) {
    throw new KeyfoldError(
      'limit',
      `A key of a MultiKeyMap has over ${MAX_PARTS} parts, or contains itself.`,
    );
  }
  const copy = parts.slice();
  for (let position = 0; position < copy.length; position++) copy[position] = copyPart(copy[position], total);
  return Object.freeze(copy);
}

function copyPart(part: unknown, total: { parts: number }): unknown {
  if (typeof part === 'symbol') {
    const problem =
      part === ANY
        ? 'ANY is not a part of a key. Use it only at the top level of a pattern given to match.'
        : `${String(part)} cannot be a part of a key. Use a string, or an object.`;
    throw new KeyfoldError('invalid-key', problem);
  }
  if (!isObject(part)) return part === 0 ? 0 : (part ?? null);
  if (Array.isArray(part)) return copyParts(part, total);
  return kindOf(part) === 'date' ? new Date((part as Date).getTime()) : part;
}

function pathPartOf(part: unknown): Key {
  if (!isObject(part) || kindOf(part) === 'date') return part as Key;
  if (Array.isArray(part)) return [ARRAY, ...part.map(pathPartOf)];
  if (!serials.has(part)) serials.set(part, ++serialCount);
  return [OBJECT, serials.get(part)!];
}

function isObject(part: unknown): part is object {
  return (typeof part === 'object' && part !== null) || typeof part === 'function';
}

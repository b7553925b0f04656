import { kindOf } from './kinds.js';
import type { UnknownEntity } from './types.js';

type Equal = (a: unknown, b: unknown) => boolean;

/**
 * Whether writing `b` over `a` would be no change. Plain objects, arrays, Dates, Maps and Sets compare by
 * content, the last two in order; anything else by `Object.is`. For stored values, which have no cycles.
 */
export function deepEqual(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  const kind = kindOf(a);
  if (kind === 'opaque' || kind !== kindOf(b)) return false;
  switch (kind) {
    case 'object':
      return sameFields(a as UnknownEntity, b as UnknownEntity, deepEqual);
    case 'array':
      return sameElements(a as unknown[], b as unknown[], deepEqual);
    case 'date':
      return Object.is((a as Date).getTime(), (b as Date).getTime());
    default:
      return sameElements([...(a as Iterable<unknown>)], [...(b as Iterable<unknown>)], deepEqual);
  }
}

/** The default comparison of watchers: arrays and plain objects one level deep, the rest by `Object.is`. */
export function shallowEqual(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  const kind = kindOf(a);
  if (kind !== kindOf(b)) return false;
  if (kind === 'array') return sameElements(a as unknown[], b as unknown[], Object.is);
  return kind === 'object' && sameFields(a as UnknownEntity, b as UnknownEntity, Object.is);
}

function sameElements(a: readonly unknown[], b: readonly unknown[], equal: Equal): boolean {
  if (a.length !== b.length) return false;
  // `every` would skip the holes of a sparse array.
  for (let place = 0; place < a.length; place++) if (!equal(a[place], b[place])) return false;
  return true;
}

function sameFields(a: UnknownEntity, b: UnknownEntity, equal: Equal): boolean {
  const fields = Object.keys(a);
  for (const field of fields) if (!Object.hasOwn(b, field) || !equal(a[field], b[field])) return false;
  return fields.length === Object.keys(b).length;
}

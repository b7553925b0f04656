import { belongsToRenderer } from './foreign.js';
import type { UnknownEntity } from './types.js';

/** How the store treats a value. Primitives, functions, class instances and UI elements are `opaque`: held as they are. */
export type Kind = 'object' | 'array' | 'date' | 'map' | 'set' | 'opaque';

/** How the store treats a value. Unlike `instanceof`, it knows values from an iframe or a test sandbox. */
export function kindOf(value: unknown): Kind {
  if (typeof value !== 'object' || value === null) return 'opaque';
  if (Array.isArray(value)) return 'array';
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return kindOfPlain(value);
  // A method that only the built-in prototype has as its own tells it from a subclass's.
  const defines = (method: string): boolean => Object.hasOwn(prototype as object, method);
  switch (Object.prototype.toString.call(value)) {
    case '[object Object]':
      return defines('isPrototypeOf') ? kindOfPlain(value) : 'opaque';
    case '[object Date]':
      return 'date';
    case '[object Map]':
      return defines('entries') ? 'map' : 'opaque';
    case '[object Set]':
      return defines('entries') ? 'set' : 'opaque';
    default:
      return 'opaque';
  }
}

function kindOfPlain(value: object): Kind {
  return belongsToRenderer(value) ? 'opaque' : 'object';
}

export function isPlainObject(value: unknown): value is UnknownEntity {
  return kindOf(value) === 'object';
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** Stops a refused promise from also surfacing as an unhandled rejection. */
export function ignoreRejection(promise: PromiseLike<unknown>): void {
  promise.then(undefined, () => {});
}

/** A field's value, never one inherited from `Object.prototype`. */
export function ownField(object: UnknownEntity, field: string): unknown {
  return Object.hasOwn(object, field) ? object[field] : undefined;
}

/** Assigns a field. Plain assignment to `__proto__` would change the prototype instead. */
export function setField(object: object, field: string | number, value: unknown): void {
  if (field !== '__proto__') (object as Record<string, unknown>)[field] = value;
  else Object.defineProperty(object, field, { value, writable: true, enumerable: true, configurable: true });
}

/** The one empty result, so that finding nothing twice gives the same array. */
export const EMPTY: readonly never[] = Object.freeze([]);

export function frozenList<T>(list: T[]): readonly T[] {
  return list.length === 0 ? EMPTY : Object.freeze(list);
}

// `Object.freeze` does not stop `setTime`, `set` or `add`. These copies shadow such methods with hidden ones
// that throw. A subclass would be cheaper to make, but would not compare equal to a plain Date, Map or Set.
import { misuse } from '../errors.js';

function refuse(): never {
  throw misuse('A stored Date, Map or Set cannot be changed in place. Write a new one with update().');
}

// The engine keeps a shared getter once per shape, where a value would take room in every copy.
const REFUSAL: PropertyDescriptor = { get: () => refuse };

function lockWith<T extends object>(value: T, methods: readonly string[]): T {
  for (const method of methods) Object.defineProperty(value, method, REFUSAL);
  return Object.freeze(value);
}

const DATE_SETTERS = Object.getOwnPropertyNames(Date.prototype).filter((name) => name.startsWith('set'));

export function lockedDate(date: Date): Date {
  return date.setTime === refuse ? date : lockWith(new Date(date.getTime()), DATE_SETTERS);
}

/** Locks a Map or Set that nobody else holds. */
export function lock<T extends Map<unknown, unknown> | Set<unknown>>(collection: T): T {
  const adders = collection instanceof Map ? ['set', 'getOrInsert', 'getOrInsertComputed'] : ['add'];
  return lockWith(collection, [...adders.filter((name) => name in collection), 'delete', 'clear']);
}

export function isLocked(collection: Map<unknown, unknown> | Set<unknown>): boolean {
  return collection.clear === refuse;
}

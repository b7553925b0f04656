import { misuse, show } from '../errors.js';

/** The elements of an iterable, in a new array. A string is refused: nobody means its letters. */
export function elementsOf(values: unknown, what: string): unknown[] {
  if (typeof values === 'object' && values !== null && Symbol.iterator in values) {
    return Array.from(values as Iterable<unknown>);
  }
  throw misuse(`${what} must be an array or another iterable, not ${show(values)}.`);
}

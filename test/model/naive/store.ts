import { isDeepStrictEqual } from 'node:util';
import type { Schema } from '../schema.js';
import type { Plain } from './reads.js';
import { reduce, type Body } from './writes.js';

/** The model's store: confirmed tables, and pending functions that are replayed over them. */
export class Store {
  readonly #schema: Schema;
  readonly #pending = new Set<Body>();
  confirmed: Plain;
  visible: Plain;
  /** How many pending functions have thrown on replay. */
  dropped = 0;

  constructor(schema: Schema, initial: Plain) {
    this.#schema = schema;
    this.confirmed = this.visible = initial;
  }

  transact(body: Body, settles?: Body): void {
    this.restore(reduce(this.#schema, this.confirmed, body), settles);
  }

  optimistic(body: Body): void {
    this.visible = reduce(this.#schema, this.visible, body);
    this.#pending.add(body);
  }

  restore(plain: Plain, settles?: Body): void {
    const wasPending = settles !== undefined && this.#pending.delete(settles);
    if (!wasPending && areEqual(plain, this.confirmed)) return;
    this.confirmed = this.visible = plain;
    for (const body of this.#pending) {
      try {
        this.visible = reduce(this.#schema, this.visible, body);
      } catch {
        this.#pending.delete(body);
        this.dropped++;
      }
    }
  }
}

/** Deep equality in which the order of a Set counts, as it does for anyone who iterates over it. */
export function areEqual(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b || a instanceof Date) {
    return isDeepStrictEqual(a, b);
  }
  if (a.constructor !== b.constructor) return false;
  if (a instanceof Set) return areEqual([...a], [...(b as Set<unknown>)]);
  const fields = Object.keys(a) as (keyof object)[];
  return (
    fields.length === Object.keys(b).length &&
    fields.every((field) => Object.hasOwn(b, field) && areEqual(a[field], b[field]))
  );
}

import { KeyfoldError, misuse, show } from '../../../core/src/errors.js';
import { isPlainObject } from '../../../core/src/values/kinds.js';

/** Far above real use. A spec may come from a URL, and must not overflow the stack. */
export const MAX_DEPTH = 32;

export function tooDeep(): KeyfoldError {
  return new KeyfoldError('limit', `A query's spec may be nested at most ${MAX_DEPTH} deep.`);
}

/** Where in a spec something is, for errors. */
export class Place {
  readonly #table: string;
  readonly #path: string;
  readonly #depth: number;

  constructor(table: string, path = 'spec', depth = 0) {
    if (depth > MAX_DEPTH) throw tooDeep();
    this.#table = table;
    this.#path = path;
    this.#depth = depth;
  }

  /** The place of a part. `levels` is 1 for a part that nests a spec or a `where` in another. */
  at(part: string | number, levels = 0): Place {
    const step = typeof part === 'number' ? `[${part}]` : `.${part}`;
    return new Place(this.#table, this.#path + step, this.#depth + levels);
  }

  refuse(problem: string): never {
    throw misuse(`In the query of ${this.#table}, ${this.#path} ${problem}`, { table: this.#table });
  }

  expected(what: string, found: unknown): never {
    this.refuse(`must be ${what}, not ${show(found)}.`);
  }

  unknown(kind: string, name: unknown, known: Iterable<string>): never {
    this.refuse(`names an unknown ${kind}, ${show(name)}. There are: ${[...known].join(', ') || 'none'}.`);
  }

  /** A plain object, which has only the `known` fields if those are given. */
  object(value: unknown, kind?: string, known?: readonly string[]): Readonly<Record<string, unknown>> {
    if (!isPlainObject(value)) this.expected('an object', value);
    for (const name of Object.keys(value))
      if (known?.includes(name) === false) this.unknown(kind!, name, known);
    return value;
  }

  /** Dropping an `undefined` would widen the query, and whatever is then done to its rows. */
  defined(value: unknown): void {
    if (value !== undefined) return;
    this.refuse('is undefined. Use null, or leave it out like this: AND: [x !== undefined && { field: x }].');
  }
}

// The conditions on one value. Each gives a test and, where an index could help, a clue.
import { comparePoints } from '../../../core/src/keys/compare.js';
import { hashOf } from '../../../core/src/keys/hash.js';
import { toKey } from '../../../core/src/keys/key.js';
import { ignoreAccents, ignoreCase } from '../../../core/src/keys/normalize.js';
import { isInside, startingWith, within } from '../../../core/src/keys/range.js';
import type { Key } from '../../../core/src/keys/types.js';
import type { KeyClue, Normalize } from './compiled.js';
import { asKey, isList, keysIn } from './keys.js';
import type { Place } from './place.js';

export type Holds = (value: unknown) => boolean;
type Hint = Partial<Pick<KeyClue, 'keys' | 'range' | 'isElement'>>;
type Condition = (operand: Operand) => [holds: Holds, ...hints: Hint[]];

/** An operand, to be taken in the form that its condition needs. */
export class Operand {
  readonly normalize: Normalize | undefined;
  readonly #value: unknown;
  readonly #place: Place;

  constructor(value: unknown, normalize: Normalize | undefined, place: Place) {
    place.defined(value);
    this.normalize = normalize;
    this.#value = value;
    this.#place = place;
  }

  key(): Key {
    if (Array.isArray(this.#value)) return this.keys();
    if (asKey(this.#value) === undefined)
      this.#place.expected('a string, number, bigint, boolean, Date, null or a list of those', this.#value);
    return toKey(this.#value, this);
  }

  keys(): Key[] {
    if (!isList(this.#value)) this.#place.expected('a list', this.#value);
    return Array.from(this.#value, (element, position) =>
      new Operand(element, this.normalize, this.#place.at(position)).key(),
    );
  }

  text(): string {
    return typeof this.#value === 'string'
      ? (this.key() as string)
      : this.#place.expected('a string', this.#value);
  }
}

function isAmong(keys: readonly Key[], { normalize }: Operand): Holds {
  const [only] = keys;
  if (keys.length === 1 && !normalize && typeof only !== 'object' && !Number.isNaN(only))
    return (value) => value === only;
  const hashes = new Set(keys.map(hashOf));
  return (value) => {
    const key = asKey(value, normalize);
    return key !== undefined && hashes.has(hashOf(key));
  };
}

function oneOf(keys: readonly Key[], operand: Operand): ReturnType<Condition> {
  return [isAmong(keys, operand), { keys }];
}

function noneOf(keys: readonly Key[], operand: Operand): ReturnType<Condition> {
  const holds = isAmong(keys, operand);
  return [(value) => !holds(value)];
}

function hasOneOf(keys: readonly Key[], operand: Operand): ReturnType<Condition> {
  const holds = isAmong(keys, operand);
  const hasOne: Holds = (value) => {
    if (isList(value)) for (const element of value) if (holds(element ?? null)) return true;
    return false;
  };
  return [hasOne, { keys, isElement: true }];
}

function bound(end: string): Condition {
  return (operand) => {
    const range = within({ [end]: operand.key() }, comparePoints);
    // What is no key is taken for null, which is in no range.
    return [(value) => isInside(range, asKey(value, operand.normalize) ?? null, comparePoints), { range }];
  };
}

export const CONDITIONS: Readonly<Record<string, Condition>> = {
  eq: (operand) => oneOf([operand.key()], operand),
  ne: (operand) => noneOf([operand.key()], operand),
  in: (operand) => oneOf(operand.keys(), operand),
  notIn: (operand) => noneOf(operand.keys(), operand),
  gt: bound('gt'),
  gte: bound('gte'),
  lt: bound('lt'),
  lte: bound('lte'),
  startsWith(operand) {
    const text = operand.text();
    return [
      (value) => typeof value === 'string' && (asKey(value, operand.normalize) as string).startsWith(text),
      { range: startingWith(text) },
    ];
  },
  contains(operand) {
    const text = operand.text();
    const { normalize } = operand;
    if (!normalize) return [(value) => typeof value === 'string' && value.includes(text)];
    // Normalizing ASCII only lowers its case, so this rules out most such values without making a string of each.
    const mayHold = new RegExp(`${text.slice(0, 16).replace(/\W/g, '.')}|[^ -~]`, 'i');
    return [(value) => typeof value === 'string' && mayHold.test(value) && normalize(value).includes(text)];
  },
  has: (operand) => hasOneOf([operand.key()], operand),
  hasAny: (operand) => hasOneOf(operand.keys(), operand),
  hasAll(operand) {
    const keys = operand.keys();
    const wanted = keys.map(hashOf);
    const holds: Holds = (value) => {
      const held = new Set(keysIn(value, operand.normalize).map(hashOf));
      return isList(value) && wanted.every((hash) => held.has(hash));
    };
    return [holds, ...keys.slice(0, 1).map((key) => ({ keys: [key], isElement: true }))];
  },
};

export function normalizerFor(ignore: unknown, place: Place): Normalize {
  if (ignore === 'case') return ignoreCase;
  return ignore === 'accents' ? ignoreAccents : place.expected('"case" or "accents"', ignore);
}

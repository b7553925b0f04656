import { show, type Place } from '../errors.js';
import { comparePoints, type Point } from '../keys/compare.js';
import { distinctKeys } from '../keys/hash.js';
import { expectArity, hasNull, keyError, toKey, type KeyRules } from '../keys/key.js';
import type { Compare } from '../keys/range.js';
import type { Key } from '../keys/types.js';
import { EMPTY, kindOf, ownField } from '../values/kinds.js';
import type { UnknownEntity } from '../values/types.js';
import { fieldsOf, type DeclaredIndex } from './declaration.js';
import { blaming, fieldReader, readerFor, type Read } from './key-reader.js';

/** An index's declaration, compiled: which keys an entity has in it, and how its entries are ordered. */
export class IndexSpec implements KeyRules {
  readonly name: string;
  readonly place: Place;
  readonly options: DeclaredIndex['options'];
  readonly unique: boolean;
  readonly each: boolean;
  /** The fields that the key is made from, or `undefined` if it is computed. */
  readonly fields: readonly string[] | undefined;
  /** The same, but only if together they make one tuple key. */
  readonly tupleFields: readonly string[] | undefined;
  readonly measures: readonly string[];
  readonly normalize: ((text: string) => string) | undefined;
  /** Whether the application's code has a say in the keys, and so might answer differently next time. */
  readonly runsUserCode: boolean;
  readonly compare: Compare;
  /** The order within one key, or `undefined` if that is table order alone. */
  readonly compareEntities: ((a: UnknownEntity, b: UnknownEntity) => number) | undefined;

  readonly #read: Read;
  readonly #where: Read | undefined;
  readonly #sortFields: readonly string[];

  constructor(table: string, { name, unique, options }: DeclaredIndex) {
    const { key, where, normalize, collator } = options;
    const orderBy = [options.orderBy ?? []].flat();
    this.name = name;
    this.place = { table, index: name };
    this.options = options;
    this.unique = unique;
    this.each = options.each ?? false;
    this.fields = fieldsOf(key);
    this.tupleFields = Array.isArray(key) && !this.each ? key : undefined;
    this.measures = options.measures ?? EMPTY;
    this.normalize = normalize && checkedNormalizer(normalize, this.place);
    this.runsUserCode = !this.fields || !!where || !!normalize;
    this.compare = collator ? (a, b) => comparePoints(a, b, collator) : comparePoints;
    this.compareEntities = orderBy.length > 0 ? entityComparator(orderBy, this.compare) : undefined;
    this.#read = readerFor(key, this.place);
    this.#where = where && blaming(this.place, where);
    this.#sortFields = orderBy.map(withoutDirection);
  }

  /** The distinct keys to file an entity under. Throws if it cannot be filed. */
  keysOf(entity: UnknownEntity): readonly Key[] {
    if (this.#where && !this.#where(entity)) return EMPTY;
    for (const field of this.#sortFields) toKey(ownField(entity, field), { place: this.place });
    const value = this.#read(entity);
    if (this.each) return this.#keysInList(value);
    const key = toKey(value, this);
    return this.unique && hasNull(key) ? EMPTY : [key];
  }

  /** A caller's key in the form that is filed. */
  toQuery(value: unknown): Key {
    const key = toKey(value, this);
    if (this.tupleFields) expectArity(key, this.tupleFields, this);
    return key;
  }

  /** False only when an edit cannot have changed the keys, which saves working them out. */
  mayRekey(before: UnknownEntity, after: UnknownEntity): boolean {
    return !this.fields || !!this.#where || differIn(this.fields, before, after);
  }

  /** Whether an edit changes an entity's place, or its share of the totals, under the keys that it keeps. */
  unsettles(before: UnknownEntity, after: UnknownEntity): boolean {
    return differIn(this.#sortFields, before, after) || differIn(this.measures, before, after);
  }

  #keysInList(list: unknown): readonly Key[] {
    if (list == null) return EMPTY;
    if (!Array.isArray(list) && kindOf(list) !== 'set') {
      throw keyError('invalid-key', this, `{ each: true } needs an array or a Set, not ${show(list)}.`, list);
    }
    const keys = distinctKeys(Array.from(list as Iterable<unknown>, (element) => toKey(element, this)));
    return this.unique ? keys.filter((key) => !hasNull(key)) : keys;
  }
}

export function differIn(fields: readonly string[], a: UnknownEntity, b: UnknownEntity): boolean {
  for (let place = 0; place < fields.length; place++) {
    if (!Object.is(a[fields[place]!], b[fields[place]!])) return true;
  }
  return false;
}

function withoutDirection(sortField: string): string {
  return sortField.replace(/^-/, '');
}

function entityComparator(orderBy: readonly string[], compare: Compare): IndexSpec['compareEntities'] {
  const steps = orderBy.map((field) => ({
    read: fieldReader(withoutDirection(field)),
    direction: field.startsWith('-') ? -1 : 1,
  }));
  return (a, b) => {
    for (const { read, direction } of steps) {
      const order = compare(read(a) as Point, read(b) as Point);
      if (order !== 0) return order * direction;
    }
    return 0;
  };
}

function checkedNormalizer(normalize: (text: string) => unknown, place: Place): (text: string) => string {
  const run = blaming(place, normalize);
  return (text) => {
    const normalized = run(text);
    if (typeof normalized === 'string') return normalized;
    throw keyError(
      'invalid-key',
      { place },
      `normalize must return a string, not ${show(normalized)}.`,
      text,
    );
  };
}

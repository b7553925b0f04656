import { KeyfoldError } from 'keyfold';
import { kindOf } from 'keyfold/extend';
import { Entries, type Entry } from './entries.js';
import { ANY, copyKey, pathOf, type Path } from './keys.js';

/** The leading parts of a key. */
type Prefix<K extends readonly unknown[]> = number extends K['length']
  ? readonly K[number][]
  : Readonly<Partial<K>>;

/** A key in which any part may be `ANY`. */
type Pattern<K extends readonly unknown[]> = { readonly [Position in keyof K]: K[Position] | typeof ANY };

type Pairs<K, V> = Iterable<readonly [Readonly<K>, V]>;

/**
 * An immutable map whose keys are arrays. Parts compare as the store's keys do, and other objects by identity.
 * Each write returns a new map that shares most of its memory with this one, or this one if nothing changed.
 */
export class MultiKeyMap<K extends readonly unknown[], V> implements Iterable<[Readonly<K>, V]> {
  readonly #entries: Entries<V>;
  readonly #arity: number | undefined;

  private constructor(entries: Entries<V>, arity: number | undefined) {
    if (!(entries instanceof Entries)) throw misuse('Make a MultiKeyMap with MultiKeyMap.from(entries).');
    this.#entries = entries;
    this.#arity = arity;
  }

  /** A map of `[key, value]` pairs. With `arity`, a key of another length is `invalid-key`. O(n log n). */
  static from<K extends readonly unknown[] | [], V>(
    entries?: Iterable<readonly [K | Readonly<K>, V]> | null,
    options: { readonly arity?: number | undefined } = {},
  ): MultiKeyMap<K, V> {
    const empty = new MultiKeyMap<K, V>(Entries.of([]), arityOf(options));
    const list = Array.from(checkedPairs<K, V>(entries ?? []), ([given, value], serial) => {
      const key = empty.#checkedKey(given);
      return { key, path: pathOf(key), value, serial };
    });
    return empty.#with(Entries.of(list));
  }

  /** How many keys it has. O(1). */
  get size(): number {
    return this.#entries.size;
  }

  /** The value under a key, or `undefined`. O(log n). */
  get(key: Readonly<K>): V | undefined {
    return this.#find(key)?.value;
  }

  /** Whether it has a key. O(log n). */
  has(key: Readonly<K>): boolean {
    return this.#find(key) !== undefined;
  }

  /** The distinct parts that follow a prefix, ascending, with objects last. O(d log n) for d parts. */
  children<const Parts extends Prefix<K> & readonly unknown[]>(prefix: Parts): readonly K[Parts['length']][] {
    const path = this.#prefixPath(prefix);
    const parts = this.#entries.firstOfEachChild(path).map((entry) => keyOf<K>(entry)[path.length]);
    return Object.freeze(parts) as readonly K[Parts['length']][];
  }

  /** The entries whose keys begin with a prefix, under their whole keys. O(log n + k log k). */
  subMap(prefix: Prefix<K>): MultiKeyMap<K, V> {
    return this.#only(this.#entries.under(this.#prefixPath(prefix)));
  }

  /**
   * The entries whose keys fit a pattern part for part, such as `[ANY, column]`. Costs about the entries that
   * have its rarest part. The first search by a part behind an `ANY` indexes that position, in O(n log n), for
   * this map and those made from it.
   */
  match(pattern: Pattern<K>): MultiKeyMap<K, V> {
    const given: unknown = pattern;
    const path = pathOf(
      this.#checkedKey(Array.isArray(given) ? given.map((part) => (part === ANY ? null : part)) : given),
    );
    return this.#only(
      this.#entries.matching(path.map((part, at) => (pattern[at] === ANY ? undefined : part))),
    );
  }

  /** Sets a key's value. A key that is there already keeps its place. O(log n). */
  set(key: Readonly<K>, value: V): MultiKeyMap<K, V> {
    return this.#write(key, () => value);
  }

  /** Sets a key's value, unless the key is there already. O(log n). */
  setIfAbsent(key: Readonly<K>, value: V): MultiKeyMap<K, V> {
    return this.#write(key, (entry) => (entry ? entry.value : value));
  }

  /** Sets a key's value to what `change` makes of the present one, which is `undefined` for a new key. O(log n). */
  update(key: Readonly<K>, change: (value: V | undefined) => V): MultiKeyMap<K, V> {
    if (typeof change !== 'function')
      throw misuse('update takes a key and a function. To give a value, use set.');
    return this.#write(key, (entry) => change(entry?.value));
  }

  /** Removes a key. An unknown one is no error. O(log n). */
  delete(key: Readonly<K>): MultiKeyMap<K, V> {
    const entry = this.#find(key);
    return entry ? this.#with(this.#entries.edit([entry])) : this;
  }

  /** Removes every key that begins with a prefix, the prefix itself included. O(log n) for each. */
  deletePrefix(prefix: Prefix<K>): MultiKeyMap<K, V> {
    const removed = this.#entries.under(this.#prefixPath(prefix));
    return removed.length > 0 ? this.#with(this.#entries.edit(removed)) : this;
  }

  /** Sets each entry of `other`. Where both have a key, `combine` gives the value, or else `other` does. O(m log n). */
  merge(other: Pairs<K, V>, combine?: (mine: V, theirs: V, key: Readonly<K>) => V): MultiKeyMap<K, V> {
    if (combine !== undefined && typeof combine !== 'function')
      throw misuse("merge's combine must be a function.");
    return Array.from(checkedPairs<K, V>(other)).reduce<MultiKeyMap<K, V>>(
      (map, [key, value]) =>
        map.#write(key, (entry) => (entry && combine ? combine(entry.value, value, keyOf<K>(entry)) : value)),
      this,
    );
  }

  /** The keys, frozen, in insertion order. */
  *keys(): IterableIterator<Readonly<K>> {
    for (const entry of this.#entries) yield keyOf<K>(entry);
  }

  /** The values, in insertion order. */
  *values(): IterableIterator<V> {
    for (const entry of this.#entries) yield entry.value;
  }

  /** The `[key, value]` pairs, in insertion order. */
  *[Symbol.iterator](): IterableIterator<[Readonly<K>, V]> {
    for (const entry of this.#entries) yield [keyOf<K>(entry), entry.value];
  }

  #find(key: unknown): Entry<V> | undefined {
    return this.#entries.find(pathOf(this.#checkedKey(key)));
  }

  #write(given: unknown, valueFor: (entry: Entry<V> | undefined) => V): MultiKeyMap<K, V> {
    const key = this.#checkedKey(given);
    const path = pathOf(key);
    const entry = this.#entries.find(path);
    const value = valueFor(entry);
    if (entry && Object.is(entry.value, value)) return this;
    const serial = entry?.serial ?? this.#entries.nextSerial;
    return this.#with(this.#entries.edit(entry ? [entry] : [], { key, path, value, serial }));
  }

  #with(entries: Entries<V>): MultiKeyMap<K, V> {
    return new MultiKeyMap(entries, this.#arity);
  }

  #only(entries: readonly Entry<V>[]): MultiKeyMap<K, V> {
    return entries.length === this.size ? this : this.#with(Entries.of(entries));
  }

  #checkedKey(given: unknown): readonly unknown[] {
    const key = copyKey(given);
    if (this.#arity !== undefined && key.length !== this.#arity) throw this.#arityError('key', key);
    return key;
  }

  #prefixPath(given: unknown): Path {
    const prefix = copyKey(given);
    if (this.#arity !== undefined && prefix.length > this.#arity) throw this.#arityError('prefix', prefix);
    return pathOf(prefix);
  }

  #arityError(what: string, key: readonly unknown[]): KeyfoldError {
    const message = `The keys of this MultiKeyMap have ${this.#arity} parts, but this ${what} has ${key.length}.`;
    return new KeyfoldError('invalid-key', message, { key });
  }
}

/** A Date cannot be frozen, so a key that may have one is handed out as a copy. */
function keyOf<K extends readonly unknown[]>({ key, path }: Entry<unknown>): Readonly<K> {
  return (key === path ? key : copyKey(key)) as K;
}

function* checkedPairs<K, V>(pairs: Iterable<unknown>): Pairs<K, V> {
  const problem =
    'The entries of a MultiKeyMap are an iterable of [key, value] pairs, such as [[[a, b], value]].';
  if (typeof pairs?.[Symbol.iterator] !== 'function') throw misuse(problem);
  for (const pair of pairs) {
    if (!Array.isArray(pair) || pair.length !== 2) throw misuse(problem);
    yield pair as [K, V];
  }
}

function arityOf(options: { readonly arity?: number | undefined }): number | undefined {
  if (kindOf(options) !== 'object' || Object.keys(options).some((name) => name !== 'arity')) {
    throw misuse('The only option of MultiKeyMap.from is arity, as in { arity: 2 }.');
  }
  const { arity } = options;
  if (arity === undefined || (Number.isInteger(arity) && arity > 0)) return arity;
  throw misuse('The arity of a MultiKeyMap is the number of parts in each key: a whole number, 1 or more.');
}

function misuse(message: string): KeyfoldError {
  return new KeyfoldError('misuse', message);
}

import type { IndexSpec } from '../definitions/index-spec.js';
import { expectOptions, misuse, nameOf, show } from '../errors.js';
import { expectArity, isTuple, keyError, toKey } from '../keys/key.js';
import { ALL_KEYS, onlyKey, startingWith, within, withPrefix, type KeyRange } from '../keys/range.js';
import type { Key } from '../keys/types.js';
import { slotsIn } from '../tables/index-data.js';
import { SortedPostings } from '../tables/sorted-postings.js';
import type { TableData } from '../tables/table-data.js';
import { elementsOf } from '../values/iterable.js';
import { frozenList } from '../values/kinds.js';
import type { UnknownEntity } from '../values/types.js';
import { Listed } from './listed.js';
import { CONTENT, EVERYTHING, MEMBERSHIP, ORDER, PRINT, READ_ALL, type TableSource } from './reader.js';
import { IndexRun } from './runs.js';
import { SliceView, type AnySlice } from './slice.js';

/** The reads of one index. `Index` and `SortedIndex` say what each does and costs. */
export class IndexView {
  readonly #source: TableSource;
  readonly #position: number;
  readonly #spec: IndexSpec;

  constructor(source: TableSource, position: number) {
    this.#source = source;
    this.#position = position;
    this.#spec = source.spec.indexes[position]!;
  }

  get(query: unknown): UnknownEntity | AnySlice | undefined {
    const key = this.#spec.toQuery(query);
    if (this.#spec.unique) return findUnique(this.#source, this.#position, key);
    const table = this.#source.take();
    const run = table.indexes[this.#position]!.postings.under(key);
    return new SliceView(new IndexRun(table, this.#source.reader, this.#position, onlyKey(key), run));
  }

  has(query: unknown): boolean {
    const key = this.#spec.toQuery(query);
    this.#source.reader?.readKey(this.#spec, key, MEMBERSHIP);
    return this.#source.peek().indexes[this.#position]!.postings.first(key) !== undefined;
  }

  anyOf(queries: unknown): AnySlice {
    const keys = elementsOf(queries, 'The argument of anyOf()').map((query) => this.#spec.toQuery(query));
    const table = this.#source.take();
    return this.#listedOnce(table, () =>
      keys.flatMap((key) => {
        this.#source.reader?.readKey(this.#spec, key, ORDER);
        const index = table.indexes[this.#position]!;
        return this.#spec.unique ? (index.holderOf(key) ?? []) : index.slotsUnder(key);
      }),
    );
  }

  keys(): readonly Key[] {
    this.#source.reader?.readAll(this.#spec, MEMBERSHIP);
    return frozenList(this.#source.peek().indexes[this.#position]!.postings.keys());
  }

  all(): AnySlice {
    return this.#sliceOf('all', ALL_KEYS);
  }

  range(bounds: Readonly<Record<string, unknown>> = {}): AnySlice {
    expectOptions(bounds, ['gt', 'gte', 'lt', 'lte'], 'range()');
    const end = (bound: unknown): Key | undefined => (bound === undefined ? bound : toKey(bound, this.#spec));
    const ends = { gt: end(bounds.gt), gte: end(bounds.gte), lt: end(bounds.lt), lte: end(bounds.lte) };
    return this.#sliceOf('range', within(ends, this.#spec.compare));
  }

  prefix(parts: unknown): AnySlice {
    return this.#sliceOf('prefix', withPrefix(this.#toPrefix(parts)));
  }

  children(parts: unknown): readonly Key[] {
    const postings = this.#sorted('children', this.#source.peek());
    const prefix = this.#toPrefix(parts);
    const longer = { ...withPrefix(prefix), isLowOpen: true };
    this.#source.reader?.readRange(this.#spec, longer, MEMBERSHIP);
    const firsts = postings.firstKeys(longer, (key) =>
      withPrefix((key as Key[]).slice(0, prefix.length + 1)),
    );
    return frozenList(firsts.map((key) => (key as Key[])[prefix.length] as Key));
  }

  startsWith(text: unknown): AnySlice {
    const spec = this.#spec;
    if (spec.options.collator) {
      const advice = 'Its collator may scatter the strings that begin alike. Use normalize instead.';
      throw misuse(`${nameOf(spec.place)} has no startsWith(). ${advice}`, spec.place);
    }
    if (typeof text !== 'string')
      throw keyError('invalid-key', spec, `startsWith() takes a string, not ${show(text)}.`, text);
    return this.#sliceOf('startsWith', startingWith(toKey(text, spec) as string));
  }

  toJSON(): object {
    return { ...this.#spec.place, keys: this.keys() };
  }

  [PRINT](): object {
    return this.toJSON();
  }

  /** Keeps it from being proxied, as a slice's does. */
  get [Symbol.toStringTag](): string {
    return 'Index';
  }

  [READ_ALL](): void {
    this.#source.reader?.readAll(this.#spec, EVERYTHING);
  }

  #sliceOf(method: string, range: KeyRange): AnySlice {
    const table = this.#source.take();
    const run = this.#sorted(method, table).inRange(range);
    if (!this.#spec.each)
      return new SliceView(new IndexRun(table, this.#source.reader, this.#position, range, run));
    return this.#listedOnce(table, () => {
      this.#source.reader?.readRange(this.#spec, range, ORDER);
      return slotsIn(run);
    });
  }

  /** A slice of slots that may repeat, each kept at its first place. */
  #listedOnce({ spec, rows }: TableData, list: () => number[]): AnySlice {
    return new SliceView(
      new Listed(spec, this.#source.reader, () => ({ rows, slots: [...new Set(list())] })),
    );
  }

  #sorted(method: string, table: TableData): SortedPostings {
    const { postings } = table.indexes[this.#position]!;
    if (postings instanceof SortedPostings) return postings;
    const { place } = this.#spec;
    throw misuse(
      `${nameOf(place)} is not sorted, so it has no ${method}(). Declare it with { sorted: true }.`,
      place,
    );
  }

  #toPrefix(parts: unknown): readonly Key[] {
    const spec = this.#spec;
    const prefix = toKey(parts, spec);
    if (!isTuple(prefix))
      throw keyError('invalid-key', spec, `a prefix is an array of parts, not ${show(parts)}.`, parts);
    if (spec.tupleFields && prefix.length > spec.tupleFields.length)
      expectArity(prefix, spec.tupleFields, spec);
    return prefix;
  }
}

/** The entity that holds a key of a unique index. */
export function findUnique(source: TableSource, position: number, key: Key): UnknownEntity | undefined {
  const table = source.peek();
  const index = table.indexes[position]!;
  const slot = index.holderOf(key);
  // Its content is watched by id, so that an edit which changes no key need not look at this index.
  const { reader } = source;
  reader?.readKey(index.spec, key, MEMBERSHIP);
  if (slot === undefined) return undefined;
  const entity = table.entityAt(slot);
  reader?.readKey(table.spec, table.rows.keyAt(slot), CONTENT);
  reader?.handedOut(entity);
  return entity;
}

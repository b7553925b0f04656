import type { TableSpec } from '../definitions/table-spec.js';
import { misuse, show } from '../errors.js';
import { toKey } from '../keys/key.js';
import type { Key } from '../keys/types.js';
import type { TableData } from '../tables/table-data.js';
import type { UnknownEntity } from '../values/types.js';
import { indexesOf } from './by.js';
import { findUnique, type IndexView } from './index-view.js';
import {
  CONTENT,
  EVERYTHING,
  MEMBERSHIP,
  ORDER,
  type Aspects,
  type Reader,
  type TableSource,
} from './reader.js';
import { TableRun } from './runs.js';
import type { Sequence } from './sequence.js';
import { SEQUENCE, SliceReads } from './slice.js';

/** The lists that have been made of whole tables, by what each depends on. */
const lists = new WeakMap<object, readonly unknown[]>();

/** The reads of one table. `Table` says what each does and costs. */
export class TableView extends SliceReads {
  readonly #source: TableSource;
  #indexes: Readonly<Record<string, IndexView>> | undefined;

  constructor(source: TableSource) {
    super();
    this.#source = source;
  }

  static sourceOf(table: unknown): TableSource {
    if (table instanceof TableView) return table.#source;
    throw misuse(`Expected a table, such as store.getState().users, not ${show(table)}.`);
  }

  get by(): Readonly<Record<string, IndexView>> {
    return (this.#indexes ??= indexesOf(this.#source));
  }

  override toArray(): readonly UnknownEntity[] {
    return this.#listOnce(this.#source.take(), EVERYTHING, () => super.toArray());
  }

  override ids(): readonly Key[] {
    return this.#listOnce(this.#source.take().order, ORDER, () => super.ids());
  }

  // `size` and `has` peek, where a slice's would take: a transaction can then go on writing in place.
  override get size(): number {
    this.#source.reader?.readAll(this.#source.spec, MEMBERSHIP);
    return this.#source.peek().rows.size;
  }

  override has(query: unknown): boolean {
    const source = this.#source;
    const id = source.spec.toQuery(query);
    source.reader?.readKey(source.spec, id, MEMBERSHIP);
    return source.peek().rows.get(id) !== undefined;
  }

  get(id: unknown): UnknownEntity | undefined {
    return this.#withId(this.#source.spec.toQuery(id));
  }

  lookup(key: unknown): UnknownEntity | undefined {
    const { spec } = this.#source;
    // The key need not suit every index, so its number of parts is not checked.
    let found = this.#withId(toKey(key, spec));
    for (let position = 0; !found && position < spec.indexes.length; position++) {
      const index = spec.indexes[position]!;
      if (index.unique) found = findUnique(this.#source, position, toKey(key, index));
    }
    return found;
  }

  [SEQUENCE](): Sequence {
    return new TableRun(this.#source.take(), this.#source.reader);
  }

  #listOnce<Item>(basis: object, aspects: Aspects, make: () => readonly Item[]): readonly Item[] {
    const { reader, spec } = this.#source;
    const list = lists.get(basis) ?? make();
    lists.set(basis, list);
    reader?.readAll(spec, aspects);
    reader?.handedOut(list);
    return list as readonly Item[];
  }

  #withId(id: Key): UnknownEntity | undefined {
    const source = this.#source;
    const entity = source.peek().rows.get(id);
    source.reader?.readKey(source.spec, id, CONTENT);
    source.reader?.handedOut(entity);
    return entity;
  }
}

/** The source of a table in a snapshot. */
export class FixedSource implements TableSource {
  readonly spec: TableSpec;
  readonly reader: Reader | undefined;
  readonly #data: TableData;

  constructor(data: TableData, reader?: Reader) {
    this.spec = data.spec;
    this.reader = reader;
    this.#data = data;
  }

  peek(): TableData {
    return this.#data;
  }

  take(): TableData {
    return this.#data;
  }
}

/** The one untracked view of a table's data. */
export function viewOf(data: TableData): TableView {
  return (data.view ??= new TableView(new FixedSource(data))) as TableView;
}

import { expectFunction } from '../errors.js';
import type { TableSource } from '../reading/reader.js';
import { TableView } from '../reading/table-view.js';
import { elementsOf } from '../values/iterable.js';
import type { UnknownEntity } from '../values/types.js';
import { addMany, setAll, setMany } from './bulk-writes.js';
import { rekey } from './rekey.js';
import type { TableDraft } from './table-draft.js';
import type { AddOptions, ConflictOptions } from './types.js';
import { add, checkAddOptions, getOrAdd, move, remove, set, update, upsert, type Merge } from './writes.js';

/** A source that can also be written: through a transaction, or through the store. */
export interface WritableSource extends TableSource {
  write<Result>(run: (table: TableDraft) => Result): Result;
}

/** The writes of one table. `WritableTable` says what each does and costs. */
export class WritableView extends TableView {
  readonly #source: WritableSource;

  constructor(source: WritableSource) {
    super(source);
    this.#source = source;
  }

  add(entity: unknown, options?: AddOptions): UnknownEntity | undefined {
    checkAddOptions(options, ['at', 'onConflict'], 'add()');
    const run = (table: TableDraft): UnknownEntity | undefined => add(table, entity, options);
    return options?.onConflict === 'replace' ? this.#inSteps(run) : this.#source.write(run);
  }

  getOrAdd(entity: unknown): UnknownEntity {
    return this.#source.write((table) => getOrAdd(table, entity));
  }

  set(entity: unknown): UnknownEntity | undefined {
    return this.#source.write((table) => set(table, entity));
  }

  update(id: unknown, changes: unknown): UnknownEntity {
    const run = (table: TableDraft): UnknownEntity => update(table, id, changes);
    return typeof changes === 'function' ? this.#inSteps(run) : this.#source.write(run);
  }

  upsert(entity: unknown, merge?: Merge): UnknownEntity {
    if (merge !== undefined) expectFunction(merge, 'merge');
    return this.#inSteps((table) => upsert(table, entity, merge));
  }

  remove(id: unknown): UnknownEntity | undefined {
    return this.#source.write((table) => remove(table, id));
  }

  rekey(id: unknown, newId: unknown): UnknownEntity {
    return this.#inSteps((table) => rekey(table, id, newId));
  }

  move(id: unknown, position: number): void {
    this.#source.write((table) => move(table, id, position));
  }

  addMany(entities: unknown, options?: ConflictOptions): void {
    checkAddOptions(options, ['onConflict'], 'addMany()');
    this.#withList(entities, (table, list) => addMany(table, list, options));
  }

  setMany(entities: unknown): void {
    this.#withList(entities, setMany);
  }

  upsertMany(entities: unknown, merge?: Merge): void {
    if (merge !== undefined) expectFunction(merge, 'merge');
    this.#withList(entities, (table, list) => list.forEach((entity) => upsert(table, entity, merge)));
  }

  removeMany(ids: unknown): void {
    this.#withList(ids, (table, list) => list.forEach((id) => remove(table, id)));
  }

  setAll(entities: unknown): void {
    this.#withList(entities, (table, list) => {
      table.strike();
      setAll(table, list);
    });
  }

  clear(): void {
    this.setAll([]);
  }

  /**
   * For a write that could throw after changing something. The others cannot, and so skip the savepoint,
   * which would make the transaction copy again the nodes that it already owns.
   */
  #inSteps<Result>(run: (table: TableDraft) => Result): Result {
    return this.#source.write((table) => table.draft.attempt(() => run(table)));
  }

  #withList(values: unknown, run: (table: TableDraft, list: unknown[]) => void): void {
    this.#inSteps((table) => run(table, elementsOf(values, `What is written to ${table.spec.name} in bulk`)));
  }
}

// Keyfold's writes, on the model's transaction. Every bulk write is a loop over the single one.
import { mapValues, type Entity, type Loose, type Schema } from '../schema.js';
import { distinct, hasKey, keysOf, same } from './keys.js';
import { Table, type Plain } from './reads.js';
import { Refusal, repointed, Transaction, withKey } from './transaction.js';

type Merge = (stored: Entity, entity: Entity) => Entity;

class WritableTable extends Table {
  readonly #tx: Transaction;
  readonly #name: string;

  constructor(tx: Transaction, name: string) {
    super({
      declaration: tx.schema[name]!,
      rows: () => tx.rows(name),
      holderOf: (index, key) => tx.holderOf(name, index, key),
    });
    this.#tx = tx;
    this.#name = name;
  }

  add(entity: Entity, { at, onConflict }: { at?: number; onConflict?: string } = {}) {
    const stored = this.get(this.idOf(entity));
    const rivals = this.entities().filter((other) => other !== stored && this.#sharesAKey(entity, other));
    if (stored && !onConflict) throw new Refusal('duplicate-key');
    if (onConflict === 'ignore' && (stored || rivals.length > 0)) return undefined;
    const position = placeAmong(this.size + 1, at ?? -1);
    if (onConflict === 'replace') for (const rival of rivals) this.#tx.remove(this.#name, rival);
    if (stored) return this.#tx.replace(this.#name, stored, entity);
    this.#tx.splice(this.#name, position, undefined, entity);
    return entity;
  }

  getOrAdd(entity: Entity) {
    const holders = this.#tx
      .uniqueIndexes(this.#name)
      .flatMap((index) => keysOf(index, entity).map((key) => this.#tx.holderOf(this.#name, index, key)));
    return this.get(this.idOf(entity)) ?? holders.find(Boolean) ?? this.add(entity);
  }

  set(entity: Entity) {
    const stored = this.get(this.idOf(entity));
    if (stored) this.#tx.replace(this.#name, stored, entity);
    else this.add(entity);
    return stored;
  }

  update(id: Loose, changes: Entity | ((draft: Entity) => unknown)) {
    const stored = this.#expect(id);
    const next = typeof changes === 'function' ? structuredClone(stored) : { ...stored, ...changes };
    if (typeof changes === 'function') changes(next);
    if (!same(this.idOf(next), id)) throw new Refusal('invalid-key');
    return this.#tx.replace(this.#name, stored, next);
  }

  upsert(entity: Entity, merge: Merge = (stored) => ({ ...stored, ...entity })) {
    const stored = this.get(this.idOf(entity));
    return stored ? this.#tx.replace(this.#name, stored, merge(stored, entity)) : this.add(entity);
  }

  remove(id: Loose) {
    const stored = this.get(id);
    if (stored) this.#tx.remove(this.#name, stored);
    return stored;
  }

  rekey(id: Loose, newId: Loose) {
    const stored = this.#expect(id);
    const position = this.entities().indexOf(stored);
    const renamed = withKey(this.source.declaration.id, stored, newId);
    this.#tx.attempt(() => rewrite(this.#tx, this.#name, stored, renamed));
    return this.entities()[position];
  }

  move(id: Loose, position: number) {
    const stored = this.#expect(id);
    this.#tx.splice(this.#name, placeAmong(this.size, position), stored, stored);
  }

  addMany(entities: Entity[], options?: { onConflict?: string }) {
    this.#each(entities, (entity) => this.add(entity, options));
  }

  setMany(entities: Entity[]) {
    this.#each(entities, (entity) => this.set(entity));
  }

  upsertMany(entities: Entity[], merge?: Merge) {
    this.#each(entities, (entity) => this.upsert(entity, merge));
  }

  removeMany(ids: Loose[]) {
    this.#each(ids, (id) => this.remove(id));
  }

  setAll(entities: Entity[]) {
    const ids = entities.map((entity) => this.idOf(entity));
    if (distinct(ids).length < ids.length) throw new Refusal('duplicate-key');
    this.#tx.setAll(this.#name, entities);
  }

  clear() {
    this.setAll([]);
  }

  #each(values: Loose[], write: (value: Loose) => unknown) {
    this.#tx.attempt(() => values.forEach(write));
  }

  #expect(id: Loose) {
    const stored = this.get(id);
    if (!stored) throw new Refusal('not-found');
    return stored;
  }

  #sharesAKey(a: Entity, b: Entity) {
    return this.#tx
      .uniqueIndexes(this.#name)
      .some((index) => keysOf(index, a).some((key) => hasKey(index, b, key)));
  }
}

/** Replaces an entity and, if that changes its id, everything that referred to it. */
function rewrite(tx: Transaction, table: string, stored: Entity, next: Entity): void {
  const [from, to] = [tx.idOf(table, stored), tx.idOf(table, next)];
  if (!same(from, to) && tx.find(table, to)) throw new Refusal('duplicate-key');
  tx.replace(table, stored, next);
  if (same(from, to)) return;
  for (const { table: referring, index } of tx.references) {
    if (index.references !== table) continue;
    for (const referrer of tx.rows(referring).filter((entity) => hasKey(index, entity, from))) {
      rewrite(tx, referring, referrer, repointed(index, referrer, from, to));
    }
  }
}

function placeAmong(count: number, position: number): number {
  if (position >= count || position < -count) throw new Refusal('misuse');
  return position < 0 ? position + count : position;
}

/** What a program runs on: the tables of a transaction, and a way to start another inside it. */
export type Body = (tx: Loose, nest?: (body: (tx: Loose) => unknown) => unknown) => unknown;

/** The model's `reduce`: the tables after a transaction. */
export function reduce(schema: Schema, plain: Plain, body: Body): Plain {
  const transaction = new Transaction(schema, plain);
  const tx = mapValues(schema, (_, name) => new WritableTable(transaction, name));
  body(tx, (inner) => transaction.attempt(() => inner(tx)));
  return transaction.finish();
}

// The model's transaction: arrays that are copied on every write, and constraints checked by scanning them.
import { mapValues, type Entity, type IndexDeclaration, type Loose, type Schema } from '../schema.js';
import { hasKey, hasNull, idOf, keysOf, same, textOf } from './keys.js';
import { entitiesUnder, type Plain } from './reads.js';

/** The model's `KeyfoldError`. A transaction that breaks several constraints may report any of them. */
export class Refusal extends Error {
  readonly code: string;
  readonly codes: readonly string[];

  constructor(...codes: string[]) {
    super(codes.join(' or '));
    this.code = codes[0]!;
    this.codes = codes;
  }
}

export interface Reference {
  readonly table: string;
  readonly index: IndexDeclaration;
}

/** An entity came to refer to an id that was absent, and has been ever since. */
interface Hope extends Reference {
  readonly id: Loose;
  readonly key: Loose;
}

interface Progress {
  readonly plain: Plain;
  readonly hopes: readonly Hope[];
  /** The id that each unique key was last found to belong to. */
  readonly holders: readonly (Reference & { readonly key: Loose; readonly id: Loose })[];
}

export class Transaction {
  readonly schema: Schema;
  readonly references: readonly Reference[];
  #now: Progress;

  constructor(schema: Schema, plain: Plain) {
    this.schema = schema;
    this.references = Object.entries(schema).flatMap(([table, { indexes }]) =>
      Object.values(indexes).flatMap((index) => (index.references ? [{ table, index }] : [])),
    );
    this.#now = { plain, hopes: [], holders: [] };
  }

  rows(table: string): readonly Entity[] {
    return this.#now.plain[table]!;
  }

  idOf(table: string, entity: Entity): Loose {
    return idOf(this.schema[table]!, entity);
  }

  find(table: string, id: Loose): Entity | undefined {
    return this.rows(table).find((entity) => same(this.idOf(table, entity), id));
  }

  uniqueIndexes(table: string): IndexDeclaration[] {
    return Object.values(this.schema[table]!.indexes).filter((index) => index.unique);
  }

  /** A contested key gives its earlier holder. */
  holderOf(table: string, index: IndexDeclaration, key: Loose): Entity | undefined {
    const claimants = entitiesUnder(index, this.rows(table), key);
    const known = this.#now.holders.findLast((holder) => holder.index === index && same(holder.key, key));
    return claimants.find((entity) => known && same(this.idOf(table, entity), known.id)) ?? claimants[0];
  }

  /** Runs several writes as one: if `run` throws, none of them happened. */
  attempt<Result>(run: () => Result): Result {
    const before = this.#now;
    try {
      return run();
    } catch (error) {
      this.#now = before;
      throw error;
    }
  }

  /** Takes `before` out and puts `after` in at a position. Either may be missing. */
  splice(table: string, position: number, before: Entity | undefined, after: Entity | undefined): void {
    if (after) this.#noteHolders(table, after);
    const rows = this.rows(table).filter((entity) => entity !== before);
    this.#setRows(table, after ? rows.toSpliced(position, 0, after) : rows);
    if (before) this.#noteHolders(table, before);
    if (after) this.#noteHolders(table, after);
    if (after) this.#noteHopes(table, before, after);
  }

  replace(table: string, before: Entity, after: Entity): Entity {
    this.splice(table, this.rows(table).indexOf(before), before, after);
    return after;
  }

  remove(table: string, entity: Entity): void {
    this.splice(table, 0, entity, undefined);
  }

  setAll(table: string, rows: readonly Entity[]): void {
    const previous = rows.map((entity) => this.find(table, this.idOf(table, entity)));
    this.#now = { ...this.#now, holders: this.#now.holders.filter((holder) => holder.table !== table) };
    this.#setRows(table, rows);
    rows.forEach((entity, place) => this.#noteHopes(table, previous[place], entity));
  }

  /** Applies each `onDelete` and checks every constraint. */
  finish(): Plain {
    const isDashed = ({ table, index, id, key }: Hope) => {
      const entity = this.find(table, id);
      return entity && hasKey(index, entity, key);
    };
    const wasHopeDashed = this.#now.hopes.some(isDashed);
    while (this.#settleAnOrphan());

    const codes = [];
    if (wasHopeDashed || this.references.some((reference) => this.#orphanOf(reference))) {
      codes.push('broken-reference');
    }
    if (Object.keys(this.schema).some((table) => this.#hasContest(table))) codes.push('duplicate-key');
    if (codes.length > 0) throw new Refusal(...codes);
    return this.#now.plain;
  }

  #settleAnOrphan(): boolean {
    for (const reference of this.references) {
      const { table, index } = reference;
      const orphan = index.onDelete !== 'restrict' && this.#orphanOf(reference);
      if (!orphan) continue;
      const { entity, key } = orphan;
      if (index.onDelete === 'cascade') this.remove(table, entity);
      else this.replace(table, entity, repointed(index, entity, key, null));
      return true;
    }
    return false;
  }

  #orphanOf({ table, index }: Reference): { entity: Entity; key: Loose } | undefined {
    for (const entity of this.rows(table)) {
      const [key] = this.#missingTargets(index, entity);
      if (key !== undefined) return { entity, key };
    }
  }

  #missingTargets(index: IndexDeclaration, entity: Entity): Loose[] {
    return keysOf(index, entity).filter((key) => !hasNull(key) && !this.find(index.references!, key));
  }

  #hasContest(table: string): boolean {
    return this.uniqueIndexes(table).some((index) => {
      const keys = this.rows(table).flatMap((entity) => keysOf(index, entity).map(textOf));
      return new Set(keys).size < keys.length;
    });
  }

  #setRows(table: string, rows: readonly Entity[]): void {
    this.#now = { ...this.#now, plain: { ...this.#now.plain, [table]: rows } };
    const hopes = this.#now.hopes.filter(({ index, key }) => !this.find(index.references!, key));
    this.#now = { ...this.#now, hopes };
  }

  #noteHolders(table: string, entity: Entity): void {
    for (const index of this.uniqueIndexes(table)) {
      for (const key of keysOf(index, entity)) {
        const holder = this.holderOf(table, index, key);
        const id = holder && this.idOf(table, holder);
        this.#now = { ...this.#now, holders: [...this.#now.holders, { table, index, key, id }] };
      }
    }
  }

  #noteHopes(table: string, before: Entity | undefined, after: Entity): void {
    const id = this.idOf(table, after);
    // They follow an entity that is given a new id.
    const hopes = this.#now.hopes.map((hope) =>
      before && hope.table === table && same(hope.id, this.idOf(table, before)) ? { ...hope, id } : hope,
    );
    for (const { index } of this.references.filter((reference) => reference.table === table)) {
      for (const key of this.#missingTargets(index, after)) {
        if (!before || !hasKey(index, before, key)) hopes.push({ table, index, id, key });
      }
    }
    this.#now = { ...this.#now, hopes };
  }
}

/** An entity whose reference to `from` points to `to` instead or, given null, to nothing. */
export function repointed(index: IndexDeclaration, entity: Entity, from: Loose, to: Loose): Entity {
  if (Array.isArray(index.key)) return withKey(index.key, entity, to);
  const field = index.key as string;
  if (!index.each) return { ...entity, [field]: to };
  const list = [...entity[field]].flatMap((key) => (!same(key, from) ? [key] : to === null ? [] : [to]));
  return { ...entity, [field]: entity[field] instanceof Set ? new Set(list) : list };
}

export function withKey(fields: string | string[], entity: Entity, key: Loose): Entity {
  if (typeof fields === 'string') return { ...entity, [fields]: key };
  return { ...entity, ...Object.fromEntries(fields.map((field, part) => [field, key?.[part] ?? null])) };
}

export function emptyTables(schema: Schema): Plain {
  return mapValues(schema, () => []);
}

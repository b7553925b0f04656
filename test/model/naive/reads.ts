// Keyfold's reads, by filtering and sorting arrays. Each read also says which changes could concern it, and
// a selector that runs after any other change has been woken needlessly.
import { mapValues, type Entity, type IndexDeclaration, type Loose, type Schema } from '../schema.js';
import type { TableDeclaration } from '../schema.js';
import type { Difference } from './changes.js';
import {
  compare,
  compareEntities,
  distinct,
  hasKey,
  hasNull,
  idOf,
  keysOf,
  normalized,
  same,
} from './keys.js';

export type Plain = Readonly<Record<string, readonly Entity[]>>;

/** What a read depends on, beyond who is a member. */
interface Aspects {
  readonly order?: boolean;
  readonly content?: boolean;
}

/** Says whether a change to the table could alter some aspects of a read. */
type Scope = (change: Difference, aspects: Aspects) => boolean;

export interface Source {
  readonly declaration: TableDeclaration;
  rows(): readonly Entity[];
  /** The entity that a unique key finds, which only a transaction can make a matter of choice. */
  holderOf?(index: IndexDeclaration, key: Loose): Entity | undefined;
  onRead?(concerns: (change: Difference) => boolean): void;
}

const EVERYTHING = { order: true, content: true };

const wholeTable: Scope = ({ before, after, crossed }, { order, content }) =>
  !before || !after || (!!order && crossed) || (!!content && before !== after);

function underKeys(index: IndexDeclaration, accepts: (key: Loose) => boolean): Scope {
  return (change, aspects) => {
    const { before, after } = change;
    const [from, to] = [before, after].map((entity) => (entity ? keysOf(index, entity).filter(accepts) : []));
    if (from!.length + to!.length === 0) return false;
    if (from!.length !== to!.length || distinct([...from!, ...to!]).length > to!.length) return true;
    return wholeTable(change, aspects) || (!!aspects.order && compareEntities(index, before!, after!) !== 0);
  };
}

abstract class Reads {
  protected readonly source: Source;
  protected readonly scope: Scope;

  constructor(source: Source, scope: Scope) {
    this.source = source;
    this.scope = scope;
  }

  protected abstract entities(): readonly Entity[];

  get size() {
    return this.#read({}).length;
  }

  at(position: number) {
    return this.slice(position, position + 1 || undefined).toArray()[0];
  }

  indexOf(id: Loose) {
    return this.ids().findIndex((other) => same(other, id));
  }

  has(id: Loose) {
    return this.#read({}).some((entity) => same(this.idOf(entity), id));
  }

  toArray() {
    return this.#read(EVERYTHING);
  }

  ids() {
    return this.#read({ order: true }).map((entity) => this.idOf(entity));
  }

  [Symbol.iterator]() {
    return this.toArray().values();
  }

  stats(field: string) {
    const values: number[] = this.#read({ content: true })
      .map((entity) => entity[field])
      .filter(Number.isFinite);
    const [count, sum] = [values.length, values.reduce((a, b) => a + b, 0)];
    if (count === 0) return { count, sum, min: undefined, max: undefined, mean: undefined };
    return { count, sum, min: Math.min(...values), max: Math.max(...values), mean: sum / count };
  }

  slice(start?: number, end?: number) {
    return this.#derive(this.entities().slice(start, end), { order: true });
  }

  reverse() {
    return this.#derive(this.entities().toReversed(), { order: true });
  }

  filter(test: (entity: Entity) => unknown) {
    return this.#derive(this.entities().filter(test), EVERYTHING);
  }

  union(other: Reads) {
    const rest = other.entities().filter((entity) => !this.#holds(entity));
    return this.#derive([...this.entities(), ...rest], { order: true }, (change) =>
      other.scope(change, { order: true }),
    );
  }

  intersection(other: Reads) {
    const shared = this.entities().filter((entity) => other.#holds(entity));
    return this.#derive(shared, { order: true }, (change) => other.scope(change, {}));
  }

  difference(other: Reads) {
    const own = this.entities().filter((entity) => !other.#holds(entity));
    return this.#derive(own, { order: true }, (change) => other.scope(change, {}));
  }

  protected idOf(entity: Entity) {
    return idOf(this.source.declaration, entity);
  }

  #holds(entity: Entity) {
    return this.entities().some((other) => same(this.idOf(other), this.idOf(entity)));
  }

  /** A slice that depends on some aspects of this one, perhaps on another, and on its own members. */
  #derive(members: readonly Entity[], needs: Aspects, alsoConcerns?: (change: Difference) => boolean): Slice {
    return new Slice(
      this.source,
      members,
      (change, { content }) =>
        this.scope(change, needs) ||
        !!alsoConcerns?.(change) ||
        (!!content && members.some((member) => same(this.idOf(member), change.id))),
    );
  }

  #read(aspects: Aspects) {
    this.source.onRead?.((change) => this.scope(change, aspects));
    return this.entities();
  }
}

class Slice extends Reads {
  readonly #members: readonly Entity[];

  constructor(source: Source, members: readonly Entity[], scope: Scope) {
    super(source, scope);
    this.#members = members;
  }

  protected entities() {
    return this.#members;
  }
}

class Index {
  readonly #source: Source;
  readonly #index: IndexDeclaration;

  constructor(source: Source, index: IndexDeclaration) {
    this.#source = source;
    this.#index = index;
  }

  get(query: Loose) {
    const key = normalized(this.#index, query);
    const slice = this.#slice((other) => same(other, key), [key]);
    if (!this.#index.unique) return slice;
    this.#depend((other) => same(other, key), { content: true });
    return this.#source.holderOf?.(this.#index, key) ?? this.#under(key)[0];
  }

  has(query: Loose) {
    const key = normalized(this.#index, query);
    this.#depend((other) => same(other, key), {});
    return this.#under(key).length > 0;
  }

  anyOf(queries: Loose[]) {
    const keys = normalized(this.#index, queries);
    const accepts = (key: Loose) => keys.some((other: Loose) => same(other, key));
    const under = (key: Loose) => {
      const holder = this.#index.unique && this.#source.holderOf?.(this.#index, key);
      return holder ? [holder] : this.#under(key);
    };
    return new Slice(
      this.#source,
      [...new Set<Entity>(keys.flatMap(under))],
      underKeys(this.#index, accepts),
    ).slice();
  }

  keys() {
    this.#depend(() => true, {});
    return this.#keys();
  }

  all() {
    return this.#span(() => true);
  }

  range({ gt, gte, lt, lte }: Loose) {
    const side = (key: Loose, bound: Loose) => this.#compare(key, normalized(this.#index, bound));
    return this.#span(
      (key) =>
        key !== null &&
        (gt === undefined || side(key, gt) > 0) &&
        (gte === undefined || side(key, gte) >= 0) &&
        (lt === undefined || side(key, lt) < 0) &&
        (lte === undefined || side(key, lte) <= 0),
    );
  }

  prefix(parts: Loose[]) {
    return this.#span((key) => this.#begins(key, parts));
  }

  children(parts: Loose[]) {
    const isBeneath = (key: Loose) => this.#begins(key, parts) && key.length > parts.length;
    this.#depend(isBeneath, {});
    return distinct(
      this.#keys()
        .filter(isBeneath)
        .map((key) => key[parts.length]),
    );
  }

  startsWith(text: string) {
    return this.#span((key) => typeof key === 'string' && key.startsWith(normalized(this.#index, text)));
  }

  #begins(key: Loose, parts: Loose[]) {
    return Array.isArray(key) && same(key.slice(0, parts.length), normalized(this.#index, parts));
  }

  #compare(a: Loose, b: Loose) {
    return compare(a, b, this.#index.collator);
  }

  #keys() {
    const keys = this.#source.rows().flatMap((entity) => keysOf(this.#index, entity));
    return distinct(keys).sort((a, b) => this.#compare(a, b));
  }

  #under(key: Loose) {
    return entitiesUnder(this.#index, this.#source.rows(), key);
  }

  #span(accepts: (key: Loose) => boolean) {
    const slice = this.#slice(accepts, this.#keys().filter(accepts));
    // Listing each entity once takes the order of the entries, whatever is then read.
    return this.#index.each ? slice.slice() : slice;
  }

  #slice(accepts: (key: Loose) => boolean, keys: Loose[]) {
    const members = [...new Set(keys.flatMap((key) => this.#under(key)))];
    return new Slice(this.#source, members, underKeys(this.#index, accepts));
  }

  #depend(accepts: (key: Loose) => boolean, aspects: Aspects) {
    this.#source.onRead?.((change) => underKeys(this.#index, accepts)(change, aspects));
  }
}

export class Table extends Reads {
  constructor(source: Source) {
    super(source, wholeTable);
  }

  protected entities() {
    return this.source.rows();
  }

  get by(): Record<string, Index> {
    return mapValues(this.source.declaration.indexes, (index) => new Index(this.source, index));
  }

  get(id: Loose) {
    return this.#find(id, { content: true });
  }

  override has(id: Loose) {
    return this.#find(id, {}) !== undefined;
  }

  lookup(key: Loose) {
    let found = this.get(key);
    for (const index of Object.values(this.source.declaration.indexes)) {
      if (index.unique) found ??= new Index(this.source, index).get(key) as Entity | undefined;
    }
    return found;
  }

  /** The groups of `groupByAnyKey`: each entity's group is merged with that of every other it touches. */
  groups(indexNames: string[]) {
    const indexes = indexNames.map((name) => this.source.declaration.indexes[name]!);
    const linksOf = (index: IndexDeclaration, entity: Entity) =>
      keysOf(index, entity).filter((key) => key !== '' && !hasNull(key));
    const touch = (a: Entity, b: Entity) =>
      indexes.some((index) => linksOf(index, a).some((key) => hasKey(index, b, key)));
    const rows = this.toArray();
    let groups: Entity[][] = [];
    for (const entity of rows) {
      const joined = groups.filter((group) => group.some((member) => touch(entity, member)));
      groups = [...groups.filter((group) => !joined.includes(group)), [...joined.flat(), entity]];
    }
    return groups
      .map((group) => rows.filter((entity) => group.includes(entity)))
      .sort((a, b) => rows.indexOf(a[0]!) - rows.indexOf(b[0]!));
  }

  #find(id: Loose, aspects: Aspects) {
    this.source.onRead?.((change) => same(change.id, id) && wholeTable(change, aspects));
    return this.entities().find((entity) => same(this.idOf(entity), id));
  }
}

export function entitiesUnder(index: IndexDeclaration, rows: readonly Entity[], key: Loose): Entity[] {
  return rows.filter((entity) => hasKey(index, entity, key)).sort((a, b) => compareEntities(index, a, b));
}

export type OnRead = (table: string, concerns: (change: Difference) => boolean) => void;

/** The model's counterpart of a snapshot. */
export function snapshotOf(schema: Schema, plain: Plain, onRead?: OnRead): Record<string, Table> {
  return mapValues(
    schema,
    (declaration, name) =>
      new Table({ declaration, rows: () => plain[name]!, onRead: (concerns) => onRead?.(name, concerns) }),
  );
}

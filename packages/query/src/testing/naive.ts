// The contract of a query, written as plainly as it can be: arrays, loops, and no memory of earlier answers.
import { ignoreAccents, ignoreCase } from 'keyfold';
import { compareKeys } from 'keyfold/extend';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- specs and entities are drawn at random
export type Loose = any;

/** A reference as the test declared it. */
export interface Link {
  readonly table: string;
  readonly name: string;
  readonly target: string;
  readonly inverse: string;
  readonly each?: boolean;
  readonly unique?: boolean;
  /** The key, or the list of keys. */
  readonly read: (entity: Loose) => unknown;
}

const NOT_A_KEY = Symbol('not a key');

function keyOf(value: Loose, fold = (text: string) => text): Loose {
  if (value === undefined || value === null) return null;
  if (typeof value === 'string') return fold(value);
  if (typeof value === 'number') return value === 0 ? 0 : value;
  if (typeof value !== 'object' || value instanceof Date) return value;
  if (!Array.isArray(value)) return NOT_A_KEY;
  const parts = value.map((part) => keyOf(part, fold));
  return parts.includes(NOT_A_KEY) ? NOT_A_KEY : parts;
}

const sortKeyOf = (value: Loose) => (keyOf(value) === NOT_A_KEY ? null : keyOf(value));
const same = (a: Loose, b: Loose) => a !== NOT_A_KEY && compareKeys(a, b) === 0;

function collate(a: Loose, b: Loose, collator?: Intl.Collator): number {
  if (collator && typeof a === 'string' && typeof b === 'string')
    return collator.compare(a, b) || compareKeys(a, b);
  if (!Array.isArray(a) || !Array.isArray(b)) return compareKeys(a, b);
  const orders = a.slice(0, b.length).map((part, place) => collate(part, b[place], collator));
  return orders.find(Boolean) ?? a.length - b.length;
}

export class Naive {
  readonly #data: Record<string, Loose[]>;
  readonly #links: readonly Link[];

  constructor(data: Record<string, Loose[]>, links: readonly Link[]) {
    this.#data = data;
    this.#links = links;
  }

  query(table: string, spec: Loose, entities = this.#data[table]!): Loose[] {
    const { where = {}, orderBy = [], offset = 0, limit = Infinity, collator } = spec;
    const paths: string[] = [orderBy].flat();
    const place = (entity: Loose) => (paths.length > 0 ? this.#data[table]!.indexOf(entity) : 0);
    const compare = (a: Loose, b: Loose) => {
      for (const path of paths) {
        const [x, y] = [a, b].map((entity) =>
          sortKeyOf(this.#read(table, entity, path.replace(/^-/, ''), spec)),
        );
        const order = collate(x, y, collator);
        if (order) return path.startsWith('-') ? -order : order;
      }
      return place(a) - place(b);
    };
    return entities
      .filter((entity) => this.#matches(table, entity, where, spec))
      .sort(compare)
      .slice(offset, offset + limit)
      .map((entity) => this.#row(table, entity, spec));
  }

  groupBy(table: string, by: string | string[], spec: Loose): { key: Loose; rows: Loose[] }[] {
    const keyFor = (entity: Loose) => {
      const parts = [by].flat().map((path) => sortKeyOf(this.#read(table, entity, path, spec)));
      return Array.isArray(by) ? parts : parts[0];
    };
    const entities = this.#data[table]!;
    const keys = entities.map(keyFor);
    return keys
      .filter((key, place) => keys.findIndex((other) => same(key, other)) === place)
      .sort(compareKeys)
      .map((key) => ({
        key,
        rows: this.query(
          table,
          spec,
          entities.filter((_, place) => same(keys[place], key)),
        ),
      }))
      .filter(({ rows }) => rows.length > 0);
  }

  #relation(table: string, name: string, entity: Loose) {
    for (const link of this.#links) {
      const keys = (holder: Loose): Loose[] =>
        link.each ? [...((link.read(holder) as Loose) ?? [])] : [link.read(holder)];
      if (link.table === table && link.name === name) {
        const found = entity
          ? keys(entity).flatMap((key) => this.#data[link.target]!.filter(({ id }) => id === key))
          : [];
        return {
          table: link.target,
          many: link.each,
          entities: [...new Set(found)],
          key: entity && link.read(entity),
        };
      }
      if (link.target === table && link.inverse === name) {
        const entities = entity
          ? this.#data[link.table]!.filter((other) => keys(other).includes(entity.id))
          : [];
        const ids = entities.map(({ id }) => id);
        return { table: link.table, many: !link.unique, entities, key: link.unique ? ids[0] : entity && ids };
      }
    }
    return undefined;
  }

  /** Follows a path as far as its last entity. */
  #walk(table: string, entity: Loose, path: string): [table: string, entity: Loose, names: string[]] {
    const [name, ...rest] = path.split('.');
    const relation = rest.length > 0 && this.#relation(table, name!, entity);
    return relation
      ? this.#walk(relation.table, relation.entities[0], rest.join('.'))
      : [table, entity, [name!, ...rest]];
  }

  #read(from: string, start: Loose, path: string, spec: Loose): Loose {
    const [table, entity, names] = this.#walk(from, start, path);
    if (!entity) return null;
    if (names[0] === '_count')
      return this.#count(table, entity, names[1]!, path.startsWith('_count') && spec.count?.[names[1]!]);
    const relation = this.#relation(table, names[0]!, entity);
    if (relation) return relation.key;
    return names.reduce((value, name) => (value?.constructor === Object ? value[name] : null), entity);
  }

  #count(table: string, entity: Loose, name: string, count: Loose): number {
    const relation = this.#relation(table, name, entity)!;
    return relation.entities.filter((other) => this.#matches(relation.table, other, count?.where ?? {}, {}))
      .length;
  }

  #matches(table: string, entity: Loose, where: Loose, spec: Loose): boolean {
    const matches = (inner: Loose) => this.#matches(table, entity, inner, spec);
    return Object.entries<Loose>(where).every(([path, part]) => {
      if (path === 'AND') return part.filter(Boolean).every(matches);
      if (path === 'OR') return part.filter(Boolean).some(matches);
      if (path === 'NOT') return !matches(part);
      const { ignore, ...conditions } = part?.constructor === Object ? part : ({ eq: part } as Loose);
      return Object.entries<Loose>(conditions).every(([name, operand]) => {
        if (!['some', 'none', 'every'].includes(name))
          return holds(name, this.#read(table, entity, path, spec), operand, ignore);
        const [last, holder, names] = this.#walk(table, entity, path);
        const relation = this.#relation(last, names[0]!, holder)!;
        const passes = relation.entities.map((other) => this.#matches(relation.table, other, operand, {}));
        return name === 'every' ? !passes.includes(false) : passes.includes(true) === (name === 'some');
      });
    });
  }

  #row(table: string, entity: Loose, spec: Loose): Loose {
    const row = { ...entity };
    for (const [name, inner] of Object.entries<Loose>(spec.with ?? {})) {
      const relation = this.#relation(table, name, entity)!;
      const rows = this.query(relation.table, inner === true ? {} : inner, relation.entities);
      row[name] = relation.many ? rows : (rows[0] ?? null);
    }
    for (const [name, count] of Object.entries(spec.count ?? {}))
      row._count = { ...row._count, [name]: this.#count(table, entity, name, count) };
    return row;
  }
}

function holds(name: string, value: Loose, operand: Loose, ignore?: 'case' | 'accents'): boolean {
  const fold = ignore && { case: ignoreCase, accents: ignoreAccents }[ignore];
  const key = keyOf(value, fold);
  const wanted = keyOf(operand, fold);
  const order = key === null || key === NOT_A_KEY ? NaN : compareKeys(key, wanted);
  const list = Array.isArray(value) || value instanceof Set ? [...value] : undefined;
  const has = (element: Loose) => !!list?.some((other) => same(keyOf(other, fold), element));
  const tests: Record<string, () => boolean> = {
    eq: () => same(key, wanted),
    ne: () => !same(key, wanted),
    in: () => wanted.some((other: Loose) => same(key, other)),
    notIn: () => !wanted.some((other: Loose) => same(key, other)),
    gt: () => order > 0,
    gte: () => order >= 0,
    lt: () => order < 0,
    lte: () => order <= 0,
    startsWith: () => typeof key === 'string' && key.startsWith(wanted),
    contains: () => typeof key === 'string' && key.includes(wanted),
    has: () => has(wanted),
    hasAny: () => wanted.some(has),
    hasAll: () => !!list && wanted.every(has),
  };
  return tests[name]!();
}

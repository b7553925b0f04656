// Random schemas, entities, specs and writes, over so few values that they keep meeting. All come from one seed.
import { ignoreAccents, ignoreCase, table } from 'keyfold';
import type { Link, Loose } from './naive.js';

const COLLATOR = new Intl.Collator('en');
const SIZES: Record<string, number> = { teams: 3, users: 6, issues: 40, labels: 4, badges: 4 };
export const TABLES = Object.keys(SIZES);

const TEXTS = ['a', 'A', 'á', 'ab', 'B', 'b', '', null, undefined];
const NUMBERS = [0, 1, 2, 3, 4, null, undefined];
const ODD_KEYS = [NaN, -0, 0, true, 2n, new Date(5), [1, 'a'], [1, null], 'a', 1, null];
const FIELDS: Record<string, readonly unknown[]> = { text: TEXTS, n: NUMBERS, m: [0, 1], odd: ODD_KEYS };

const INDEXES: readonly [string, Loose][] = [
  ['n', {}],
  ['n', { sorted: true }],
  ['n', { sorted: true, orderBy: '-m' }],
  ['n', { sorted: true, where: (entity: Loose) => entity.m === 1 }],
  ['m', { orderBy: ['-n', 'text'] }],
  ['m', { orderBy: 'text', collator: COLLATOR }],
  ['odd', { sorted: true }],
  ['text', { sorted: true }],
  ['text', { sorted: true, normalize: ignoreCase }],
  ['text', { sorted: true, normalize: ignoreAccents }],
  ['text', { normalize: (text: string) => text.slice(0, 1) }],
  ['text', { sorted: true, collator: COLLATOR }],
  ['tags', { each: true }],
  ['tags', { each: true, sorted: true, normalize: ignoreCase }],
  ['both', { key: ['m', 'n'], sorted: true }],
  ['both', { key: ['text', 'n'], sorted: true, normalize: ignoreCase }],
  ['both', { key: ['m', 'text'] }],
  ['both', { key: ['m', 'text'], sorted: true, collator: COLLATOR }],
  ['n', { key: (entity: Loose) => entity.m }],
];

const link = (
  from: string,
  name: string,
  target: string,
  inverse: string,
  field: string,
  more?: object,
): Link & { field: string } => ({
  table: from,
  name,
  target,
  inverse,
  field,
  read: (entity) => entity[field],
  ...more,
});
export const LINKS = [
  link('users', 'team', 'teams', 'members', 'teamId'),
  link('users', 'boss', 'users', 'reports', 'boss'),
  link('issues', 'owner', 'users', 'owned', 'ownerId'),
  link('issues', 'squad', 'teams', 'work', 'squadId', { isComputed: true }),
  link('issues', 'labels', 'labels', 'issues', 'labels', { each: true }),
  link('badges', 'user', 'users', 'badge', 'userId', { unique: true }),
];

export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  }

  below(count: number): number {
    this.#state ^= this.#state << 13;
    this.#state ^= this.#state >>> 17;
    this.#state ^= this.#state << 5;
    return (this.#state >>> 4) % count;
  }

  oneIn = (count: number): boolean => this.below(count) === 0;
  pick = <T>(items: readonly T[]): T => items[this.below(items.length)]!;
  list = <T>(most: number, make: () => T): T[] => Array.from({ length: this.below(most + 1) }, make);
  id = (name: string): number => this.below(SIZES[name]! + 2);

  /** The relations are always the same. The indexes around them, and what a removal does, are not. */
  tables(): Loose {
    const define = (current: string) => {
      let definition: Loose = table();
      for (const { table: from, name, target, inverse, field, each, unique, isComputed } of LINKS as Loose) {
        if (from !== current) continue;
        definition = definition[unique ? 'unique' : 'index'](name, {
          key: isComputed ? (entity: Loose) => entity[field] : field,
          references: target,
          inverse,
          each,
          loose: true,
          onDelete: this.pick([undefined, 'cascade', isComputed ? undefined : 'unset']),
          ...this.pick([{}, {}, { sorted: true }, { orderBy: '-n' }]),
        });
      }
      this.list(6, () => this.pick(INDEXES)).forEach(([key, options], place) => {
        definition = definition.index(`index${place}`, { key, ...options });
      });
      if (this.oneIn(2)) definition = definition.unique('serial', { sorted: true });
      return [current, definition];
    };
    return Object.fromEntries(TABLES.map(define));
  }

  initial(): Loose {
    const entities = (name: string) => Array.from({ length: SIZES[name]! }, (_, id) => this.entity(name, id));
    return Object.fromEntries(TABLES.map((name) => [name, entities(name)]));
  }

  entity(name: string, id = this.id(name)): Loose {
    const entity: Loose = { id, serial: this.pick([id, id, null, [id, null]]), note: this.below(9) };
    for (const [field, values] of Object.entries(FIELDS)) entity[field] = this.pick(values);
    const tags = this.list(2, () => this.pick(TEXTS));
    entity.tags = this.pick([tags, tags, new Set(tags), null]);
    entity.nested = this.pick([{ n: this.pick(NUMBERS) }, { n: {} }, 'text', null]);
    for (const { table: from, target, field, each, unique } of LINKS) {
      if (from !== name) continue;
      const key = () => (this.oneIn(2) ? this.below(2) : this.id(target));
      entity[field] = each ? this.list(3, key) : this.oneIn(8) ? null : unique ? id : key();
    }
    return entity;
  }

  /** A write to make on a `tx`. It draws nothing when it runs, since it may be replayed. */
  write(): (tx: Loose) => unknown {
    const name = this.pick([...TABLES, 'issues', 'issues', 'issues', 'users']);
    const [id, other, entity] = [this.id(name), this.id(name), this.entity(name)];
    const field = this.pick(Object.keys(entity).slice(2));
    const edit = (rows: Loose) => rows.has(id) && rows.update(id, { [field]: entity[field] });
    const write = this.pick<(rows: Loose) => unknown>([
      ...Array(8).fill(edit),
      (rows) => rows.set(entity),
      (rows) => rows.has(entity.id) || rows.add(entity, { at: other % (rows.size + 1) }),
      (rows) => rows.has(entity.id) || rows.add(entity),
      (rows) => rows.remove(id),
      (rows) => rows.has(id) && rows.move(id, other % rows.size),
      (rows) => rows.has(id) && !rows.has(other) && rows.rekey(id, other),
      (rows) => {
        const all = rows.toArray();
        if (id % 3 === 0) rows.clear();
        if (id % 3 === 1) rows.setAll([...all].reverse());
        else rows.setMany(all.map((old: Loose) => (other % 2 ? old : { ...old, m: (old.id + id) % 2 })));
      },
    ]);
    return (tx) => write(tx[name]);
  }

  spec(name: string, depth = 0): Loose {
    const spec: Loose = {};
    if (!this.oneIn(depth ? 2 : 6)) spec.where = this.#where(name, depth);
    if (!this.oneIn(3))
      spec.orderBy = this.list(1, () => 0)
        .concat(0)
        .map(() => this.pick(['', '-']) + this.path(name));
    if (this.oneIn(6)) spec.collator = COLLATOR;
    if (this.oneIn(2)) spec.limit = this.below(5);
    if (this.oneIn(5)) spec.offset = this.below(4);
    for (const relation of relationsOf(name)) {
      if (depth < 2 && this.oneIn(7))
        spec.with = { ...spec.with, [relation.name]: this.oneIn(3) || this.spec(relation.to, depth + 1) };
      if (relation.many && this.oneIn(6))
        spec.count = {
          ...spec.count,
          [relation.name]: this.oneIn(3) || { where: this.#where(relation.to, 2) },
        };
    }
    return spec;
  }

  path(name: string): string {
    const relation = this.pick(relationsOf(name));
    if (!this.oneIn(3))
      return this.pick(['n', 'n', 'm', 'm', 'text', 'text', 'odd', 'id', 'serial', 'nested.n']);
    if (relation.many) return `_count.${relation.name}`;
    return this.oneIn(3) ? relation.name : `${relation.name}.${this.path(relation.to)}`;
  }

  #where(name: string, depth: number): Loose {
    const inner = (to = name) => this.#where(to, depth + 1);
    const part = (): [string, unknown] => {
      const kind = this.below(depth > 2 ? 6 : 10);
      if (kind === 6)
        return this.oneIn(3)
          ? ['NOT', inner()]
          : [this.pick(['AND', 'OR']), this.list(3, () => !this.oneIn(6) && inner())];
      if (kind === 5) return ['tags', this.#onList(TEXTS)];
      if (kind < 5) {
        const path = this.path(name);
        return [path, this.#onValue(FIELDS[path.split('.').at(-1)!] ?? NUMBERS)];
      }
      const hop = this.pick(relationsOf(name));
      const many = hop.many ? hop : relationsOf(hop.to).find((relation) => relation.many);
      if (!many) return [`${hop.name}.n`, this.#onValue(NUMBERS)];
      const path = hop.many ? hop.name : `${hop.name}.${many.name}`;
      return [
        path,
        this.oneIn(6)
          ? this.#onList(NUMBERS)
          : { [this.pick(['some', 'some', 'none', 'every'])]: inner(many.to) },
      ];
    };
    return Object.fromEntries([part(), ...this.list(this.oneIn(2) ? 1 : 0, part)]);
  }

  #onValue(values: readonly unknown[]): unknown {
    const value = () => this.pick(values) ?? null;
    if (this.oneIn(3)) return value();
    const one = (): [string, unknown] => {
      const name = this.pick([
        'eq',
        'ne',
        'in',
        'notIn',
        'gt',
        'gte',
        'lt',
        'lte',
        ...(values === TEXTS ? ['startsWith', 'contains'] : []),
      ]);
      return [
        name,
        /^(in|notIn)$/.test(name) ? this.list(3, value) : name.length > 5 ? (value() ?? '') : value(),
      ];
    };
    return { ...Object.fromEntries([one(), ...this.list(this.oneIn(2) ? 1 : 0, one)]), ...this.#ignore() };
  }

  #onList(values: readonly unknown[]): unknown {
    const value = () => this.pick(values) ?? null;
    return {
      ...this.pick([{ has: value() }, { hasAny: this.list(2, value) }, { hasAll: this.list(2, value) }]),
      ...this.#ignore(),
    };
  }

  #ignore(): object {
    return this.pick([{}, {}, { ignore: 'case' }, { ignore: 'accents' }]);
  }
}

function relationsOf(name: string) {
  return LINKS.flatMap((link) => [
    ...(link.table === name ? [{ name: link.name, to: link.target, many: link.each }] : []),
    ...(link.target === name ? [{ name: link.inverse, to: link.table, many: !link.unique }] : []),
  ]);
}

// The rules for keys, written for plainness. Nothing in this folder shares code with the core.
import type { Entity, IndexDeclaration, Loose, TableDeclaration } from '../schema.js';

const TYPE_ORDER = ['null', 'boolean', 'number', 'bigint', 'date', 'string', 'array'];

function typeOf(key: Loose): string {
  if (key == null) return 'null';
  return Array.isArray(key) ? 'array' : key instanceof Date ? 'date' : typeof key;
}

export function compare(a: Loose, b: Loose, collator?: Intl.Collator): number {
  const type = typeOf(a);
  if (type !== typeOf(b)) return TYPE_ORDER.indexOf(type) - TYPE_ORDER.indexOf(typeOf(b));
  if (type === 'array') {
    for (let part = 0; part < Math.min(a.length, b.length); part++) {
      const order = compare(a[part], b[part], collator);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  }
  if (Number.isNaN(a) || Number.isNaN(b)) return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  return (type === 'string' && collator?.compare(a, b)) || (a < b ? -1 : a > b ? 1 : 0);
}

export function same(a: Loose, b: Loose): boolean {
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((part, place) => same(part, b[place]));
  }
  if (a instanceof Date && b instanceof Date) return a.getTime() === b.getTime();
  return Object.is(a ?? null, b ?? null);
}

/** A key as text, for the Maps of the model. */
export function textOf(key: Loose): string {
  const type = typeOf(key);
  if (type === 'array') return JSON.stringify(key.map(textOf));
  return `${type}:${type === 'date' ? key.getTime() : (key ?? null)}`;
}

export function distinct(keys: readonly Loose[]): Loose[] {
  return keys.filter((key, place) => keys.findIndex((other) => same(key, other)) === place);
}

export function hasNull(key: Loose): boolean {
  return key == null || (Array.isArray(key) && key.some(hasNull));
}

export function normalized(index: IndexDeclaration, key: Loose): Loose {
  if (Array.isArray(key)) return key.map((part) => normalized(index, part));
  return typeof key === 'string' && index.normalize ? index.normalize(key) : (key ?? null);
}

function read(source: IndexDeclaration['key'], entity: Entity): Loose {
  if (typeof source === 'function') return source(entity);
  return Array.isArray(source) ? source.map((field) => entity[field]) : entity[source];
}

export function idOf(table: TableDeclaration, entity: Entity): Loose {
  return read(table.id, entity);
}

// The model's one concession to speed. It never changes an entity, so this cannot go stale.
const knownKeys = new WeakMap<Entity, Map<IndexDeclaration, readonly Loose[]>>();

export function keysOf(index: IndexDeclaration, entity: Entity): readonly Loose[] {
  let known = knownKeys.get(entity);
  if (!known) knownKeys.set(entity, (known = new Map()));
  if (!known.has(index)) known.set(index, readKeys(index, entity));
  return known.get(index)!;
}

function readKeys(index: IndexDeclaration, entity: Entity): Loose[] {
  if (index.where && !index.where(entity)) return [];
  const value = read(index.key, entity);
  const keys = index.each ? distinct(normalized(index, [...(value ?? [])])) : [normalized(index, value)];
  return index.unique ? keys.filter((key) => !hasNull(key)) : keys;
}

export function hasKey(index: IndexDeclaration, entity: Entity, key: Loose): boolean {
  return keysOf(index, entity).some((other) => same(other, key));
}

/** The order within one key. A stable sort leaves its ties in table order. */
export function compareEntities(index: IndexDeclaration, a: Entity, b: Entity): number {
  for (const step of index.orderBy ?? []) {
    const field = step.replace('-', '');
    const order = compare(a[field], b[field], index.collator);
    if (order !== 0) return step === field ? order : -order;
  }
  return 0;
}

import type { Key } from 'keyfold';
import type { IndexInfo } from 'keyfold/extend';
import { attempt } from '../attempt.js';
import { member, toSource } from '../literals/format.js';
import { otherReadings, readKey } from '../literals/typed-key.js';
import { bucketOf, indexIn, type AnyTable, type Entities } from '../reading.js';

/** What is typed in the query box. */
export interface Query {
  readonly kind: 'key' | 'prefix' | 'range';
  /** The key or prefix. */
  readonly text: string;
  readonly lower: { readonly operator: 'gte' | 'gt'; readonly text: string };
  readonly upper: { readonly operator: 'lte' | 'lt'; readonly text: string };
}

/** What a query found, and the code that finds the same. */
export interface Answer {
  readonly entities: Entities;
  readonly code: string;
}

/** The query box before anything is typed. */
export const EMPTY_QUERY: Query = {
  kind: 'key',
  text: '',
  lower: { operator: 'gte', text: '' },
  upper: { operator: 'lte', text: '' },
};

/** The query for exactly this key. */
export function keyQuery(key: Key): Query {
  return { ...EMPTY_QUERY, text: toSource(key) };
}

/** A key that the index holds, to learn their shape from. It tries a few entities, so there may be none. */
export function exampleKey(table: AnyTable, index: IndexInfo): Key | undefined {
  for (const entity of table.slice(0, 50)) {
    const key = index.keysOf(entity).find((candidate) => candidate !== null);
    if (key !== undefined) return key;
  }
  return undefined;
}

function hasTupleKeys(table: AnyTable, index: IndexInfo): boolean {
  if (Array.isArray(index.options.key) && !index.options.each) return true;
  return Array.isArray(exampleKey(table, index));
}

/** The leading parts of a tuple key, or the start of a string key. One part needs no brackets. */
export function readPrefix(table: AnyTable, index: IndexInfo, text: string): string | readonly Key[] {
  const key = readKey(text);
  if (Array.isArray(key)) return key;
  if (hasTupleKeys(table, index)) return [key];
  return typeof key === 'string' ? key : text;
}

/**
 * Runs a query, or gives `undefined` if it is blank. Throws what the index or the typed text is refused with.
 */
export function runQuery(table: AnyTable, index: IndexInfo, query: Query): Answer | undefined {
  const reads = indexIn(table, index);
  const answer = (method: string, argument: unknown, entities: Entities): Answer => ({
    entities,
    code: `store.getState()${member(index.table)}.by${member(index.name)}.${method}(${toSource(argument)})`,
  });

  if (query.kind === 'range') {
    const given = [query.lower, query.upper].filter(({ text }) => text !== '');
    const bounds = Object.fromEntries(given.map(({ operator, text }) => [operator, readKey(text)]));
    return answer('range', bounds, reads.range(bounds));
  }
  if (query.text === '') return undefined;
  if (query.kind === 'key') {
    const key = readKey(query.text);
    return answer('get', key, bucketOf(table, index, key));
  }
  const prefix = readPrefix(table, index, query.text);
  return typeof prefix === 'string'
    ? answer('startsWith', prefix, reads.startsWith(prefix))
    : answer('prefix', prefix, reads.prefix(prefix));
}

/** A key of another type that looks like the typed one and does have entities, such as `'7'` for `7`. */
export function lookalikeKey(table: AnyTable, index: IndexInfo, text: string): Key | undefined {
  return otherReadings(text).find((key) => {
    const found = attempt(() => indexIn(table, index).has(key));
    return found.ok && found.value;
  });
}

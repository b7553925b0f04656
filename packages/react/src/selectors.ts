// The selectors behind the hooks that take names. Each checks its names at once, for untyped callers.
import { KeyfoldError, type Key, type Slice } from 'keyfold';
import type { IndexInfo, Inspector, TableInfo, UnknownEntity } from 'keyfold/extend';
import type { State } from './use-selection.js';

type Selector = (state: State) => unknown;

export interface Query {
  readonly table: string;
  readonly index?: string | undefined;
  readonly key: Key | undefined;
}

export type SelectorMaker = (inspector: Inspector, query: Query) => Selector;

export const entitySelector: SelectorMaker = (inspector, { table, key }) => {
  tableInfo(inspector, table);
  return (state) => state[table]!.get(key);
};

export const indexSelector: SelectorMaker = (inspector, query) => {
  const info = indexInfo(inspector, query);
  const { table, key } = query;
  if (info.unique) return (state) => state[table]!.by[info.name]!.get(key);
  return (state) => sliceUnder(state, info, key).toArray();
};

export const idsSelector: SelectorMaker = (inspector, query) => {
  if (query.index === undefined && query.key === undefined) {
    const { name } = tableInfo(inspector, query.table);
    return (state) => state[name]!.ids();
  }
  const info = indexInfo(inspector, query);
  return (state) => sliceUnder(state, info, query.key).ids();
};

function sliceUnder(
  state: State,
  { table, name, unique }: IndexInfo,
  key: Key | undefined,
): Slice<UnknownEntity, Key> {
  const index = state[table]!.by[name]!;
  if (key === undefined) return index.anyOf([]);
  return unique ? index.anyOf([key]) : (index.get(key) as Slice<UnknownEntity, Key>);
}

function tableInfo({ tables }: Inspector, table: string): TableInfo {
  const info = tables.get(table);
  if (info) return info;
  const message = `The store has no table "${String(table)}". It has: ${[...tables.keys()].join(', ')}.`;
  throw new KeyfoldError('misuse', message, { table });
}

function indexInfo(inspector: Inspector, { table, index }: Query): IndexInfo {
  const { indexes } = tableInfo(inspector, table);
  const info = indexes.find(({ name }) => name === index);
  if (info) return info;
  const message = `${table} has no index "${String(index)}". It has: ${indexes.map(({ name }) => name).join(', ') || 'none'}.`;
  throw new KeyfoldError('misuse', message, { table, index });
}

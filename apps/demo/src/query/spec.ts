// Specs that a visitor composes are known only at run time, so they go to `keyfold/query` untyped.
import type { Key, Slice } from 'keyfold';
import * as queries from 'keyfold/query';
import { quote } from '../format.js';

/** A condition for each path, and perhaps `AND`, `OR` or `NOT`. */
export type Where = Readonly<Record<string, unknown>>;

/** A query as plain data, and the path by which its rows are grouped. */
export interface Spec {
  readonly where?: Where;
  readonly orderBy?: string | readonly string[];
  readonly groupBy?: string | undefined;
  readonly offset?: number;
  readonly limit?: number;
  readonly with?: Readonly<Record<string, true>>;
  readonly collator?: Intl.Collator;
}

/** The rows that share a key. */
export interface Group<Row = unknown> {
  readonly key: Key;
  readonly rows: Slice<Row>;
}

/** How a query is answered. */
export type Plan = ReturnType<typeof queries.explain>;

const untyped = queries as unknown as {
  query<Row, Id extends Key>(state: object, table: string, spec: Spec): Slice<Row, Id>;
  groupBy<Row>(state: object, table: string, by: string, spec: Spec): readonly Group<Row>[];
  explain(state: object, table: string, spec: Spec): Plan;
};

/** The rows of a spec, ungrouped. */
export function rowsOf<Row, Id extends Key = Key>(
  state: object,
  table: string,
  { groupBy: _, ...spec }: Spec,
): Slice<Row, Id> {
  return untyped.query(state, table, spec);
}

/** The groups of a spec, or none if it asks for none. */
export function groupsOf<Row>(
  state: object,
  table: string,
  { groupBy, ...spec }: Spec,
): readonly Group<Row>[] {
  return groupBy === undefined ? [] : untyped.groupBy(state, table, groupBy, spec);
}

/** The plan for the rows of a spec. */
export function planOf(state: object, table: string, { groupBy: _, ...spec }: Spec): Plan {
  return untyped.explain(state, table, spec);
}

/** The path through these fields, whatever their names. A column may well be called `OR`. */
export function pathOf(fields: readonly string[]): string {
  return fields.map((field) => field.replace(/[.\\]|^-|^(?=(?:AND|OR|NOT|_count)$)/g, '\\$&')).join('.');
}

/** A spec with new conditions. One that is `undefined` is taken out. */
export function narrowed(spec: Spec, conditions: Where): Spec {
  const entries = Object.entries({ ...spec.where, ...conditions });
  return { ...spec, where: Object.fromEntries(entries.filter(([, condition]) => condition !== undefined)) };
}

/** A value as it would be written in source code, on one line. */
export function codeOf(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (Array.isArray(value)) return `[${value.map(codeOf).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  const fields = Object.entries(value).flatMap(([name, field]) => {
    if (field instanceof Intl.Collator) return name;
    const code = field === undefined ? '{}' : codeOf(field);
    return code === '{}' ? [] : `${/^[a-z]\w*$/i.test(name) ? name : quote(name)}: ${code}`;
  });
  return fields.length === 0 ? '{}' : `{ ${fields.join(', ')} }`;
}

/** The call that runs a spec, to show on the page. */
export function callOf(table: string, { groupBy, ...spec }: Spec): string {
  const [name, ...by] = groupBy === undefined ? ['query'] : ['groupBy', groupBy];
  const values = [table, ...by, spec].map(codeOf).filter((code) => code !== '{}');
  return `${name}(state, ${values.join(', ')})`;
}

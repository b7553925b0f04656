// The three functions as they run. `index.ts` gives them the types that are inferred from the tables.
import { ask } from './ask.js';
import { explainQuery } from './explain.js';
import type { Outcome } from './live/parts.js';

export function query(state: unknown, table: string, spec: unknown = {}): Outcome {
  return ask(state, { table, spec }, QUERY);
}

export function groupBy(state: unknown, table: string, by: unknown, spec: unknown = {}): Outcome {
  return ask(state, { table, by, spec }, GROUP_BY);
}

const QUERY = { kind: 'query', run: query, explain: explainQuery };
const GROUP_BY = {
  kind: 'groupBy',
  run: (state: unknown, table: string, spec?: unknown, by?: unknown) => groupBy(state, table, by, spec),
  explain: explainQuery,
};

// Random reads. The model has Keyfold's interface, so one function asks both.
import fc from 'fast-check';
import { groupByAnyKey, linkedTo } from 'keyfold';
import { same } from './naive/keys.js';
import { Table } from './naive/reads.js';
import { schemaWith, type Loose, type Rules } from './schema.js';
import { IDS, inAnyTable, QUERY_KEYS, weighted } from './values.js';

type Call = readonly [method: string, ...args: Loose[]];

/** Calls to make one after the other, starting from a table. */
export interface Query {
  readonly table: string;
  readonly calls: readonly Call[];
}

/** The steps of a query that are not plain method calls. */
const SPECIAL_STEPS: Readonly<Record<string, (receiver: Loose, state: Loose, ...args: Loose[]) => unknown>> =
  {
    by: (table, _, index) => table.by[index],
    size: (slice) => slice.size,
    iterate: (slice) => [...slice],
    where: (slice, _, field) => slice.filter((entity: Loose) => entity[field]),
    combine: (slice, state, method, other) => slice[method](ask(other, state)),
    joinTeams: (users, state) => users.toArray().map((user: Loose) => state.teams.get(user.team)),
    groups: (table, _, indexes) =>
      table instanceof Table ? table.groups(indexes) : groupByAnyKey(table, indexes),
    linked: (table, _, id, indexes) =>
      table instanceof Table
        ? (table.groups(indexes).find((group) => group.some((user) => same(user.id, id))) ?? [])
        : linkedTo(table, id, indexes),
  };

export function ask({ table, calls }: Query, state: Loose): Loose {
  return calls.reduce(
    (receiver, [method, ...args]) =>
      SPECIAL_STEPS[method] ? SPECIAL_STEPS[method](receiver, state, ...args) : receiver[method](...args),
    state[table],
  );
}

const call = (method: string, ...args: fc.Arbitrary<Loose>[]): fc.Arbitrary<Call> =>
  fc.tuple(fc.constant(method), ...args);
const position = fc.integer({ min: -8, max: 12 });
const anyId = (table: string) => fc.constantFrom(...IDS[table]!);

/** For each index of a table, the reads that give a slice and those that give a value. */
function indexReads(table: string) {
  return Object.entries(schemaWith({} as Rules)[table]!.indexes).map(([name, index]) => {
    const key = QUERY_KEYS[table]![name]!;
    const slices = [call('anyOf', fc.array(key, { maxLength: 4 }))];
    const values = [call('has', key), call('keys')];
    (index.unique ? values : slices).push(call('get', key), call('get', key));
    if (index.sorted) {
      const bound = fc.option(key, { nil: undefined, freq: 2 });
      const prefix = fc.tuple(key, fc.nat(2)).map(([parts, length]) => [parts].flat().slice(0, length));
      slices.push(call('all'), call('prefix', prefix));
      slices.push(call('range', fc.record({ gt: bound, gte: bound, lt: bound, lte: bound })));
      values.push(call('children', prefix));
      if (!index.collator) slices.push(call('startsWith', fc.constantFrom('', 'r', 're', 'r\uffff', 'x')));
    }
    const through = (calls: fc.Arbitrary<Call>[]) =>
      fc.oneof(...calls).map((last): Call[] => [['by', name], last]);
    return { slice: through(slices), value: through(values) };
  });
}

/** The calls that lead to a slice of a table. */
export function sliceOf(table: string): fc.Arbitrary<Call[]> {
  const source = weighted(
    [1, fc.constant<Call[]>([])],
    [5, fc.oneof(...indexReads(table).map(({ slice }) => slice))],
  );
  const refinement = fc.oneof(
    call('slice', position, fc.option(position, { nil: undefined })),
    call('reverse'),
    call('where', fc.constantFrom('active', 'score', 'notes')),
    call(
      'combine',
      fc.constantFrom('union', 'intersection', 'difference'),
      source.map((calls) => ({ table, calls })),
    ),
  );
  const refinements = weighted(
    [1, fc.constant([])],
    [1, fc.array(refinement, { minLength: 1, maxLength: 3 })],
  );
  return fc.tuple(source, refinements).map((calls) => calls.flat(1));
}

function queryOf(table: string): fc.Arbitrary<Query> {
  const ending = fc.oneof(
    ...['size', 'ids', 'toArray', 'iterate'].map((method) => call(method)),
    call('at', position),
    call('indexOf', anyId(table)),
    call('has', anyId(table)),
    call('stats', fc.constantFrom('score', 'desk')),
  );
  const anyKey = fc.oneof(anyId(table), ...Object.values(QUERY_KEYS[table]!));
  const ofTable = fc.oneof(call('get', anyId(table)), call('has', anyId(table)), call('lookup', anyKey));
  return weighted<Call[]>(
    [6, fc.tuple(sliceOf(table), ending).map(([calls, last]) => [...calls, last])],
    [2, fc.oneof(...indexReads(table).map(({ value }) => value))],
    [1, ofTable.map((only) => [only])],
  ).map((calls) => ({ table, calls }));
}

const links = fc.subarray(['tag', 'friend', 'name', 'path'], { maxLength: 2 });
const acrossEntities = fc.oneof(
  sliceOf('users').map((calls): Call[] => [...calls, ['joinTeams']]),
  fc.tuple(call('groups', links)),
  fc.tuple(call('linked', anyId('users'), links)),
);

export const query: fc.Arbitrary<Query> = weighted<Query>(
  [15, inAnyTable(queryOf)],
  [1, acrossEntities.map((calls) => ({ table: 'users', calls }))],
);

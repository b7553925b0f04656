import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createState, createStore, table, toPlain } from 'keyfold';
import { query } from 'keyfold/query';
import { ingest } from './index.js';

const loose = true;
const tables = {
  users: table().index('manager', { key: 'managerId', references: 'users', inverse: 'reports', loose }),
  labels: table(),
  issues: table()
    .index('owner', { references: 'users', inverse: 'owned', loose })
    .index('labels', { key: 'labelIds', each: true, references: 'labels', loose }),
  comments: table().index('issue', { key: 'issueId', references: 'issues', loose }),
};

/** Each table's relations, and the tables that they lead to. */
const RELATIONS = {
  users: { manager: 'users', reports: 'users', owned: 'issues' },
  labels: { issues: 'issues' },
  issues: { owner: 'users', labels: 'labels', comments: 'comments' },
  comments: { issue: 'issues' },
};

const id = fc.nat(5);
const rowsOf = (fields) =>
  fc.uniqueArray(fc.record({ id, note: fc.jsonValue({ maxDepth: 1 }), ...fields }), {
    selector: (row) => row.id,
  });

// Some references have no target. But `owner` is replaced by its relation, which could then not say the key.
const contents = fc
  .record({
    users: rowsOf({ managerId: fc.option(id) }),
    labels: rowsOf({}),
    issues: rowsOf({ owner: fc.option(id), labelIds: fc.uniqueArray(id) }),
    comments: rowsOf({ issueId: fc.option(id) }),
  })
  .map((rows) => {
    const known = (owner) => (rows.users.some((user) => user.id === owner) ? owner : null);
    return structuredClone({
      ...rows,
      issues: rows.issues.map((row) => ({ ...row, owner: known(row.owner) })),
    });
  });

function specFor(name, depth) {
  if (depth === 0) return fc.constant({});
  const relations = Object.entries(RELATIONS[name]).map(([relation, to]) => [
    relation,
    specFor(to, depth - 1),
  ]);
  return fc.record({ with: fc.record(Object.fromEntries(relations), { requiredKeys: [] }) });
}

const questions = fc
  .constantFrom(...Object.keys(tables))
  .chain((name) => fc.tuple(fc.constant(name), specFor(name, 3)));

/** The entities that a tree of rows was made from, by table and id. */
function reached(state, name, rows, spec, found = new Map()) {
  for (const row of rows) {
    found.set(`${name} ${row.id}`, state[name].get(row.id));
    for (const [relation, inner] of Object.entries(spec.with ?? {})) {
      reached(state, RELATIONS[name][relation], [row[relation] ?? []].flat(), inner, found);
    }
  }
  return found;
}

function entitiesIn(state) {
  const plain = Object.entries(toPlain(state));
  return new Map(plain.flatMap(([name, rows]) => rows.map((row) => [`${name} ${row.id}`, row])));
}

const check = (...property) => fc.assert(fc.property(...property), { seed: 1, numRuns: 150 });

test('ingesting what a query gives stores just the entities that it was made from', () => {
  check(contents, questions, (initial, [name, spec]) => {
    const source = createState(tables, initial);
    const rows = query(source, name, spec).toArray();
    const store = createStore(tables);
    expect(ingest(store.tables, name, structuredClone(rows))).toEqual(source[name].ids());
    expect(entitiesIn(store.getState())).toEqual(reached(source, name, rows, spec));
  });
});

test('ingesting it where it came from changes nothing, even with every list taken as whole', () => {
  const inverses = { users: ['reports', 'owned.comments'], labels: ['issues'], issues: ['comments'] };
  check(contents, questions, (initial, [name, spec]) => {
    const store = createStore(tables, { initial });
    const before = store.getState();
    ingest(store.tables, name, query(before, name, spec).toArray(), { complete: inverses[name] });
    expect(store.getState()).toBe(before);
  });
});

test('a list of payloads does what they would one by one, whatever was stored and whatever their versions', () => {
  const some = (fields) => fc.record({ id, v: id, a: id, b: id, ...fields }, { requiredKeys: ['id'] });
  const user = some({ manager: fc.option(fc.oneof(id, some({}))) });
  const issue = some({
    owner: fc.option(fc.oneof(id, user)),
    labels: fc.array(fc.oneof(id, some({ issues: fc.array(some({}), { maxLength: 2 }) })), { maxLength: 3 }),
    comments: fc.array(some({}), { maxLength: 3 }),
  });
  const options = { tables: { issues: { version: 'v' }, users: { version: 'v' } } };
  check(fc.oneof(fc.constant({}), contents), fc.array(issue), (initial, payloads) => {
    const [together, apart] = [0, 1].map(() => createStore(tables, { initial }));
    ingest(together.tables, 'issues', payloads, options);
    for (const payload of payloads) ingest(apart.tables, 'issues', payload, options);
    expect(toPlain(together.getState())).toEqual(toPlain(apart.getState()));
  });
});

import fc from 'fast-check';
import { createStore, ignoreAccents, table } from 'keyfold';
import { inspect } from 'keyfold/extend';
import { expect, test } from 'vitest';
import { toSource } from '../literals/format.js';
import { createCompany } from '../testing/company.js';
import { largestFirst, takeCensus } from './census.js';
import { definitionOf } from './definition.js';
import { EMPTY_QUERY, lookalikeKey, runQuery } from './query.js';

function indexOf(store, name, tableName = 'users') {
  const index = inspect(store)
    .tables.get(tableName)!
    .indexes.find((info) => info.name === name)!;
  return [store.getState()[tableName], index] as const;
}

/** Runs a query, and checks that its code finds the same. */
function ask(store, name, query, tableName?) {
  const [entities, index] = indexOf(store, name, tableName);
  const answer = runQuery(entities, index, { ...EMPTY_QUERY, ...query })!;
  const found = new Function('store', `return ${answer.code}`)(store);
  const byCode = index.unique && !query.kind ? [found].filter(Boolean) : found.toArray();
  expect(byCode).toEqual(answer.entities.toArray());
  return { code: answer.code.replace('store.getState().users.by', ''), ids: answer.entities.ids() };
}

test.each([
  ['email', { text: 'BO2@example.org' }, ".email.get('BO2@example.org')", [2]],
  ['tag', { text: '7' }, '.tag.get(7)', []],
  ['tag', { text: "'7'" }, ".tag.get('7')", [1, 4]],
  ['team', { text: 'null' }, '.team.get(null)', []],
  ['seat', { text: "['B1', 3]" }, ".seat.get(['B1', 3])", [3]],
  ['joined', { text: "new Date('2024-01-03')" }, ".joined.get(new Date('2024-01-03'))", [3]],
  ['seat', { kind: 'prefix', text: 'B1' }, ".seat.prefix(['B1'])", [1, 2, 3, 4, 5]],
  ['email', { kind: 'prefix', text: 'cy' }, ".email.startsWith('cy')", [3]],
  ['email', { kind: 'prefix', text: '1' }, ".email.startsWith('1')", []],
  ['score', { kind: 'range', lower: { operator: 'gt', text: '577' } }, '.score.range({ gt: 577 })', [2, 1]],
  ['score', { kind: 'range' }, '.score.range({})', [5, 4, 3, 2, 1]],
])('a query on %s for %j is answered, with code that does the same', (name, query, code, ids) => {
  expect(ask(createCompany(5), name, query)).toEqual({ code, ids });
});

test('the code is valid for any table name, index name and text', () => {
  const name = fc.oneof(
    fc.string({ minLength: 1 }),
    fc.constantFrom('class', "it's", 'a.b', '0', '名前', 'a\nb'),
  );
  fc.assert(
    fc.property(name, name, fc.string({ unit: 'binary' }), (tableName, indexName, text) => {
      fc.pre(tableName !== '__proto__' && indexName !== '__proto__');
      const tables = { [tableName]: table<{ id: number; text: string }>().index(indexName, { key: 'text' }) };
      const store = createStore(tables, { initial: { [tableName]: [{ id: 1, text }] } });
      expect(ask(store, indexName, { text: toSource(text) }, tableName).ids).toEqual([1]);
    }),
    { seed: 1 },
  );
});

test('a key of the wrong type leads to the one that exists', () => {
  const store = createCompany();
  expect(lookalikeKey(...indexOf(store, 'tag'), '7')).toBe('7');
  expect(lookalikeKey(...indexOf(store, 'score'), "'1000'")).toBe(1000);
  expect(lookalikeKey(...indexOf(store, 'seat'), '7')).toBeUndefined();
});

test('a definition reads as it was declared', () => {
  const users = table<{ id: number; name: string }>()
    .unique('name')
    .index('sorted name', {
      key: 'name',
      sorted: true,
      normalize: ignoreAccents,
      collator: new Intl.Collator('sv', { numeric: true }),
    });
  const definitions = inspect(createStore({ users })).tables.get('users')!.indexes.map(definitionOf);
  expect(definitions).toEqual([
    ".unique('name')",
    ".index('sorted name', { key: 'name', sorted: true, normalize: ignoreAccents, collator: new Intl.Collator('sv', { numeric: true }) })",
  ]);
});

test('a census counts every bucket, and bins them by powers of two', () => {
  const steps = takeCensus(...indexOf(createCompany(30), 'team'));
  let step = steps.next();
  while (!step.done) step = steps.next();
  expect(step.value).toMatchObject({ keys: ['core', 'data', 'web'], total: 30, largest: 18 });
  expect(step.value.bins).toEqual([
    { min: 4, max: 7, keys: 2 },
    { min: 8, max: 15, keys: 0 },
    { min: 16, max: 31, keys: 1 },
  ]);
  expect(largestFirst(step.value)).toEqual([0, 1, 2]);
});

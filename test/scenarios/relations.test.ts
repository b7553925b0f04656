import { createStore, groupByAnyKey, linkedTo, table, toPlain } from 'keyfold';
import { createLoader } from 'keyfold/cache';
import { expect, test, vi } from 'vitest';
import { refused } from '../testing/errors.js';

test('records belong together if any key matches, until the links are removed', () => {
  const pairs = [
    ['k1', 'k2'],
    ['k1', null],
    [null, 'k2'],
    ['k1', 'k2'],
  ];
  const records = pairs.map(([first, second], id) => ({ id, first, second }));
  const store = createStore({ records: table().index('first').index('second') }, { initial: { records } });
  const groups = () =>
    groupByAnyKey(store.getState().records, ['first', 'second']).map((group) => group.map(({ id }) => id));
  const listener = vi.fn();
  store.watch((state) => linkedTo(state.records, 1, ['first', 'second']).length, listener);
  expect(groups()).toEqual([[0, 1, 2, 3]]);

  store.tables.records.removeMany([0, 3]);
  expect(groups()).toEqual([[1], [2]]);
  expect(listener.mock.calls).toEqual([[1, 4]]);
});

function atlas(onDelete) {
  const tables = {
    countries: table(),
    towns: table().index('country', { references: 'countries', onDelete }),
    trips: table().index('visits', { each: true, references: 'countries', onDelete }),
  };
  return createStore(tables, {
    initial: {
      towns: [{ id: 'Bern', country: 'CH' }],
      trips: [{ id: 1, visits: ['CH', 'AT'] }],
      countries: [{ id: 'CH' }, { id: 'AT' }],
    },
  });
}

test('a country with towns cannot be removed by default', () => {
  const error = refused('broken-reference', () => atlas(undefined).tables.countries.remove('CH'));
  expect(error).toMatchObject({ table: 'towns', index: 'country', key: 'CH', ids: ['Bern'] });
});

test('a cascade is one commit, and its inverse patches restore all of it', () => {
  const store = atlas('cascade');
  const before = toPlain(store.getState());
  const listener = vi.fn();
  store.subscribe(listener);
  store.tables.countries.remove('CH');
  expect(toPlain(store.getState())).toEqual({ countries: [{ id: 'AT' }], towns: [], trips: [] });
  expect(listener).toHaveBeenCalledTimes(1);

  store.applyPatches(listener.mock.calls[0][0].inversePatches);
  expect(toPlain(store.getState())).toEqual(before);
});

test('unset nulls a single reference and shortens a list of them', () => {
  const { countries, towns, trips } = atlas('unset').tables;
  countries.remove('CH');
  expect([towns.get('Bern').country, trips.get(1).visits]).toEqual([null, ['AT']]);
});

test('rekey carries references along', () => {
  const { countries, towns, trips } = atlas(undefined).tables;
  countries.rekey('CH', 'CHE');
  expect([countries.ids(), towns.get('Bern').country, trips.get(1).visits]).toEqual([
    ['CHE', 'AT'],
    'CHE',
    ['CHE', 'AT'],
  ]);
});

test.each([
  ['down a chain', null],
  ['round a cycle', 99_999],
])('a cascade runs %s 100,000 long', (_, parentOfFirst) => {
  const nodes = Array.from({ length: 100_000 }, (_, id) => ({
    id,
    parent: id === 0 ? parentOfFirst : id - 1,
  }));
  const store = createStore(
    { nodes: table().index('parent', { references: 'nodes', onDelete: 'cascade' }) },
    { initial: { nodes } },
  );
  store.tables.nodes.remove(0);
  expect(store.getState().nodes.size).toBe(0);
});

test('an entity loaded by email is found by id with no second load, and eviction leaves every index', async () => {
  const store = createStore({ users: table().unique('email') });
  const load = vi.fn(async (ids) => ids.map((id) => ({ id, email: `${id}@example.org` })));
  const email = async (emails) => emails.map((address) => ({ id: address[0], email: address }));
  const loader = createLoader(store, 'users', { load, loadBy: { email }, maxSize: 1 });
  const found = await loader.getBy('email', 'a@example.org');
  expect(await loader.get('a')).toBe(found);
  expect(load).not.toHaveBeenCalled();

  await loader.get('b');
  await vi.waitFor(() => expect(store.getState().users.by.email.keys()).toEqual(['b@example.org']));
  loader.dispose();
});

test('concurrent callers of a memoized function share one call, and a failure is not kept', async () => {
  const store = createStore({ sums: table().id(['a', 'b']) });
  const load = vi.fn(async (pairs) => pairs.map(([a, b]) => ({ a, b, sum: a + b })));
  load.mockRejectedValueOnce(new Error('offline'));
  const loader = createLoader(store, 'sums', { load });
  await expect(loader.get([1, 2])).rejects.toThrow('offline');
  const results = await Promise.all([loader.get([1, 2]), loader.get([1, 2])]);
  expect(results.map(({ sum }) => sum)).toEqual([3, 3]);
  expect(load).toHaveBeenCalledTimes(2);
  loader.dispose();
});

test('totals do not drift over a million updates', () => {
  const start = Array.from({ length: 100 }, (_, id) => ({ id, group: 'all', amount: 0.1 }));
  const store = createStore(
    { items: table().index('group', { measures: ['amount'] }) },
    { initial: { items: start } },
  );
  const stats = () => store.getState().items.by.group.get('all').stats('amount');
  for (let round = 0; round < 10_000; round++) {
    store.transact((tx) =>
      start.forEach(({ id }) => tx.items.update(id, { amount: (round % 2 ? 1e15 : 0.3) + id })),
    );
    stats();
  }
  store.transact((tx) => start.forEach(({ id }) => tx.items.update(id, { amount: 0.25 })));
  expect(stats()).toEqual({ count: 100, sum: 25, min: 0.25, max: 0.25, mean: 0.25 });
});

import { inspect } from 'keyfold/extend';
import { expect, test } from 'vitest';
import { createCompany } from '../testing/company.js';
import { ABSENT, diffEntity, MAX_DIFFERENCES } from './diff.js';
import { touchedKeys } from './touched-keys.js';
import { weightOf } from './weight.js';

test('a diff is as fine as the change', () => {
  const before = { same: new Date(1), address: { 'post code': 1, lines: ['a', 'b'] }, gone: undefined };
  const after = { same: new Date(1), address: { 'post code': 2, lines: ['a'] }, constructor: 1 };
  expect(diffEntity(before, after)).toEqual([
    { path: "address['post code']", before: 1, after: 2 },
    { path: 'address.lines[1]', before: 'b', after: ABSENT },
    { path: 'gone', before: undefined, after: ABSENT },
    { path: 'constructor', before: ABSENT, after: 1 },
  ]);
});

test('an added entity differs in every field, and the list is bounded', () => {
  expect(diffEntity(undefined, { id: 1 })).toEqual([{ path: 'id', before: ABSENT, after: 1 }]);
  expect(diffEntity({ list: [] }, { list: Array(10_000).fill(0) })).toHaveLength(MAX_DIFFERENCES);
});

test('touched keys tell entering and leaving from staying', () => {
  const store = createCompany();
  const { tables, store: anyStore } = inspect(store);
  let touched;
  anyStore.subscribe(({ changes }) => (touched = touchedKeys(tables.values(), changes)));
  store.tables.users.update(1, { tags: ['7', 'lead'] });
  expect(touched.find(({ index }) => index.name === 'tag').keys).toEqual([
    { key: 'admin', entered: 0, left: 1 },
    { key: 'lead', entered: 1, left: 0 },
    { key: '7', entered: 0, left: 0 },
  ]);
});

test('a rewrite of a large table is known to be heavy, and a single write never is', () => {
  const store = createCompany(8000);
  const { tables, store: anyStore } = inspect(store);
  const weights: number[] = [];
  anyStore.subscribe((commit) => weights.push(weightOf(commit, tables.values())));
  store.actions.reward(501, 1); // One of those sampled.
  store.tables.users.move(1, 7999);
  store.tables.users.setMany(
    store
      .getState()
      .users.toArray()
      .map((user) => ({ ...user, extra: 1 })),
  );
  expect(weights).toEqual([0, 0, 8000]);
});

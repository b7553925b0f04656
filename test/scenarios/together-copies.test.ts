import { createStore, table } from 'keyfold';
import { createLoader } from 'keyfold/cache';
import { ingest } from 'keyfold/ingest';
import { persist } from 'keyfold/persist';
import { bindYjs } from 'keyfold/yjs';
import { describe, expect, test } from 'vitest';
import { freshName, replicas } from '../testing/replicas';

const tables = { issues: table() };
const served = { id: 1, title: 'Crash', votes: 0 };
const loaderOf = (store, answer = served) => createLoader(store, 'issues', { load: async () => [answer] });

const push = ({ store }, fields) => ingest(store.tables, 'issues', { id: 1, ...fields });
const confirm = ({ store }, fields) => store.optimistic((tx) => tx.issues.update(1, fields)).confirm();

describe.each(['tabs', 'devices'])('a cached entity on two %s', (kind) => {
  async function start() {
    const { open, sync } = replicas(kind);
    const [a, b] = [await open(tables), await open(tables)];
    await loaderOf(a.store).get(1);
    await sync();
    async function both() {
      await sync();
      expect(b.issues.get(1)).toEqual(a.issues.get(1));
      return a.issues.get(1);
    }
    async function refreshed(answer) {
      await loaderOf(a.store, answer).refresh(1);
      return both();
    }
    return { a, b, both, refreshed };
  }

  describe.each([
    ['a payload', push],
    ['a confirmation', confirm],
  ])('with what %s said', (_, hear) => {
    test("is corrected by a refresh, which keeps the other's edit", async () => {
      const { a, b, both, refreshed } = await start();
      a.issues.update(1, { title: 'Mine' });
      hear(b, { votes: 1, owner: 'ada' });
      expect(await both()).toEqual({ id: 1, title: 'Mine', votes: 1, owner: 'ada' });
      expect(await refreshed({ ...served, owner: 'lin' })).toEqual({
        ...served,
        title: 'Mine',
        owner: 'lin',
      });
    });

    test('has what each of them heard, until a refresh', async () => {
      const { a, b, both, refreshed } = await start();
      hear(a, { title: 'Fixed' });
      hear(a, { owner: 'ada' });
      hear(b, { votes: 1 });
      expect(await both()).toEqual({ id: 1, title: 'Fixed', votes: 1, owner: 'ada' });
      expect(await refreshed(served)).toEqual(served);
    });
  });
});

test('a removed entity that is fetched between two bindings is back, as a copy with its edits', async () => {
  const { open, sync } = replicas('devices');
  const [a, b] = [await open(tables), await open(tables)];
  const loader = loaderOf(a.store);
  await loader.get(1);
  a.issues.remove(1);
  a.keeper.dispose();
  await loader.get(1);
  a.issues.update(1, { title: 'Mine' });
  bindYjs(a.store, a.doc);
  await sync();
  expect(b.issues.get(1)).toEqual({ ...served, title: 'Mine' });
  expect(await loaderOf(b.store, { ...served, votes: 2 }).refresh(1)).toEqual({
    id: 1,
    title: 'Mine',
    votes: 2,
  });
});

test.each([
  [
    'another field',
    'votes',
    'score',
    { id: 1, title: 'Crash', score: 2 },
    { id: 1, title: 'Mine', score: 2 },
  ],
  ['that field', 'title', 'name', { id: 1, name: 'Crash', votes: 2 }, { id: 1, name: 'Mine', votes: 2 }],
])(
  'an edit to a copy outlives a migration of %s, and the rest follows the server',
  async (_, from, to, answer, expected) => {
    const [name, old, store] = [freshName(), createStore(tables), createStore(tables)];
    const first = persist(old, { name });
    await first.ready;
    await loaderOf(old).get(1);
    old.tables.issues.update(1, { title: 'Mine' });
    await first.dispose();

    const rename = ({ [from]: value, ...rest }) => ({ ...rest, [to]: value });
    const second = persist(store, {
      name,
      migrations: { 2: ({ issues }) => ({ issues: issues.map(rename) }) },
    });
    await second.ready;
    expect(await loaderOf(store, answer).refresh(1)).toEqual(expected);
    await second.dispose();
  },
);

import { createStore, table, toPlain } from 'keyfold';
import { persist } from 'keyfold/persist';
import { describe, expect, test } from 'vitest';
import {
  countRowCalls,
  openTab,
  range,
  readDisk,
  startTab,
  giveEachTestAFreshDisk,
  userTables,
  withIds,
} from './testing/tabs.js';

giveEachTestAFreshDisk();

describe('loading', () => {
  test('initial seeds only a new database, so a removed entity stays removed', async () => {
    const initial = { users: withIds('a', 'b') };
    const first = await openTab({ initial });
    first.users.remove('a');
    await first.saving.flush();
    const second = await openTab({ initial });
    expect(second.ids()).toEqual(['b']);
    second.users.clear();
    await second.saving.dispose();
    expect((await openTab({ initial })).ids()).toEqual([]);
  });

  test('an entity added before loading ends is kept, after the saved ones', async () => {
    await openTab({ initial: { users: withIds('b', 'a') } });
    const tab = startTab();
    tab.users.add({ id: 'c' });
    await tab.saving.flush();
    expect(tab.ids()).toEqual(['b', 'a', 'c']);
    expect((await openTab()).ids()).toEqual(['b', 'a', 'c']);
  });

  test('edits, moves and removals made before loading ends apply to the saved entities', async () => {
    await openTab({ initial: { users: [{ id: 'a', x: 1, y: 1 }, ...withIds('b', 'c', 'd')] } });
    const tab = startTab({ initial: { users: [{ id: 'a', x: 0, y: 0 }, ...withIds('b', 'c')] } });
    tab.users.update('a', { y: 2 });
    tab.users.remove('b');
    tab.users.add({ id: 'first' }, { at: 0 });
    await tab.saving.flush();
    const expected = [{ id: 'first' }, { id: 'a', x: 1, y: 2 }, ...withIds('c', 'd')];
    expect([tab.all(), (await openTab()).all()]).toEqual([expected, expected]);
  });

  test('an entity added before persist is called is kept too', async () => {
    await openTab({ initial: { users: withIds('a') } });
    const store = createStore(userTables, { initial: { users: withIds('seed') } });
    store.tables.users.add({ id: 'b' });
    await openTab({ store });
    expect((await openTab()).ids()).toEqual(['a', 'b']);
  });

  test('saved entities arrive page by page, in one commit, and nothing is written back', async () => {
    await openTab({ initial: { users: range(1_125, (id) => ({ id })) } });
    const puts = countRowCalls('put');
    const { store, saving } = startTab();
    const [origins, reports] = [[], []];
    store.subscribe(({ origin }) => origins.push(origin));
    saving.subscribe(() => reports.push(`${saving.status} ${Math.floor(saving.progress * 100)}`));
    await saving.flush();
    expect(reports).toEqual(['loading 44', 'loading 88', 'loading 99', 'saved 100']);
    expect([origins, puts(), store.getState().users.size]).toEqual([['persist'], 0, 1_125]);
  });
});

describe('saving', () => {
  test('one edit writes one row and reads none', async () => {
    const { users, saving } = await openTab({ initial: { users: range(1_000, (id) => ({ id })) } });
    const counts = ['put', 'get', 'getAll', 'delete'].map(countRowCalls);
    users.update(500, { name: 'Ada' });
    expect(saving.status).toBe('saving');
    await saving.flush();
    expect([saving.status, ...counts.map((count) => count())]).toEqual(['saved', 1, 0, 0, 0]);
  });

  test('a transaction that fails writes nothing', async () => {
    const { store, saving } = await openTab({ initial: { users: [{ id: 1, email: 'a' }] } });
    const before = await readDisk();
    expect(() => store.transact((tx) => tx.users.addMany([{ id: 2 }, { id: 3, email: 'a' }]))).toThrow();
    await saving.flush();
    expect(await readDisk()).toEqual(before);
  });

  test('moves and inserts keep their order, at one row each', async () => {
    const { users, saving } = await openTab({ initial: { users: withIds('a', 'b', 'c', 'd') } });
    const puts = countRowCalls('put');
    users.move('d', 0);
    users.add({ id: 'e' }, { at: 2 });
    await saving.flush();
    expect(puts()).toBe(2);
    expect((await openTab()).ids()).toEqual(['d', 'a', 'e', 'b', 'c']);
  });

  test('every type of id and value comes back as it was', async () => {
    const ids = [
      7,
      '7',
      7n,
      true,
      'true',
      false,
      '',
      -Infinity,
      new Date(7),
      [],
      ['boolean', 'true'],
      [[1n], 2],
      '__proto__',
    ];
    const value = {
      scalars: [NaN, -0, undefined, null, 2n ** 70n, '\ud800'],
      nested: new Map([[{ at: new Date(1) }, new Set([1, '1'])]]),
      platform: [new Uint8Array([1, 2]), /a/gu],
      own: JSON.parse('{"__proto__": {"admin": true}}'),
    };
    const [first, second] = [await openTab(), await openTab()];
    first.users.addMany(ids.map((id) => ({ id, value })));
    await first.saving.flush();
    await second.saving.flush();
    for (const tab of [second, await openTab()]) expect(tab.all()).toEqual(first.all());
    expect({}.admin).toBeUndefined();
  });

  test('optimistic writes and previews are not saved, and confirmed writes are', async () => {
    const { store, saving, users } = await openTab();
    const empty = store.getState();
    const pending = store.optimistic((tx) => tx.users.add({ id: 'pending' }));
    users.add({ id: 'real' });
    store.preview(empty);
    await saving.flush();
    expect((await openTab()).ids()).toEqual(['real']);
    pending.confirm();
    await saving.flush();
    expect((await openTab()).ids()).toEqual(['real', 'pending']);
  });

  test('an eviction is not a deletion', async () => {
    const { store, saving, users, ids } = await openTab({ initial: { users: withIds('a') } });
    users.add({ id: 'b' });
    store.transact((tx) => tx.users.removeMany(['a', 'b']), { origin: 'cache' });
    users.add({ id: 'c' });
    await saving.flush();
    expect([ids(), (await openTab()).ids()]).toEqual([['c'], ['a', 'b', 'c']]);
  });

  test('tables that this code does not know are left alone', async () => {
    const tables = { ...userTables, user: table(), usersOld: table() };
    const initial = { users: withIds(1), user: withIds(2), usersOld: withIds(3) };
    await openTab({ tables, initial });
    const narrow = await openTab();
    narrow.users.clear();
    await narrow.saving.flush();
    expect(toPlain((await openTab({ tables })).store.getState())).toEqual({ ...initial, users: [] });
  });
});

describe('dispose', () => {
  test('it saves what came before it and nothing after', async () => {
    const { users, saving } = await openTab();
    users.add({ id: 'before' });
    const disposal = saving.dispose();
    users.add({ id: 'after' });
    await Promise.all([disposal, saving.dispose(), saving.flush()]);
    expect((await openTab()).ids()).toEqual(['before']);
  });

  test('it saves a commit whose listeners have not all run yet', async () => {
    const store = createStore(userTables);
    store.subscribe(() => tab.saving.dispose(), { confirmed: true });
    const tab = await openTab({ store });
    tab.users.add({ id: 'a' });
    await tab.saving.flush();
    expect((await openTab()).ids()).toEqual(['a']);
  });

  test('during loading it leaves the store alone, which can be persisted again at once', async () => {
    await openTab({ initial: { users: withIds('a') } });
    const trial = startTab();
    trial.users.add({ id: 'b' });
    await trial.saving.dispose();
    expect(trial.ids()).toEqual(['b']);
    expect((await openTab({ store: trial.store })).ids()).toEqual(['a', 'b']);
  });

  test('persisting a store again does not bring back what was removed meanwhile', async () => {
    const first = await openTab();
    first.users.add({ id: 'a' });
    await first.saving.dispose();
    const other = await openTab();
    other.users.remove('a');
    await other.saving.flush();
    expect((await openTab({ store: first.store })).ids()).toEqual([]);
  });
});

test.each([
  [undefined, /needs a name/],
  [{ name: '' }, /needs a name/],
  [{ name: 'a', version: 1.5 }, /whole number/],
  [{ name: 'a', migration: {} }, /no option "migration"/],
  [{ name: 'a', migrations: { 2: 'no' } }, /migrations\[2\]/],
  [{ name: 'a', migrations: { v2: () => ({}) } }, /keyed by version/],
  [{ name: 'a', onError: true }, /onError/],
])('the options %j are refused', (options, message) => {
  expect(() => persist(createStore(userTables), options)).toThrow(message);
});

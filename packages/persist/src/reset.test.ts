import { createStore, table } from 'keyfold';
import { createHistory } from 'keyfold/history';
import { expect, test, vi } from 'vitest';
import {
  fillDisk,
  giveEachTestAFreshDisk,
  openTab,
  range,
  readDisk,
  savedIds,
  settle,
  startTab,
  userTables,
  withDisk,
  withIds,
} from './testing/tabs.js';

giveEachTestAFreshDisk();

const secrets = { users: withIds('secret') };

test('a reset leaves the new initial and later writes, and nothing else in any table or the log', async () => {
  await openTab({
    tables: { ...userTables, newer: table() },
    initial: { ...secrets, newer: withIds('secret') },
  });
  const { store, users, saving, ids } = await openTab();
  users.add({ id: 'unsaved secret' });
  store.reset({ users: withIds('guest') });
  users.add({ id: 'after' }, { at: 0 });
  expect(saving.status).toBe('saving');
  await saving.flush();
  expect(JSON.stringify(await readDisk())).not.toMatch(/secret/);
  expect([saving.status, ids(), (await openTab()).ids()]).toEqual([
    'saved',
    ['after', 'guest'],
    ['after', 'guest'],
  ]);
});

test.each(range(12, (ticks) => ticks))(
  'a reset %i ticks into loading shows and keeps no old row',
  async (ticks) => {
    await openTab({ initial: secrets });
    const { store, saving, ids } = startTab();
    for (let tick = 0; tick < ticks; tick++) await new Promise(setImmediate);
    store.reset();
    const shown = [];
    store.subscribe(() => shown.push(...ids()));
    await saving.flush();
    await saving.ready;
    expect([shown, ids(), await savedIds()]).toEqual([[], [], []]);
  },
);

test('a listener may reset the store as the rows arrive', async () => {
  await openTab({ initial: secrets });
  const { store, saving, ids, errors } = startTab();
  store.subscribe(() => ids().includes('secret') && store.reset({ users: withIds('guest') }));
  await saving.flush();
  expect([ids(), await savedIds(), errors]).toEqual([['guest'], ['guest'], []]);
});

test.each([
  [
    'is newer',
    () => openTab({ migrations: { 2: (tables) => tables } }).then(({ saving }) => saving.dispose()),
  ],
  ['has a damaged header', () => withDisk((database) => database.put('meta', 'junk', 'header'))],
])('a reset empties a database that %s, and saving then works', async (_, spoil) => {
  await (await openTab({ initial: secrets })).saving.dispose();
  await spoil();
  const { store, saving, users } = startTab();
  await expect(saving.ready).rejects.toThrow();
  store.reset();
  users.add({ id: 'next' });
  await vi.waitFor(() => expect(saving.status).toBe('saved'), 10_000);
  expect(await savedIds()).toEqual(['next']);
});

test('a tab that slept through a reset loses its unsaved work and undo steps, and then works', async () => {
  const first = await openTab({ initial: secrets });
  const asleep = await openTab();
  const history = createHistory(asleep.store);
  asleep.users.remove('secret');
  await asleep.saving.flush();
  first.store.reset({ users: withIds('guest') });
  first.users.add({ id: 'next' });
  await first.saving.flush();

  const labels = [];
  asleep.store.subscribe(({ label }) => labels.push(label));
  asleep.users.add({ id: 'late secret' });
  await asleep.saving.flush();
  history.undo();
  asleep.users.add({ id: 'other' });
  await settle(asleep, first);
  expect(labels.filter((label) => label === 'reset')).toHaveLength(1);
  for (const { ids } of [first, asleep, await openTab()]) expect(ids()).toEqual(['guest', 'next', 'other']);
});

test('a tab that never managed to load is reset too, but not one that started afterwards', async () => {
  const first = await openTab({ initial: secrets });
  const disk = indexedDB;
  vi.stubGlobal('indexedDB', undefined);
  const failing = startTab();
  failing.users.add({ id: 'unsaved secret' });
  await expect(failing.saving.flush()).rejects.toThrow();
  vi.stubGlobal('indexedDB', disk);
  first.store.reset();
  await first.saving.flush();
  const later = startTab();
  later.users.add({ id: 'next' });
  await settle(failing, later);
  expect([failing.ids(), await savedIds()]).toEqual([['next'], ['next']]);
});

test('a tab on an older version is reset, though it may not use the database', async () => {
  const older = await openTab({ initial: secrets });
  const newer = await openTab({ migrations: { 2: (tables) => tables } });
  newer.store.reset();
  await newer.saving.flush();
  await expect(older.saving.flush()).rejects.toThrow(/newer/);
  expect(older.ids()).toEqual([]);
});

test('a full disk does not keep a reset from emptying it, or from reaching other tabs', async () => {
  const [first, other] = [await openTab({ initial: secrets }), await openTab()];
  const makeRoom = fillDisk();
  other.users.add({ id: 'unsaved secret' });
  first.store.reset({ users: withIds('guest') });
  await expect(first.saving.flush()).rejects.toThrow(/out of space/);
  await other.saving.flush();
  expect([await savedIds(), other.ids()]).toEqual([[], []]);
  makeRoom();
  await settle(first, other);
  expect(other.ids()).toEqual(['guest']);
});

test('two databases of one store are both emptied, once', async () => {
  async function openBoth() {
    const tab = await openTab({ store: createStore(userTables) });
    return [tab, await openTab({ store: tab.store, name: 'backup' })];
  }
  const tabs = [...(await openBoth()), ...(await openBoth())];
  tabs[0].users.add({ id: 'secret' });
  await settle(...tabs);
  tabs[0].store.reset();
  tabs[0].users.add({ id: 'next' });
  await settle(...tabs, ...tabs);
  for (const { ids } of [...tabs, await openTab({ name: 'backup' })]) expect(ids()).toEqual(['next']);
});

import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { BroadcastChannel } from 'node:worker_threads';
import { openDB } from 'idb';
import { createStore } from 'keyfold';
import { persist } from 'keyfold/persist';
import { expect, test, vi } from 'vitest';
import {
  failAt,
  fillDisk,
  runOutOfSpace,
  savedIds,
  NAME,
  openTab,
  startTab,
  giveEachTestAFreshDisk,
  userTables,
  withIds,
} from './testing/tabs.js';

giveEachTestAFreshDisk();

test.each([
  ['a put throws', runOutOfSpace, /out of space/, ['c']],
  [
    'the transaction aborts',
    (request) => (request.onsuccess = () => request.transaction.abort()),
    /tried again/,
    [],
  ],
])('when %s, none of the commit is saved, and it is tried again unasked', async (_, fail, message, saved) => {
  const { users, saving, errors, ids } = await openTab();
  const failing = failAt('b', fail);
  users.addMany(withIds('a', 'b'));
  await expect(saving.flush()).rejects.toThrow(message);
  users.add({ id: 'c' });
  await expect(saving.flush()).rejects.toMatchObject({ code: 'storage' });
  expect([saving.status, errors.length, ids()]).toEqual(['error', 1, ['a', 'b', 'c']]);
  expect(await savedIds()).toEqual(saved);

  failing.mockRestore();
  await vi.waitFor(() => expect(saving.status).toBe('saved'), 10_000);
  expect((await openTab()).ids()).toEqual(['a', 'b', 'c']);
});

test('without IndexedDB the store works, and its writes join the saved ones once there is', async () => {
  await openTab({ initial: { users: withIds('a') } });
  const disk = indexedDB;
  vi.stubGlobal('indexedDB', undefined);
  const { users, saving, errors, ids } = startTab();
  await expect(saving.ready).rejects.toThrow(/IndexedDB is not available/);
  users.add({ id: 'b' });
  expect([saving.status, errors.length]).toEqual(['error', 1]);

  vi.stubGlobal('indexedDB', disk);
  await saving.flush();
  expect([ids(), (await openTab()).ids()]).toEqual([
    ['a', 'b'],
    ['a', 'b'],
  ]);
});

test('writes that never reached the database are saved when the store is persisted again', async () => {
  await openTab({ initial: { users: withIds('a') } });
  const disk = indexedDB;
  vi.stubGlobal('indexedDB', undefined);
  const { store, users, saving } = startTab();
  users.add({ id: 'b' });
  await expect(saving.dispose()).rejects.toThrow(/not available/);

  vi.stubGlobal('indexedDB', disk);
  await openTab({ store });
  expect((await openTab()).ids()).toEqual(['a', 'b']);
});

test('a seed that could not be saved gives way to a database that another tab has made since', async () => {
  const failing = failAt('seed', runOutOfSpace);
  const first = startTab({ initial: { users: withIds('seed') } });
  await expect(first.saving.flush()).rejects.toThrow(/out of space/);
  first.users.add({ id: 'mine' });
  await openTab({ initial: { users: withIds('theirs') } });
  failing.mockRestore();
  await first.saving.flush();
  expect(first.ids()).toEqual(['theirs', 'mine']);
});

class Money {
  cents = 5;
}

test.each([
  [() => {}, 'a function at deep.0'],
  [Symbol(), 'a symbol at deep.0'],
  [new Money(), 'an instance of Money at deep.0'],
  [new Map([['price', new WeakSet()]]), 'an instance of WeakSet at deep.0.0.1'],
])('a value that cannot be stored keeps back its own commit only: %#', async (value, message) => {
  const { users, saving } = await openTab();
  users.addMany([{ id: 'with' }, { id: 'bad', deep: [value] }]);
  users.add({ id: 'apart' });
  users.update('with', { edited: true });
  await expect(saving.flush()).rejects.toThrow(`"bad" in users cannot be saved: it has ${message}.`);
  expect([saving.status, (await openTab()).ids()]).toEqual(['error', ['apart']]);

  users.update('bad', { deep: [] });
  await saving.flush();
  expect([saving.status, (await openTab()).ids()]).toEqual(['saved', ['with', 'bad', 'apart']]);
});

test.each([1, 2, 3])('a database of another layout, at IndexedDB version %i, is refused', async (version) => {
  (await openDB(NAME, version, { upgrade: (database) => database.createObjectStore('theirs') })).close();
  await expect(startTab().saving.ready).rejects.toThrow(/newer Keyfold, or to another program/);
});

test('a listener that throws stops neither the others nor the saving', async () => {
  const [onError, listener] = [vi.fn(), vi.fn()];
  const { saving, users } = await openTab({ store: createStore(userTables, { onError }) });
  saving.subscribe(runOutOfSpace);
  saving.subscribe(listener);
  users.add({ id: 1 });
  await saving.flush();
  expect([saving.status, listener.mock.calls.length, onError.mock.calls.length]).toEqual(['saved', 2, 2]);
});

test('a value that only IndexedDB can tell it refuses keeps back its own commit, and is named', async () => {
  const { users, saving } = await openTab();
  const refuse = (name) => () => {
    throw new DOMException('no', name);
  };
  for (const name of ['DataCloneError', 'UnknownError']) {
    const failing = failAt(13, refuse(name));
    users.clear();
    await saving.flush();
    for (let id = 0; id < 20; id++) users.add({ id });
    await expect(saving.flush()).rejects.toMatchObject({
      message: expect.stringMatching(/^13 in users/),
      ids: [13],
    });
    expect(await savedIds()).toEqual(users.ids().filter((id) => id !== 13));
    failing.mockRestore();
    await saving.flush();
    expect(await savedIds()).toEqual(users.ids());
  }
});

test('an entity that is too large for the disk keeps back its own commit only', async () => {
  const { users, saving } = await openTab();
  const failing = failAt(3, runOutOfSpace);
  for (let id = 0; id < 20; id++) users.add({ id });
  await expect(saving.flush()).rejects.toThrow(/out of space/);
  expect([saving.status, await savedIds()]).toEqual(['error', users.ids().filter((id) => id !== 3)]);
  failing.mockRestore();
  await saving.flush();
  expect((await openTab()).ids()).toEqual(users.ids());
});

test('a disk with room for no row is not tried once for each commit', async () => {
  const { users, saving } = await openTab();
  const { put } = IDBObjectStore.prototype;
  const refuse = vi.fn(runOutOfSpace);
  vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(function (...args) {
    return this.name === 'rows' ? refuse() : put.apply(this, args);
  });
  for (let id = 0; id < 200; id++) users.add({ id });
  await expect(saving.flush()).rejects.toThrow(/out of space/);
  expect(refuse.mock.calls.length).toBeLessThan(50);
});

test('a database that takes nothing blames no entity', async () => {
  const { users, saving } = await openTab();
  const put = vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(() => {
    throw new DOMException('broken', 'UnknownError');
  });
  for (let id = 0; id < 20; id++) users.add({ id });
  await expect(saving.flush()).rejects.toThrow(/could not be used: broken/);
  expect(put).toHaveBeenCalledTimes(2);
});

test('on a full disk removals are saved, and reach tabs that look then or only later', async () => {
  const { users, saving } = await openTab({ initial: { users: withIds('a', 'b', 'c') } });
  const [awake, asleep] = [await openTab(), await openTab()];
  const makeRoom = fillDisk();
  users.remove('a');
  await saving.flush();
  await awake.saving.flush();
  expect([saving.status, awake.ids()]).toEqual(['saved', ['b', 'c']]);

  users.add({ id: 'waiting' });
  users.remove('b');
  await expect(saving.flush()).rejects.toThrow(/out of space/);
  await awake.saving.flush();
  expect([await savedIds(), awake.ids()]).toEqual([['c'], ['c']]);

  makeRoom();
  await saving.flush();
  asleep.users.update('a', { late: true });
  await asleep.saving.flush();
  expect([asleep.ids(), await savedIds()]).toEqual([
    ['c', 'waiting'],
    ['c', 'waiting'],
  ]);
});

test.each([
  ['the same initial', ['inbox', 'sample'], () => {}, [{ id: 'inbox', text: 'work' }]],
  ['another initial', ['theirs'], () => {}, [{ id: 'theirs' }, { id: 'inbox', text: 'work' }]],
  ['the entity removed', ['inbox'], ({ users }) => users.clear(), []],
])('work on a seed that was not saved meets a database with %s', async (_, ids, write, expected) => {
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  const makeRoom = fillDisk();
  const first = startTab({ initial: { users: withIds('inbox', 'sample') } });
  await expect(first.saving.ready).rejects.toThrow(/out of space/);
  first.users.update('inbox', { text: 'work' });
  first.users.remove('sample');
  await expect(first.saving.flush()).rejects.toThrow(/out of space/);
  makeRoom();
  const second = await openTab({ initial: { users: withIds(...ids) } });
  write(second);
  await second.saving.flush();
  await first.saving.flush();
  expect([first.all(), (await openTab()).all()]).toEqual([expected, expected]);
});

test('without IndexedDB no timer runs, and the store can be collected', async () => {
  vi.stubGlobal('indexedDB', undefined);
  vi.stubGlobal('BroadcastChannel', BroadcastChannel);
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  async function render() {
    const store = createStore(userTables);
    const saving = persist(store, { name: NAME, onError() {} });
    store.tables.users.add({ id: 1 });
    await saving.ready.catch(() => {});
    return new WeakRef(store);
  }
  const store = await render();
  expect(vi.getTimerCount()).toBe(0);
  await new Promise(setImmediate);
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
  expect(store.deref()).toBeUndefined();
});

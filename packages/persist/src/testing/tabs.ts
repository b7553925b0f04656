import 'fake-indexeddb/auto';
import { IDBFactory } from 'fake-indexeddb';
import { openDB } from 'idb';
import { createStore, table } from 'keyfold';
import { persist } from 'keyfold/persist';
import { afterEach, beforeEach, expect, vi } from 'vitest';

export const NAME = 'app';
export const userTables = { users: table().unique('email') };

const opened = [];
const storeErrors = [];

/** Gives each test of a file an empty disk, and tabs that hear nothing of each other until they flush. */
export function giveEachTestAFreshDisk() {
  beforeEach(() => {
    emptyDisk();
    vi.stubGlobal('BroadcastChannel', undefined);
  });
  afterEach(async () => {
    vi.restoreAllMocks();
    vi.useRealTimers();
    await closeTabs();
    vi.unstubAllGlobals();
    expect(storeErrors.splice(0)).toEqual([]);
  });
}

export function emptyDisk() {
  vi.stubGlobal('indexedDB', new IDBFactory());
}

export function closeTabs() {
  return Promise.allSettled(opened.splice(0).map((saving) => saving.dispose()));
}

/** A store that has begun to load. */
export function startTab({ tables = userTables, initial, store, ...options } = {}) {
  store ??= createStore(tables, { initial, onError: (error) => storeErrors.push(error) });
  const errors = [];
  const saving = persist(store, { name: NAME, onError: (error) => errors.push(error), ...options });
  opened.push(saving);
  return {
    store,
    saving,
    errors,
    users: store.tables.users,
    ids: () => store.getState().users.ids(),
    all: () => store.getState().users.toArray(),
  };
}

export async function openTab(options) {
  const tab = startTab(options);
  await tab.saving.ready;
  return tab;
}

/** Runs `work` on a connection of its own. */
export async function withDisk(work) {
  const database = await openDB(NAME);
  try {
    return await work(database);
  } finally {
    database.close();
  }
}

export function readDisk() {
  return withDisk(async (database) => ({
    header: await database.get('meta', 'header'),
    rows: await database.getAll('rows'),
    log: await database.getAll('log'),
  }));
}

/** Makes every write of the entity `id` fail, after the rows before it were accepted. */
export function failAt(id, fail) {
  const { put } = IDBObjectStore.prototype;
  return vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(function (value, key) {
    const request = put.call(this, value, key);
    if (value.key === id) fail(request);
    return request;
  });
}

export function runOutOfSpace() {
  throw new DOMException('', 'QuotaExceededError');
}

/** Refuses every put, as a full disk does. Returns what makes room again. */
export function fillDisk() {
  const put = vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(runOutOfSpace);
  return () => put.mockRestore();
}

/** The ids that the database has rows for, in the order of their keys. */
export async function savedIds() {
  return (await readDisk()).rows.map(({ key }) => key);
}

/** Lets each tab save, and then hear of all the others. */
export async function settle(...tabs) {
  for (const { saving } of [...tabs, ...tabs]) await saving.flush();
}

/** Counts the calls of a method on the `rows` store from now on. */
export function countRowCalls(method) {
  const spy = vi.spyOn(IDBObjectStore.prototype, method);
  spy.mockClear();
  return () => spy.mock.contexts.filter(({ name }) => name === 'rows').length;
}

export const range = (length, make) => Array.from({ length }, (_, index) => make(index));
export const withIds = (...ids) => ids.map((id) => ({ id }));

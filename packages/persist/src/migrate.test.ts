import { table, toPlain } from 'keyfold';
import { expect, test, vi } from 'vitest';
import { openTab, readDisk, startTab, giveEachTestAFreshDisk, withIds } from './testing/tabs.js';

giveEachTestAFreshDisk();

const initial = {
  users: [
    { id: 2, name: 'Lin' },
    { id: 1, name: 'Ada' },
  ],
};
const same = (tables) => tables;

test('migrations run in order and once, even when two tabs open together', async () => {
  await openTab({ initial });
  const step = (suffix) =>
    vi.fn(({ users }) => ({ users: users.map((u) => ({ ...u, name: u.name + suffix })) }));
  const migrations = { 2: step('2'), 3: step('3') };
  for (const tab of await Promise.all([openTab({ version: 3, migrations }), openTab({ migrations })])) {
    expect(tab.all()).toEqual([
      { id: 2, name: 'Lin23' },
      { id: 1, name: 'Ada23' },
    ]);
  }
  expect(migrations[2]).toHaveBeenCalledOnce();
});

test('a new database starts at the current version, without migrating', async () => {
  const migrations = { 2: vi.fn() };
  await openTab({ initial, migrations });
  expect((await readDisk()).header.version).toBe(2);
  expect(migrations[2]).not.toHaveBeenCalled();
});

test('a migration can rename a table and change ids, and what it leaves out stays', async () => {
  const tables = { users: table(), notes: table(), other: table() };
  await openTab({ tables, initial: { ...initial, notes: withIds(1), other: withIds(1) } });
  const newTables = { people: table().id('name'), notes: table() };
  await openTab({ tables: newTables, migrations: { 2: ({ users }) => ({ people: users, users: [] }) } });
  const { store } = await openTab({ tables: { ...tables, ...newTables }, version: 2 });
  expect(toPlain(store.getState())).toEqual({
    users: [],
    people: initial.users,
    notes: withIds(1),
    other: withIds(1),
  });
});

test('a new unique index over old data holds the entities that break it', async () => {
  await openTab({
    tables: { users: table() },
    initial: { users: [2, 1].map((id) => ({ id, email: 'same' })) },
  });
  const { ids, saving } = await openTab({ migrations: { 2: same } });
  expect([ids(), saving.conflicts.map(({ id }) => id)]).toEqual([[1], [2]]);
});

test.each([
  ['throws', ({ users }) => users.pop().missing.field, /version 3: Cannot read/],
  ['is missing', undefined, /migrations\[3\] is missing/],
  ['is async', () => Promise.reject(new Error('late')), /async/],
  ['returns nothing', () => {}, /must return an object/],
  ['returns no array', () => ({ users: {} }), /array of entities as users/],
  ['returns no entity', () => ({ users: [null] }), /not a plain object/],
  ['repeats an id', () => ({ users: withIds(1, 1) }), /the id 1 twice/],
  ['misspells a table', () => ({ usres: withIds(1) }), /usres, a table that the store does not have/],
  ['drops an id', () => ({ users: [{}] }), /id/],
  ['returns a function', () => ({ users: [{ id: 1, run() {} }] }), /a function at run/],
])('a migration that %s is refused, and the disk is as it was', async (_, migration, message) => {
  await openTab({ initial });
  const before = await readDisk();
  const { saving, users, errors } = startTab({
    version: 3,
    migrations: { 2: () => ({ users: [] }), 3: migration },
  });
  await expect(saving.ready).rejects.toThrow(message);
  users.add({ id: 3 });
  await expect(saving.flush()).rejects.toMatchObject({ code: 'storage' });
  expect([saving.status, errors.length]).toEqual(['error', 1]);
  expect(await readDisk()).toEqual(before);
});

test('older code refuses a newer database, also when it was open first', async () => {
  const open = await openTab({ initial });
  await openTab({ migrations: { 2: same } });
  const before = await readDisk();
  const late = startTab();
  await expect(late.saving.ready).rejects.toThrow(/at version 2, which is newer than this code's 1/);
  for (const { users, saving } of [open, late]) {
    users.add({ id: 3 });
    await expect(saving.flush()).rejects.toThrow(/newer/);
    await expect(saving.dispose()).rejects.toThrow(/newer/);
  }
  expect(await readDisk()).toEqual(before);
});

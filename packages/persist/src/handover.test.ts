import { createStore, table } from 'keyfold';
import { describe, expect, test } from 'vitest';
import { persist } from './index.js';
import { fillDisk, giveEachTestAFreshDisk, openTab, savedIds, startTab, withIds } from './testing/tabs.js';

giveEachTestAFreshDisk();

async function openWith(...ids) {
  const tab = await openTab();
  tab.users.addMany(withIds(...ids));
  await tab.saving.flush();
  return tab;
}

describe.each([
  ['awaited', (saving) => saving.dispose().catch(() => {})],
  ['not awaited', (saving) => void saving.dispose()],
])('when dispose is %s and the store is persisted again', (_, dispose) => {
  test('unsaved work and writes made in between are saved, with the edits of another tab', async () => {
    const { store, users, saving } = await openWith('edited', 'removed', 'removed later');
    const other = await openTab();
    other.users.update('edited', { theirs: 1 });
    await other.saving.flush();
    const makeRoom = fillDisk();
    store.transact((tx) => {
      tx.users.update('edited', { before: 1 });
      tx.users.remove('removed');
      tx.users.add({ id: 'added' });
    });
    const disposal = dispose(saving);
    if (disposal) await disposal;
    makeRoom();
    users.update('edited', { between: 1 });
    users.remove('removed later');
    const again = startTab({ store });
    users.update('edited', { after: 1 });
    await again.saving.flush();
    const expected = [{ id: 'edited', theirs: 1, before: 1, between: 1, after: 1 }, { id: 'added' }];
    expect([again.saving.status, again.all(), (await openTab()).all()]).toEqual([
      'saved',
      expected,
      expected,
    ]);
  });

  test('clearing the store in between empties no database, and moves no row to another', async () => {
    await (await openTab({ name: 'lin', initial: { users: withIds('of lin') } })).saving.dispose();
    const { store, users, saving } = await openWith('a', 'b');
    users.add({ id: 'c' });
    await dispose(saving);
    users.clear();
    const lin = await openTab({ store, name: 'lin' });
    expect(lin.ids()).toEqual(['of lin']);
    await dispose(lin.saving);
    users.clear();
    const ada = await openTab({ store });
    await dispose(ada.saving);
    users.clear();
    expect((await openTab({ store })).ids()).toEqual(['a', 'b', 'c']);
    expect((await openTab({ name: 'lin' })).ids()).toEqual(['of lin']);
  });

  test('a reset before it empties the database, even if nothing was flushed', async () => {
    const { store, saving } = await openWith('secret');
    store.reset();
    await dispose(saving);
    expect([(await openTab({ store })).ids(), await savedIds()]).toEqual([[], []]);
  });

  test("a reset in between keeps a user's rows for their return, and from the next name", async () => {
    const { store, saving } = await openWith('of ada');
    await dispose(saving);
    store.reset();
    const lin = await openTab({ store, name: 'lin' });
    expect(lin.ids()).toEqual([]);
    lin.users.add({ id: 'of lin' });
    await dispose(lin.saving);
    store.reset();
    expect((await openTab({ store })).ids()).toEqual(['of ada']);
  });

  test("another tab's reset in between is followed", async () => {
    const { store, users, saving } = await openWith('secret');
    const other = await openTab();
    other.store.reset();
    await other.saving.flush();
    await dispose(saving);
    users.add({ id: 'late secret' });
    expect([(await openTab({ store })).ids(), await savedIds()]).toEqual([[], []]);
  });
});

test('work that could not be saved waits for its own name', async () => {
  await (await openTab({ name: 'lin' })).saving.dispose();
  const { store, users, saving } = await openTab();
  const makeRoom = fillDisk();
  users.add({ id: 'of ada' });
  await expect(saving.dispose()).rejects.toThrow(/out of space/);
  makeRoom();
  const lin = await openTab({ store, name: 'lin' });
  expect(lin.ids()).toEqual([]);
  await lin.saving.dispose();
  expect((await openTab({ store })).ids()).toEqual(['of ada']);
});

test('going back to initial in between removes nothing', async () => {
  const { store, users, saving } = await openTab({ initial: { users: withIds('inbox') } });
  users.add({ id: 'note' });
  await saving.dispose();
  users.setAll(withIds('inbox'));
  expect((await openTab({ store })).ids()).toEqual(['inbox', 'note']);
});

test('a reset after dispose drops unsaved work, and leaves the database as it is', async () => {
  const { store, users, saving } = await openWith('saved');
  const makeRoom = fillDisk();
  users.add({ id: 'unsaved' });
  await expect(saving.dispose()).rejects.toThrow(/out of space/);
  makeRoom();
  store.reset();
  expect((await openTab({ store })).ids()).toEqual(['saved']);
});

test.each([[['only']], [['first', 'second']]])(
  'of %j, one that is removed in between stays removed',
  async (ids) => {
    const { store, users, saving } = await openWith(...ids);
    await saving.dispose();
    users.remove(ids[0]);
    await persist(store, { name: 'app' }).flush();
    expect([users.ids(), await savedIds()]).toEqual([ids.slice(1), ids.slice(1)]);
  },
);

describe('before the first persist of a visit', () => {
  const initial = { users: [{ id: 'draft', name: 'Ada' }], tags: withIds('tag') };
  const tables = { users: table(), tags: table() };

  async function idsAfter(write) {
    await (await openTab({ tables, initial })).saving.dispose();
    const store = createStore(tables, { initial });
    write(store.tables);
    await (await openTab({ store })).saving.flush();
    const later = await openTab({ tables, initial });
    expect(later.ids()).toEqual(store.tables.users.ids());
    return [later.ids(), later.store.tables.tags.ids()];
  }

  test.each([
    ['alone', () => {}],
    ['while another table is cleared', ({ tags }) => tags.clear()],
  ])("a table's only initial entity, rekeyed %s, is there once", async (_, more) => {
    const ids = await idsAfter((tables) => (tables.users.rekey('draft', 'ada'), more(tables)));
    expect(ids).toEqual([['ada'], ['tag']]);
  });

  test.each([
    ['clear', (users) => users.clear()],
    ['remove', (users) => users.remove('draft')],
  ])('emptying a table by %s deletes nothing, whatever is added to it', async (_, empty) => {
    const ids = await idsAfter(({ users }) => (empty(users), users.add({ id: 'guest' })));
    expect(ids).toEqual([['draft', 'guest'], ['tag']]);
  });
});

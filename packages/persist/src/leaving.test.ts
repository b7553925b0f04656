import { createStore } from 'keyfold';
import { expect, test, vi } from 'vitest';
import { startPage } from './testing/pages.js';
import {
  fillDisk,
  giveEachTestAFreshDisk,
  openTab,
  savedIds,
  settle,
  userTables,
  withIds,
} from './testing/tabs.js';

giveEachTestAFreshDisk();

async function openPage(users = []) {
  const page = startPage({ store: createStore(userTables, { initial: { users } }) });
  await page.saving.ready;
  return page;
}

test('what a page had not saved is merged with what another tab has, and in order', async () => {
  const page = await openPage(withIds('both', 'gone', 'mine'));
  const other = await openTab();
  other.users.update('both', { theirs: 1 });
  other.users.remove('gone');
  await other.saving.flush();
  page.users.update('both', { mine: 1 });
  page.users.update('gone', { mine: 1 });
  page.users.remove('mine');
  page.users.add({ id: 'first' }, { at: 0 });
  page.users.add({ id: 'unstorable', run() {} });
  page.freeze();
  expect((await openTab()).all()).toEqual([{ id: 'first' }, { id: 'both', theirs: 1, mine: 1 }]);
});

test('a page that comes back does not make its changes a second time', async () => {
  const page = await openPage();
  page.users.addMany(withIds('edited', 'removed'));
  page.freeze();
  const other = await openTab();
  other.users.update('edited', { later: true });
  other.users.remove('removed');
  await other.saving.flush();
  await page.thaw();
  await settle(page, other);
  for (const { users } of [page, other]) expect(users.toArray()).toEqual([{ id: 'edited', later: true }]);
});

test('a page that stays after all goes on saving', async () => {
  const page = await openPage();
  page.users.addMany(withIds('a', 'b'));
  page.fire('beforeunload');
  page.users.update('a', { later: true });
  page.users.remove('b');
  await page.saving.flush();
  expect([page.saving.status, (await openTab()).all()]).toEqual(['saved', [{ id: 'a', later: true }]]);
});

test('the last changes are made before a migration, which then sees them', async () => {
  const page = await openPage();
  page.users.add({ id: 1 });
  page.freeze();
  const migrations = { 2: ({ users }) => ({ users: users.map((user) => ({ ...user, isMigrated: true })) }) };
  expect((await openTab({ migrations })).all()).toEqual([{ id: 1, isMigrated: true }]);
});

test('a page that leaves after another tab has logged out writes nothing back', async () => {
  const page = await openPage();
  const other = await openTab();
  other.store.reset();
  await other.saving.flush();
  page.users.add({ id: 'secret' });
  page.freeze();
  expect([(await openTab()).ids(), await savedIds()]).toEqual([[], []]);
});

test('a reset just before leaving empties the disk, and is not made again on coming back', async () => {
  const page = await openPage(withIds('secret'));
  page.store.reset({ users: withIds('guest') });
  page.freeze();
  expect(await savedIds()).toEqual([]);
  const next = await openTab();
  next.users.add({ id: 'next' });
  await next.saving.flush();
  await page.thaw();
  await settle(page);
  expect(page.users.ids()).toEqual(['guest', 'next']);
});

/** Has a page leave, of whose transactions only the first lives on. */
function leaveInHaste(page) {
  const { transaction } = IDBDatabase.prototype;
  let count = 0;
  const begin = vi.spyOn(IDBDatabase.prototype, 'transaction').mockImplementation(function (...args) {
    if (count++ > 0) throw new Error('The page is gone.');
    return transaction.apply(this, args);
  });
  page.freeze();
  begin.mockRestore();
}

test("one transaction is enough for a reset and the next user's writes", async () => {
  const page = await openPage(withIds('secret'));
  page.store.reset({ users: withIds('guest') });
  page.users.add({ id: 'next' });
  leaveInHaste(page);
  expect((await openTab()).ids()).toEqual(['guest', 'next']);
});

test.for([
  ['a save has failed', { hasFailed: true, users: withIds('guest'), leave: leaveInHaste }],
  ['there is nothing to save', { users: [], leave: leaveInHaste }],
  ['nothing has shown that it is full', { users: withIds('guest'), leave: (page) => page.freeze() }],
])(
  'on a full disk, a page that resets and leaves deletes the rows if %s',
  async ([, { hasFailed, users, leave }]) => {
    const page = await openPage(withIds('secret'));
    const makeRoom = fillDisk();
    if (hasFailed) {
      page.users.add({ id: 'refused' });
      await expect(page.saving.flush()).rejects.toThrow();
    }
    page.store.reset({ users });
    leave(page);
    expect(await savedIds()).toEqual([]);
    makeRoom();
    expect((await openTab()).ids()).toEqual([]);
  },
);

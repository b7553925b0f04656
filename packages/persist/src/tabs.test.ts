import { BroadcastChannel } from 'node:worker_threads';
import fc from 'fast-check';
import { deleteDB } from 'idb';
import { KeyfoldError, table, toPlain } from 'keyfold';
import { expect, test, vi } from 'vitest';
import {
  closeTabs,
  countRowCalls,
  emptyDisk,
  NAME,
  openTab,
  range,
  readDisk,
  settle,
  startTab,
  giveEachTestAFreshDisk,
  withIds,
} from './testing/tabs.js';

giveEachTestAFreshDisk();

const twoTabs = async (users = []) => [await openTab({ initial: { users } }), await openTab()];

test('a tab hears of what another saves, and reads only that', async () => {
  vi.stubGlobal('BroadcastChannel', BroadcastChannel);
  const name = `heard by process ${process.pid}`;
  const [a, b] = [
    await openTab({ name, initial: { users: range(100, (id) => ({ id })) } }),
    await openTab({ name }),
  ];
  const [gets, pages] = ['get', 'getAll'].map(countRowCalls);
  a.users.update(5, { name: 'Ada' });
  await vi.waitFor(() => expect(b.users.get(5).name).toBe('Ada'), 10_000);
  expect([gets(), pages()]).toEqual([1, 0]);
});

test('a tab catches up when it becomes visible', async () => {
  vi.stubGlobal('document', new EventTarget());
  const [a, b] = await twoTabs();
  a.users.add({ id: 1 });
  await a.saving.flush();
  document.dispatchEvent(new Event('visibilitychange'));
  await vi.waitFor(() => expect(b.ids()).toEqual([1]), 10_000);
});

test('two tabs that open a new database together seed it once', async () => {
  const [a, b] = [
    startTab({ initial: { users: withIds('a') } }),
    startTab({ initial: { users: withIds('b') } }),
  ];
  await settle(a, b);
  expect([a.ids(), b.ids()]).toEqual([['a'], ['a']]);
});

test('adds from two tabs are both kept, and an insert fits between them', async () => {
  const [a, b] = await twoTabs();
  a.users.add({ id: 'a' });
  b.users.add({ id: 'b' });
  await settle(a, b);
  b.users.add({ id: 'z' }, { at: 1 });
  await settle(a, b);
  expect([a.ids(), b.ids()]).toEqual(range(2, () => ['a', 'z', 'b']));
});

test('a stale tab saves only the fields it changed, and does not bring back a removed entity', async () => {
  const [a, stale] = await twoTabs([{ id: 1, at: { x: 0, y: 0 }, old: true }, { id: 2 }]);
  a.users.update(1, (user) => user.at.x++);
  a.users.remove(2);
  await a.saving.flush();
  stale.users.set({ id: 1, at: { x: 0, y: 5 } });
  stale.users.update(2, { late: true });
  await settle(stale, a);
  for (const tab of [a, stale, await openTab()])
    expect(tab.all()).toStrictEqual([{ id: 1, at: { x: 1, y: 5 } }]);
});

test('a tab further behind than the log reaches still catches up, and the log stays bounded', async () => {
  const [a, stale] = await twoTabs([{ id: 1, count: 0 }, { id: 2 }]);
  a.users.remove(2);
  for (let count = 1; count <= 510; count++) {
    a.users.update(1, { count });
    await a.saving.flush();
  }
  stale.users.update(1, { name: 'Ada' });
  await stale.saving.flush();
  expect(stale.all()).toEqual([{ id: 1, count: 510, name: 'Ada' }]);
  expect((await readDisk()).log).toHaveLength(500);
});

async function clash() {
  const [a, b] = await twoTabs();
  a.users.add({ id: 2, email: 'same' });
  b.users.add({ id: 1, email: 'same' });
  await settle(a, b);
  return [a, b];
}

test('when two tabs take one key, the clash is reported, nothing is deleted and the app opens', async () => {
  for (const { ids, saving } of [...(await clash()), await openTab()]) {
    expect([ids(), saving.status]).toEqual([[1], 'saved']);
    expect(saving.conflicts).toMatchObject([
      { id: 2, entity: { email: 'same' }, error: { code: 'duplicate-key' } },
    ]);
  }
  expect((await readDisk()).rows).toHaveLength(2);
});

test.each([
  ['discarding it', ({ saving }) => saving.discard(saving.conflicts[0]), [1]],
  ['writing under its id', ({ users }) => users.add({ id: 2, email: 'other' }), [1, 2]],
  ['removing its rival', ({ users }) => users.remove(1), [2]],
])('a conflict is resolved in every tab by %s', async (_, resolve, expected) => {
  const [a, b] = await clash();
  const listener = vi.fn();
  b.saving.subscribe(listener);
  resolve(a);
  expect(a.saving.conflicts).toEqual([]);
  await settle(a, b);
  for (const tab of [a, b, await openTab()])
    expect([tab.ids(), tab.saving.conflicts]).toEqual([expected, []]);
  expect(listener).toHaveBeenCalled();
});

test('discarding a conflict that has been resolved deletes nothing', async () => {
  const [a] = await clash();
  const [conflict] = a.saving.conflicts;
  a.users.remove(1);
  a.saving.discard(conflict);
  await a.saving.flush();
  expect((await openTab()).ids()).toEqual([2]);
});

test('a deleted database stays deleted until the next write, which saves everything again', async () => {
  const [a] = await twoTabs(withIds('a'));
  await deleteDB(NAME);
  await a.saving.flush();
  expect((await readDisk()).rows).toEqual([]);
  a.users.add({ id: 'b' });
  await a.saving.flush();
  expect((await openTab()).ids()).toEqual(['a', 'b']);
});

test('three tabs that write at random end up like one that opens afterwards', async () => {
  const tables = {
    users: table().unique('email').index('boss', { references: 'users', onDelete: 'cascade' }),
  };
  const actions = {
    add: ({ users }, id, n) => users.add({ id, email: n }, { at: n % (users.size + 1) }),
    append: ({ users }, id) => users.add({ id }),
    email: ({ users }, id, email) => users.update(id, { email }),
    boss: ({ users }, id, boss) => users.update(id, { boss }),
    move: ({ users }, id, n) => users.move(id, n % (users.size || 1)),
    rekey: ({ users }, id, n) => users.rekey(id, n),
    reverse: ({ users }) => users.setAll(users.reverse().toArray()),
    remove: ({ users }, id) => users.remove(id),
    discard: ({ saving }) => saving.conflicts.slice(0, 1).forEach(saving.discard),
    pause: () => new Promise((resolve) => setImmediate(resolve)),
    flush: ({ saving }) => saving.flush(),
  };
  const step = fc.tuple(
    fc.nat(2),
    fc.constantFrom('add', 'append', ...Object.keys(actions)),
    fc.nat(6),
    fc.nat(6),
  );
  const view = ({ store, saving }) => [
    toPlain(store.getState()),
    saving.conflicts.map(({ entity, error }) => [entity, error.message]),
  ];

  const property = fc.asyncProperty(fc.array(step, { maxLength: 60, size: 'max' }), async (steps) => {
    emptyDisk();
    const tabs = range(3, () => startTab({ tables, initial: { users: withIds(0, 1) } }));
    for (const [tab, action, id, n] of steps) {
      try {
        await actions[action](tabs[tab], id, n);
      } catch (error) {
        if (action === 'flush' || !(error instanceof KeyfoldError)) throw error;
      }
    }
    await settle(...tabs);
    const expected = view(await openTab({ tables }));
    for (const tab of tabs) expect([view(tab), tab.errors]).toEqual([expected, []]);
    await closeTabs();
  });
  await fc.assert(property, { seed: 3, numRuns: 200 });
});

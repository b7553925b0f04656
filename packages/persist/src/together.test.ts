// Tabs beside a loader, history and schemas.
import { table } from 'keyfold';
import { createLoader } from 'keyfold/cache';
import { createHistory } from 'keyfold/history';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { fillDisk, giveEachTestAFreshDisk, openTab, readDisk, settle } from './testing/tabs.js';

giveEachTestAFreshDisk();

const twoTabs = async (users, options) => [
  await openTab({ initial: { users }, ...options }),
  await openTab(options),
];

describe("copies of the server's entities", () => {
  async function openCaching(server, options) {
    const tab = await openTab(options);
    const load = vi.fn(async (ids) => structuredClone(server.filter(({ id }) => ids.includes(id))));
    return { ...tab, load, loader: createLoader(tab.store, 'users', { load, ttl: 60_000 }) };
  }

  test("a row keeps its age over a reload and a migration, and the server's value only once it is edited", async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const server = [{ id: 1, name: 'Ada' }];
    const first = await openCaching(server);
    await first.loader.get(1);
    await first.saving.flush();
    expect((await readDisk()).rows[0].copy).toEqual({ at: Date.now() });
    first.users.update(1, { isStarred: true });
    await first.saving.dispose();
    expect((await readDisk()).rows[0].copy).toEqual({ at: Date.now(), value: server[0] });

    server[0] = { id: 1, name: 'Ada King' };
    const second = await openCaching(server, { migrations: { 2: (tables) => tables } });
    await second.loader.get(1);
    expect(second.load).not.toHaveBeenCalled();
    vi.setSystemTime(Date.now() + 120_000);
    expect(await second.loader.get(1)).toEqual({ id: 1, name: 'Ada King', isStarred: true });
  });

  test.each(['had seen', 'had not seen'])(
    "a fetch keeps another tab's edit to a row that it %s",
    async (seen) => {
      const server = [{ id: 1, name: 'Ada', city: 'London' }];
      const [editor, fetcher] = [await openCaching(server), await openCaching(server)];
      await editor.loader.get(1);
      if (seen === 'had seen') await settle(editor, fetcher);
      editor.users.update(1, { name: 'Mine' });
      await editor.saving.flush();
      server[0].city = 'Paris';
      await fetcher.loader.refresh(1);
      await settle(fetcher, editor);
      for (const { all } of [editor, fetcher])
        expect(all()).toEqual([{ id: 1, name: 'Mine', city: 'Paris' }]);
    },
  );

  test("fetches on an older and a newer schema keep an edit inside the newer one's default", async () => {
    const older = z.object({ id: z.number() });
    const newer = older.extend({ prefs: z.object({ size: z.number() }).default({ size: 0 }) });
    const server = [{ id: 1 }];
    const editor = await openCaching(server, { tables: { users: table(newer) } });
    const fetcher = await openCaching(server, { tables: { users: table(older) } });
    await editor.loader.get(1);
    editor.users.update(1, { prefs: { size: 2 } });
    await editor.saving.flush();
    for (const tab of [fetcher, editor]) {
      await tab.loader.refresh(1);
      await settle(fetcher, editor);
      expect(editor.all()).toEqual([{ id: 1, prefs: { size: 2 } }]);
    }
  });

  test('a fetch leaves alone an entity that another tab has added, and does not bring back one it removed', async () => {
    const server = [1, 2].map((id) => ({ id, name: 'Server' }));
    const [writer, fetcher] = [await openCaching(server), await openCaching(server)];
    await fetcher.loader.get(2);
    await settle(fetcher, writer);
    writer.users.add({ id: 1, name: 'Mine' });
    writer.users.remove(2);
    await writer.saving.flush();
    await Promise.all([1, 2].map((id) => fetcher.loader.refresh(id)));
    await settle(fetcher, writer);
    for (const { all } of [writer, fetcher]) expect(all()).toEqual([{ id: 1, name: 'Mine' }]);
  });
});

test.each([
  ['an edit', (users) => users.update(1, { stale: true })],
  ['a removal', (users) => users.remove(1)],
])('%s does not reach an entity that another tab has added under the same id since', async (_, write) => {
  const [a, stale] = await twoTabs([{ id: 1, life: 'first' }]);
  a.users.remove(1);
  a.users.add({ id: 1, life: 'second' });
  await a.saving.flush();
  write(stale.users);
  await settle(stale, a);
  for (const { all } of [a, stale]) expect(all()).toEqual([{ id: 1, life: 'second' }]);
});

describe.each([
  [
    'a Blob',
    (byte) => new Blob([new Uint8Array([byte])]),
    async (blob) => new Uint8Array(await blob.arrayBuffer())[0],
  ],
  ['a Uint8Array', (byte) => new Uint8Array([byte]), (bytes) => bytes[0]],
  ['a Map with a Uint8Array', (byte) => new Map([['a', new Uint8Array([byte])]]), (map) => map.get('a')[0]],
])('%s', (_, make, read) => {
  test("is put back by undo after another tab's edit to a different field", async () => {
    const [a, b] = await twoTabs([{ id: 1, file: make(1) }]);
    const history = createHistory(a.store);
    a.users.update(1, { file: make(2) });
    await settle(a, b);
    b.users.update(1, { name: 'Ada' });
    await settle(b, a);
    history.undo();
    await settle(a, b);
    for (const { users } of [a, b])
      expect([await read(users.get(1).file), users.get(1).name]).toEqual([1, 'Ada']);
  });

  test('is no edit of a tab that only carried it along', async () => {
    const [a, b] = await twoTabs([{ id: 1, file: make(1) }]);
    b.users.update(1, { name: 'Ada' });
    a.users.update(1, { file: make(2) });
    await settle(a, b);
    b.users.update(1, { city: 'Paris' });
    await settle(b, a);
    for (const { users } of [a, b]) expect(await read(users.get(1).file)).toBe(2);
  });
});

test('bytes that were changed in place and saved again reach another tab', async () => {
  const [a, b] = await twoTabs([{ id: 1, bytes: new Uint8Array([1]) }]);
  a.users.get(1).bytes[0] = 2;
  a.users.update(1, { version: 2 });
  await settle(a, b);
  expect(b.users.get(1).bytes[0]).toBe(2);
});

test('a tab on an older schema keeps the fields that it does not know, whatever it does', async () => {
  const tables = { users: table(z.object({ id: z.number(), name: z.string().optional() })) };
  const newer = await openTab({ initial: { users: [1, 2, 3, 4].map((id) => ({ id, newer: id })) } });
  const { store, users, saving } = await openTab({ tables });
  const history = createHistory(store);
  users.update(1, { name: 'Ada' });
  users.move(2, 0);
  users.rekey(3, 5);
  users.remove(4);
  await saving.flush();
  history.undo();
  await settle({ saving }, newer);
  expect(newer.all().map((user) => [user.id, user.newer])).toEqual([
    [2, 2],
    [1, 1],
    [5, 3],
    [4, 4],
  ]);
});

test("a schema's default is no edit, however often an unsaved change is made again", async () => {
  const prefs = z.object({ a: z.number(), b: z.number() }).default({ a: 0, b: 0 });
  const tables = { users: table(z.looseObject({ id: z.number(), prefs })) };
  const plain = await openTab({ initial: { users: [{ id: 1 }] } });
  const [mine, theirs] = [await openTab({ tables }), await openTab({ tables })];
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  plain.users.update(1, { name: 'Ada' });
  await plain.saving.flush();
  const makeRoom = fillDisk();
  mine.users.update(1, (user) => void user.prefs.a++);
  await expect(mine.saving.flush()).rejects.toThrow(/out of space/);
  makeRoom();
  theirs.users.update(1, (user) => void user.prefs.b++);
  await settle(theirs, mine);
  expect(mine.all()).toEqual([{ id: 1, name: 'Ada', prefs: { a: 1, b: 1 } }]);
});

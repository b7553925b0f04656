import { createState, table } from 'keyfold';
import { createLoader } from 'keyfold/cache';
import { ingest } from 'keyfold/ingest';
import { createOutbox } from 'keyfold/outbox';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { replicas } from '../testing/replicas';

/** Loads the server's rows one by one into room for one, so that all but the last are evicted. */
async function loadAll(store, name, server, options = {}) {
  const load = async (ids) => structuredClone(server.filter(({ id }) => ids.includes(id)));
  const loader = createLoader(store, name, { load, maxSize: 1, ...options });
  for (const { id } of server) await loader.get(id);
  return loader;
}

describe.each(['tabs', 'devices'])('evicted entities, among %s', (kind) => {
  async function start(reference = {}) {
    const tables = {
      lists: table(),
      tasks: table()
        .unique('title')
        .index('list', { references: 'lists', ...reference }),
    };
    const { open } = replicas(kind);
    const app = await open(tables);
    /** All that a newcomer finds in a table, by id. */
    async function kept(name = 'tasks') {
      const other = await open(tables);
      expect(other.held()).toEqual([]);
      return [...other[name]].sort((a, b) => (a.id < b.id ? -1 : 1));
    }
    return { ...app, tables, kept };
  }

  const task = (id, fields = {}) => ({ id, list: 'home', title: `Task ${id}`, version: 5, ...fields });

  async function withTasks(reference = {}, options = {}) {
    const app = await start(reference);
    app.lists.addMany([{ id: 'home' }, { id: 'work' }]);
    const server = [task(1), task(2), task(3)];
    const loader = await loadAll(app.store, 'tasks', server, options);
    expect(app.tasks.ids()).toEqual([3]);
    return { ...app, server, loader };
  }

  test.each([
    ['setAll', ({ tasks }) => tasks.setAll([task(9)]), [task(9)]],
    ['a cascade', ({ lists }) => lists.remove('home'), []],
    ['restore', ({ store, tables }) => store.restore(createState(tables)), []],
    [
      'a patch',
      ({ store }) => store.applyPatches([{ op: 'remove', path: ['tasks', 1] }]),
      [task(2), task(3)],
    ],
    [
      'a confirmed removal',
      ({ store }) => store.optimistic((tx) => tx.tasks.remove(1)).confirm(),
      [task(2), task(3)],
    ],
    [
      'replacing the holder of a key',
      ({ tasks }) => tasks.add(task(4, { title: 'Task 1' }), { onConflict: 'replace' }),
      [task(2), task(3), task(4, { title: 'Task 1' })],
    ],
    [
      'a complete list',
      ({ store }) =>
        ingest(store.tables, 'lists', { id: 'home', tasks: [{ id: 2 }] }, { complete: ['tasks'] }),
      [task(2)],
    ],
    [
      'a list of bare ids',
      ({ store }) => ingest(store.tables, 'lists', { id: 'work', tasks: [1] }),
      [task(1, { list: 'work' }), task(2), task(3)],
    ],
    [
      'a stale payload',
      ({ store }) =>
        ingest(
          store.tables,
          'tasks',
          { id: 1, title: 'Old', note: 'New', version: 2 },
          { tables: { tasks: { version: 'version' } } },
        ),
      [task(1, { note: 'New' }), task(2), task(3)],
    ],
    [
      'an upsert after a removal',
      ({ store }) =>
        store.transact((tx) => {
          tx.tasks.remove(1);
          tx.tasks.upsert({ id: 1, list: 'work' });
        }),
      [{ id: 1, list: 'work' }, task(2), task(3)],
    ],
  ])('%s reaches them, and can be undone and redone', async (_, write, expected) => {
    const app = await withTasks({ onDelete: 'cascade' });
    write(app);
    expect(await app.kept()).toEqual(expected);
    app.history.undo();
    expect(await app.kept()).toEqual(app.server);
    app.history.redo();
    expect(await app.kept()).toEqual(expected);
  });

  test('a write that gives way to an id or a key gives way to theirs', async () => {
    const { tasks, kept, server } = await withTasks();
    expect(tasks.getOrAdd({ id: 1 })).toEqual(task(1));
    expect(tasks.add({ id: 4, title: 'Task 2' }, { onConflict: 'ignore' })).toBeUndefined();
    expect(await kept()).toEqual(server);
  });

  test('a summary merges into one, even if the table is empty', async () => {
    const { store, tasks, kept } = await withTasks();
    tasks.remove(3);
    ingest(store.tables, 'tasks', [{ id: 1, done: true }]);
    expect(await kept()).toEqual([task(1, { done: true }), task(2)]);
  });

  test('a removal that fails or is rolled back leaves them', async () => {
    const { store, kept, server } = await withTasks();
    store.optimistic((tx) => tx.tasks.clear()).rollback();
    store.transact((tx) => {
      const fail = () => [tx.tasks.clear(), tx.tasks.upsert({ id: 1 }), tx.tasks.update(99, {})];
      expect(() => store.transact(fail)).toThrow('99');
      tx.tasks.upsert({ id: 1 });
    });
    expect(await kept()).toEqual(server);
  });

  test('a mutation tells the server of an edit or a removal, and not of an add', async () => {
    const { store, kept } = await withTasks();
    const sent = [];
    const outbox = createOutbox(store, { send: async ({ changes }) => void sent.push(...changes) });
    outbox.transact((tx) => tx.tasks.remove(1));
    outbox.transact((tx) => tx.tasks.upsert({ id: 2, done: true }));
    await outbox.flush();
    expect(sent.map(({ before, after }) => [before, after])).toEqual([
      [task(1), undefined],
      [task(2), task(2, { done: true })],
    ]);
    expect(await kept()).toEqual([task(2, { done: true }), task(3)]);
  });

  test('their loose referrers cascade and follow a new id', async () => {
    const { store, lists, tasks, kept } = await start({ loose: true, onDelete: 'cascade' });
    tasks.addMany([task(1), task(2, { list: 'work' }), task(3, { list: 'unloaded' })]);
    await loadAll(store, 'lists', [{ id: 'home' }, { id: 'work' }, { id: 'play' }]);
    lists.removeMany(['home', 'unloaded']);
    lists.rekey('work', 'job');
    expect(await kept()).toEqual([task(2, { list: 'job' }), task(3, { list: 'unloaded' })]);
  });

  test('a write or an undo may refer to one', async () => {
    const { store, lists, tasks, history } = await start();
    const loader = await loadAll(store, 'lists', [{ id: 'home' }, { id: 'work' }]);
    tasks.add(task(1));
    tasks.remove(1);
    await loader.refresh('work');
    expect(lists.ids()).toEqual(['work']);
    history.undo();
    expect([tasks.ids(), lists.has('home')]).toEqual([[1], true]);
  });

  test("a loader's merge keeps a detail, and an edit stays an edit", async () => {
    const { tasks, server, loader } = await withTasks({}, { merge: true });
    server[0] = { id: 1, done: true };
    expect(await loader.get(1)).toEqual(task(1, { done: true }));
    tasks.update(1, { title: 'Mine' });
    await loader.refresh(1);
    server[0] = task(1);
    expect(await loader.refresh(1)).toEqual(task(1, { done: true, title: 'Mine' }));
  });

  test("a loader's merge comes before the schema", async () => {
    const schema = z.object({ id: z.number(), name: z.string(), likes: z.number().default(0) });
    const { store } = await replicas(kind).open({ users: table(schema) });
    const server: object[] = [{ id: 1, name: 'Ada', likes: 7 }];
    const merge = (stored, loaded) => ({ ...stored, name: loaded.name.toUpperCase() });
    const loader = await loadAll(store, 'users', server, { merge });
    server[0] = { id: 1, name: 'Lin' };
    expect(await loader.refresh(1)).toEqual({ id: 1, name: 'LIN', likes: 7 });
  });
});

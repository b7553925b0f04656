import { createStore, table } from 'keyfold';
import { createLoader } from 'keyfold/cache';
import { createHistory } from 'keyfold/history';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { ledgerOf } from './index.js';
import { bindMemorySource } from './testing/memory-source.js';

afterEach(() => vi.useRealTimers());

function setUp(initial, onDelete = 'cascade') {
  const store = createStore({
    lists: table(),
    tasks: table().unique('slug').index('list', { references: 'lists', onDelete }),
    tags: table().id(['task', 'name']).index('task', { references: 'tasks', onDelete: 'cascade' }),
  });
  const source = bindMemorySource(store, initial);
  const evict = (name, id) => store.transact((tx) => tx[name].remove(id), { origin: 'cache' });
  return { store, evict, history: createHistory(store), ...store.tables, ...source };
}

/** Task 1 is in the store, 2 is held for its slug, and 3 is evicted. */
function withAside(onDelete) {
  const tasks = [
    { id: 1, slug: 'a' },
    { id: 2, slug: 'a', list: 'l' },
    { id: 3, slug: 'c', list: 'l' },
  ];
  const world = setUp({ lists: [{ id: 'l' }], tasks }, onDelete);
  world.evict('tasks', 3);
  return { ...world, original: tasks };
}

const byId = (entities) => entities.toSorted((a, b) => a.id - b.id);

describe('a write reaches held and evicted entities, and so does its undo', () => {
  const [one, two, three] = withAside().original;
  test.each([
    ['remove', 'cascade', ({ tasks }) => tasks.removeMany([2, 3]), [one]],
    ['clear', 'cascade', ({ tasks }) => tasks.clear(), []],
    ['setAll', 'cascade', ({ tasks }) => tasks.setAll([one]), [one]],
    ['a cascade', 'cascade', ({ lists }) => lists.remove('l'), [one]],
    [
      'an unset',
      'unset',
      ({ lists }) => lists.clear(),
      [one, { ...two, list: null }, { ...three, list: null }],
    ],
    [
      'a rekey of their target',
      'restrict',
      ({ lists }) => lists.rekey('l', 'm'),
      [one, { ...two, list: 'm' }, { ...three, list: 'm' }],
    ],
    ['a rekey of one held', 'cascade', ({ tasks }) => tasks.rekey(2, 5), [one, three, { ...two, id: 5 }]],
    ['a rekey of one evicted', 'cascade', ({ tasks }) => tasks.rekey(3, 5), [one, two, { ...three, id: 5 }]],
    [
      'an upsert',
      'cascade',
      ({ tasks }) => tasks.upsert({ id: 3, done: true }),
      [one, two, { ...three, done: true }],
    ],
    [
      'a write under a held id',
      'cascade',
      ({ tasks }) => tasks.add({ id: 2, slug: 'b' }),
      [one, { id: 2, slug: 'b' }, three],
    ],
    [
      'a removal of what was added over them',
      'cascade',
      ({ store }) => store.transact((tx) => void [tx.tasks.add({ id: 2 }), tx.tasks.remove(2)]),
      [one, three],
    ],
  ])('%s', (_, onDelete, write, expected) => {
    const world = withAside(onDelete);
    const { values, history, held, tasks, original } = world;
    write(world);
    for (let round = 0; round < 2; round++) {
      expect(byId(values('tasks'))).toEqual(expected);
      expect(held().filter((text) => !text.endsWith('duplicate-key'))).toEqual([]);
      history.undo();
      expect([byId(values('tasks')), held(), tasks.ids()]).toEqual([
        original,
        ['tasks 2 duplicate-key'],
        [1],
      ]);
      history.redo();
    }
  });

  test('an evicted referrer restricts, and a held one does not', () => {
    const { lists, tasks, values, held } = withAside('restrict');
    expect(() => lists.remove('l')).toThrow(expect.objectContaining({ code: 'broken-reference', ids: [3] }));
    expect(values('lists')).toHaveLength(1);
    tasks.remove(3);
    lists.remove('l');
    expect(held()).toEqual(['tasks 2 broken-reference']);
  });

  test('a rekey renames an evicted referrer whose id holds the reference', () => {
    const store = createStore({
      tasks: table(),
      tags: table().id(['task', 'name']).index('task', { references: 'tasks' }),
    });
    const ledger = ledgerOf(store);
    ledger.books.isKeeping = true;
    store.tables.tasks.add({ id: 1 });
    store.tables.tags.add({ task: 1, name: 'bug' });
    store.transact((tx) => tx.tags.clear(), { origin: 'cache' });
    store.transact((tx) => void [tx.tasks.rekey(1, 2), tx.tasks.rekey(2, 3)]);
    expect(ledger.entries('tags')).toEqual([{ id: [3, 'bug'], value: { task: 3, name: 'bug' } }]);
  });

  test('a transaction that fails reaches nothing', () => {
    const { store, values, original } = withAside();
    const fail = (tx) => void [tx.tasks.clear(), tx.tasks.update(9, {})];
    expect(() => store.transact(fail)).toThrow();
    store.transact(() => expect(() => store.transact(fail)).toThrow());
    expect(values('tasks')).toEqual(original);
  });

  test('an edit is undone though its entity has been evicted since', () => {
    const { tasks, evict, history, values } = setUp({ tasks: [{ id: 1, n: 0 }] });
    tasks.update(1, { n: 1 });
    evict('tasks', 1);
    history.undo();
    expect([values('tasks'), tasks.size]).toEqual([[{ id: 1, n: 0 }], 0]);
  });
});

test('a write under a held id, and its undo, are each an add', () => {
  const { tasks, history, events } = withAside();
  tasks.add({ id: 2, slug: 'b' });
  history.undo();
  expect(events.flatMap(({ changes }) => changes.map(({ before, after }) => [before, after.slug]))).toEqual([
    [undefined, 'b'],
    [undefined, 'a'],
  ]);
});

test('two sources get each other’s changes, and neither takes a verdict for one', () => {
  const { store, tasks, receive, values, held } = setUp({});
  const rows = bindMemorySource(store, {}, 'reload');
  receive([1, 2].map((id) => ['tasks', id, { id, slug: 'a' }]));
  expect([byId(rows.values('tasks')), rows.held()]).toEqual([values('tasks'), held()]);
  tasks.update(1, { slug: 'b' });
  expect(tasks.ids()).toEqual([1, 2]);
  expect(rows.events.at(-1)).toMatchObject({
    kind: 'verdict',
    changes: [{ before: { id: 2 }, moved: true }],
  });
});

test('discarding a conflict makes no error for the others, and tells the source once', () => {
  const { link, counts } = setUp({ tasks: Array.from({ length: 200 }, (_, id) => ({ id, list: 'gone' })) });
  const before = link.conflicts;
  const stack = vi.spyOn(JSON, 'stringify');
  counts.notified = 0;
  link.discard(before[0]);
  expect([stack.mock.calls.length, counts.notified]).toEqual([0, 1]);
  expect(link.conflicts.every((conflict, at) => conflict === before[at + 1])).toBe(true);
  stack.mockRestore();
});

describe.each([false, true])('fields that the schema does not know (copy: %s)', (copy) => {
  const Step = z.object({ id: z.number(), text: z.string() });
  const Task = z.object({
    id: z.number(),
    slug: z.string(),
    steps: z.array(Step),
    tone: z.string().default('plain'),
  });
  const raw = { id: 1, slug: 'a', steps: [{ id: 1, text: '', due: 5 }], notes: 'new' };

  function oldCode(tasks = [raw]) {
    const store = createStore({ tasks: table(Task).unique('slug') }, { copy });
    return { store, ...store.tables, ...bindMemorySource(store, { tasks }), history: createHistory(store) };
  }

  test.each([
    ['an edit', ({ tasks }) => tasks.update(1, { slug: 'b' })],
    ['a set', ({ tasks }) => tasks.set({ id: 1, slug: 'b', steps: [{ id: 1, text: 'x' }] })],
    ['an edit of a list', ({ tasks }) => tasks.update(1, ({ steps }) => steps.unshift({ id: 2, text: '' }))],
    ['a rekey', ({ tasks }) => tasks.rekey(1, 2)],
    ['a removal that is undone', ({ tasks, history }) => [tasks.remove(1), history.undo()]],
    [
      'a removal that is restored',
      ({ store, tasks }) => {
        const before = store.getState();
        tasks.clear();
        store.restore(before);
      },
    ],
    [
      'a rekey that is undone after another’s edit',
      ({ tasks, history, receive, values }) => {
        tasks.rekey(1, 2);
        receive([['tasks', 2, { ...values('tasks')[0], slug: 'z' }]]);
        history.undo();
      },
    ],
  ])('outlive %s', (_, write) => {
    const world = oldCode();
    write(world);
    const [kept] = world.values('tasks');
    expect([kept.notes, kept.steps.at(-1).due]).toEqual(['new', 5]);
    expect(world.tasks.at(0)).not.toHaveProperty('notes');
  });

  test('follow a change that touches them alone', () => {
    const { tasks, receive, values } = oldCode();
    receive([['tasks', 1, { ...raw, notes: 'newer' }]]);
    tasks.update(1, { slug: 'b' });
    expect(values('tasks')[0].notes).toBe('newer');
  });

  test.each([
    ['a key', { ...raw, id: 2 }],
    ['its schema', { ...raw, id: 2, slug: 7 }],
  ])('outlive the settling of an entity held for %s', (_, second) => {
    const { tasks, values, link } = oldCode([raw, second]);
    tasks.add({ ...link.conflicts[0].entity, slug: 'b' });
    expect(values('tasks')[1]).toMatchObject({ slug: 'b', notes: 'new' });
  });

  test('do not pass to a new entity under the same id', () => {
    const { tasks, values } = oldCode();
    tasks.remove(1);
    tasks.add({ id: 1, slug: 'b', steps: [] });
    expect(values('tasks')[0]).not.toHaveProperty('notes');
  });
});

test('a field that the schema reads and strips is dropped once it would undo an edit', () => {
  const renamed = ({ old, ...user }) => (old ? { ...user, name: old } : user);
  const store = createStore({
    users: table(z.preprocess(renamed, z.object({ id: z.number(), name: z.string() }))),
  });
  const { reload } = bindMemorySource(store, { users: [{ id: 1, old: 'Ada' }] });
  store.tables.users.update(1, { name: 'Lin' });
  reload();
  expect(store.tables.users.get(1).name).toBe('Lin');
});

describe('a copy of the server’s entity', () => {
  function withServer(options) {
    const world = setUp({});
    const server = new Map([1, 2, 3].map((id) => [id, { id, slug: `s${id}`, n: 0 }]));
    const load = vi.fn(async (ids) => ids.map((id) => server.get(id)));
    const loaderOf = (store) => createLoader(store, 'tasks', { load, ...options });
    return { ...world, server, load, loaderOf, loader: loaderOf(world.store) };
  }

  test.each(['before', 'after'])(
    'keeps its age for a loader made %s the next visit’s rows load',
    async (when) => {
      vi.useFakeTimers();
      const { loader, loaderOf, load, entries } = withServer({ ttl: 1_000 });
      await loader.get(1);
      vi.advanceTimersByTime(600);
      const next = setUp({});
      const early = when === 'before' && loaderOf(next.store);
      next.receive(entries('tasks').map(({ id, value, copy }) => ['tasks', id, value, undefined, copy]));
      const later = early || loaderOf(next.store);
      await later.get(1);
      expect(load).toHaveBeenCalledTimes(1);
      vi.advanceTimersByTime(600);
      await later.get(1);
      expect(load).toHaveBeenCalledTimes(2);
    },
  );

  test.each([Infinity, 1])('goes for good when the server has it no more (maxSize %d)', async (maxSize) => {
    const { loader, server, values } = withServer({ maxSize });
    for (const id of [1, 2]) await loader.get(id);
    server.delete(1);
    expect(await loader.refresh(1)).toBeUndefined();
    expect(values('tasks').map(({ id }) => id)).toEqual([2]);
  });

  test.each([Infinity, 1])(
    'gives up a key that the server has given to another (maxSize %d)',
    async (maxSize) => {
      const { loader, server, values, held } = withServer({ maxSize });
      for (const id of [1, 2]) await loader.get(id);
      server.set(3, { id: 3, slug: 's1' });
      expect(await loader.get(3)).toEqual({ id: 3, slug: 's1' });
      expect([values('tasks').map(({ id }) => id), held()]).toEqual([[2, 3], []]);
    },
  );

  test('keeps an edit through eviction and a new answer, which reaches the other fields', async () => {
    const { loader, server, tasks } = withServer({ maxSize: 1 });
    await loader.get(1);
    tasks.update(1, { slug: 'mine', note: 'mine' });
    await loader.get(2);
    server.set(1, { id: 1, slug: 's1', n: 1 });
    expect(await loader.get(1)).toEqual({ id: 1, slug: 'mine', note: 'mine', n: 1 });
  });

  test('takes a confirmed write for the server’s word', async () => {
    const { loader, store } = withServer();
    await loader.get(1);
    store.optimistic((tx) => tx.tasks.update(1, { n: 1 })).confirm();
    expect((await loader.refresh(1)).n).toBe(0);
  });

  test.each([
    ['changes nothing yet', (tx) => tx.tasks.update(1, { n: 0 })],
    ['only reads it', (tx) => tx.lists.add({ id: tx.tasks.get(1).slug })],
    ['removes it', (tx) => tx.tasks.remove(1)],
  ])('is spared for a pending write that %s', async (_, write) => {
    const { loader, store } = withServer({ maxSize: 1 });
    await loader.get(1);
    const pending = store.optimistic(write);
    await loader.get(2);
    expect(store.getConfirmedState().tasks.has(1)).toBe(true);
    pending.rollback();
    await loader.get(3);
    expect(store.getConfirmedState().tasks.ids()).toEqual([3]);
  });

  test('is not brought back by an answer that was on its way when it was removed, though evicted', async () => {
    const { loader, tasks, values } = withServer({ maxSize: 1 });
    for (const id of [1, 2]) await loader.get(id);
    const reading = loader.get(1);
    tasks.remove(1);
    expect([await reading, values('tasks').length]).toEqual([undefined, 1]);
  });

  test('on its way at a reset reaches nobody, and the next user’s request is its own', async () => {
    const { loader, store, load, tasks } = withServer();
    const answers = [];
    load.mockImplementation(() => new Promise((resolve) => answers.push(resolve)));
    const old = loader.get(1);
    await vi.waitFor(() => expect(answers).toHaveLength(1));
    store.reset();
    const next = loader.get(1);
    answers[0]([{ id: 1, slug: 'private' }]);
    expect([await old, tasks.size]).toEqual([undefined, 0]);
    answers[1]([{ id: 1, slug: 'public' }]);
    expect((await next).slug).toBe('public');
  });
});

test('a reset drops what is set aside, and every undo step', () => {
  const { store, tasks, history, held, events } = withAside();
  tasks.update(1, { n: 1 });
  store.reset();
  expect([held(), history.canUndo, ledgerOf(store).entries('tasks'), events.at(-1).kind]).toEqual([
    [],
    false,
    [],
    'reset',
  ]);
  tasks.add({ id: 9, slug: 'c' });
  expect([tasks.ids(), history.canUndo]).toEqual([[9], true]);
});

test('the changes since a bookmark have removals but no evictions, and start afresh at a reset', () => {
  const { store, link, tasks, evict } = withAside();
  const ledger = ledgerOf(store);
  const bookmark = link.detach();
  evict('tasks', 1);
  tasks.remove(3);
  expect(ledger.changesSince(bookmark)).toMatchObject([{ id: 3, after: undefined }]);
  store.reset({ lists: [{ id: 'new' }] });
  expect([ledger.isCurrent(bookmark), ledger.changesSince(bookmark)]).toEqual([false, []]);
});

test('undoing an add leaves alone another’s entity under the same id', () => {
  const { tasks, history, receive } = setUp({});
  tasks.add({ id: 1, slug: 'mine' });
  receive([['tasks', 1, undefined]]);
  receive([['tasks', 1, { id: 1, slug: 'theirs' }]]);
  receive([['tasks', 1, { id: 1, slug: 'theirs', n: 1 }]]);
  expect(history.undo).toThrow(expect.objectContaining({ code: 'not-found' }));
  expect(tasks.get(1).slug).toBe('theirs');
});

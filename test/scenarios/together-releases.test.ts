import { table } from 'keyfold';
import { createHistory } from 'keyfold/history';
import { ingest } from 'keyfold/ingest';
import { createOutbox } from 'keyfold/outbox';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { replicas } from '../testing/replicas';

const Older = z.object({
  id: z.string(),
  title: z.string(),
  place: z.object({ x: z.number() }).optional(),
  steps: z.array(z.object({ id: z.number() })).optional(),
});
const task = { id: 'a', title: 'Pack', note: 'New', place: { x: 1, z: 2 }, steps: [{ id: 1, done: true }] };

function inverseOf(store, write) {
  const patches = [];
  const stop = store.subscribe((commit) => patches.push(...commit.inversePatches));
  write();
  stop();
  return patches;
}

describe.each(['tabs', 'devices'])('an older release, among %s', (kind) => {
  async function start(copy = false) {
    const { open, sync, errors } = replicas(kind);
    const newer = await open({ tasks: table() });
    newer.tasks.add(task);
    return { ...(await open({ tasks: table(Older) }, { copy })), newer, sync, errors };
  }

  test('gives each entity its own unknown fields back when it undoes a shift of ids', async () => {
    const { store, history, newer, sync } = await start();
    const other = newer.tasks.add({ id: 'b', title: 'Go', note: 'Other' });
    await sync();
    store.transact((tx) => {
      tx.tasks.rekey('b', 'c');
      tx.tasks.rekey('a', 'b');
    });
    await sync();
    history.undo();
    await sync();
    expect(newer.tasks.toArray()).toEqual([task, other]);
  });

  const writes = {
    'setAll of copies': ({ tasks }) => tasks.setAll(structuredClone(tasks.toArray())),
    ingest: ({ store }) => ingest(store.tables, 'tasks', { id: 'a', place: { x: 1 } }),
    async restore({ store, tasks, sync }) {
      const before = store.getState();
      tasks.clear();
      await sync();
      store.restore(before);
    },
    async 'inverse patches of a removal'({ store, tasks, sync }) {
      const patches = inverseOf(store, () => tasks.remove('a'));
      await sync();
      store.applyPatches(patches);
    },
    'inverse patches of a rekey': ({ store, tasks }) =>
      store.applyPatches(inverseOf(store, () => tasks.rekey('a', 'b'))),
    async 'undoing the removal of nested objects'({ tasks, history, sync }) {
      tasks.set({ id: 'a', title: 'Pack', steps: [] });
      await sync();
      history.undo();
    },
    async 'undoing a mutation'({ store }) {
      const outbox = createOutbox(store, { send: async () => {} });
      const history = createHistory(store, { through: outbox });
      await outbox.transact((tx) => tx.tasks.remove('a')).settled;
      history.undo();
      await outbox.flush();
    },
    async 'mutations that rekey'({ store }) {
      const outbox = createOutbox(store, { send: async () => {} });
      outbox.transact((tx) => tx.tasks.rekey('a', 'b'));
      await outbox.transact((tx) => tx.tasks.rekey('b', 'a')).settled;
    },
  };

  describe.each([false, true])('with copy: %s', (copy) => {
    test.each(Object.keys(writes))('keeps unknown fields through %s', async (name) => {
      const app = await start(copy);
      await writes[name](app);
      await app.sync();
      expect([app.newer.tasks.toArray(), app.errors]).toEqual([[task], []]);
    });
  });

  describe.each([
    ['ids', z.object({ id: z.number() }), (id) => ({ id })],
    ['no ids', z.object({ text: z.string() }), (id) => ({ text: `Step ${id}` })],
  ])('in a list whose elements have %s', (_, Step, known) => {
    const steps = [1, 2, 3, 4].map((id) => ({ ...known(id), owner: `User ${id}` }));
    const whole = { ...task, steps };

    test.each([
      ['removing the first', (draft) => void draft.steps.shift()],
      ['removing two that are apart', (draft) => void (draft.steps = [known(2), known(4)])],
      ['inserting one', (draft) => void draft.steps.unshift(known(5))],
      ['pushing one out', (draft) => void (draft.steps = [5, 1, 2, 3].map(known))],
      ['reversing', (draft) => void draft.steps.reverse()],
      ['deleting the list and an object', (draft) => void (delete draft.steps, delete draft.place)],
    ])('keeps unknown fields through the inverse patches of %s', async (_, edit) => {
      const { open, sync } = replicas(kind);
      const newer = await open({ tasks: table() });
      newer.tasks.add(whole);
      const { store, tasks } = await open({
        tasks: table(Older.extend({ steps: z.array(Step).optional() })),
      });
      const patches = inverseOf(store, () => tasks.update('a', edit));
      await sync();
      newer.tasks.update('a', { note: 'Later' });
      await sync();
      store.applyPatches(structuredClone(patches));
      await sync();
      expect(newer.tasks.toArray()).toEqual([{ ...whole, note: 'Later' }]);
    });
  });

  test("keeps an element's unknown fields while its entity is removed and brought back", async () => {
    const { store, tasks, newer, sync } = await start();
    newer.tasks.set({ id: 'a', title: 'Pack', steps: task.steps });
    await sync();
    const writes = [() => tasks.update('a', { steps: [] }), () => tasks.remove('a')];
    for (const patches of writes.map((write) => inverseOf(store, write)).reverse()) {
      await sync();
      store.applyPatches(patches);
    }
    await sync();
    expect(newer.tasks.get('a').steps).toEqual(task.steps);
  });

  test("gives a removed element's unknown fields to no element of another entity", async () => {
    const { tasks, newer, sync } = await start();
    tasks.update('a', { steps: [] });
    tasks.remove('a');
    tasks.add({ id: 'a', title: 'Other' });
    tasks.update('a', { steps: [{ id: 1 }] });
    await sync();
    expect(newer.tasks.get('a').steps).toEqual([{ id: 1 }]);
  });

  test('gives none to another entity under the same id', async () => {
    const { tasks, newer, sync } = await start();
    tasks.remove('a');
    tasks.add({ id: 'a', title: 'Other' });
    await sync();
    expect(newer.tasks.toArray()).toEqual([{ id: 'a', title: 'Other' }]);
  });

  test('does not bring back one that the newer release deleted', async () => {
    const { tasks, newer, sync } = await start();
    tasks.update('a', { title: 'First' });
    newer.tasks.update('a', { place: { x: 1 } });
    await sync();
    tasks.update('a', { title: 'Second' });
    await sync();
    expect(newer.tasks.get('a').place).toEqual({ x: 1 });
  });

  test('starts a new life under the id that a rekey frees in the same transaction', async () => {
    const { store, newer, sync } = await start();
    store.transact((tx) => {
      tx.tasks.rekey('a', 'b');
      tx.tasks.add({ id: 'a', title: 'Other' });
    });
    newer.tasks.update('a', { note: 'For the first' });
    await sync();
    expect(newer.tasks.toArray()).toEqual([
      { ...task, id: 'b' },
      { id: 'a', title: 'Other' },
    ]);
  });
});

test.each(['tabs', 'devices'])(
  'among %s, an entity gets no unknown field from one that had its id and looked the same',
  async (kind) => {
    const { open, sync } = replicas(kind);
    const schema = z.object({ id: z.number(), owner: z.object({ name: z.string() }).nullable() });
    const [newer, older] = [await open({ notes: table() }), await open({ notes: table(schema) })];
    newer.notes.add({ id: 1, owner: { name: 'Sam', phone: '555' } });
    await sync();
    older.notes.update(1, { owner: null });
    await sync();
    newer.notes.remove(1);
    newer.notes.add({ id: 1, owner: null });
    await sync();
    older.notes.update(1, { owner: { name: 'Sam' } });
    await sync();
    expect(newer.notes.get(1).owner).toEqual({ name: 'Sam' });
  },
);

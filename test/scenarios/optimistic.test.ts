import { createServer } from 'node:http';
import { createStore, table } from 'keyfold';
import { expect, onTestFinished, test, vi } from 'vitest';
import { refused } from '../testing/errors.js';

function setUp(entities) {
  const onError = vi.fn();
  const store = createStore({ items: table().unique('sku') }, { initial: { items: entities }, onError });
  const commits = [];
  store.subscribe((commit) => commits.push(commit));
  return { store, items: store.tables.items, commits, onError };
}

test('rolling back the first of two pending edits keeps the second', () => {
  const { store, items } = setUp([{ id: 1, x: 0, y: 0 }]);
  const first = store.optimistic((tx) => tx.items.update(1, { x: 1 }));
  store.optimistic((tx) => tx.items.update(1, { y: 1 }));
  first.rollback();
  expect(items.get(1)).toEqual({ id: 1, x: 0, y: 1 });
  expect(store.getConfirmedState().items.get(1)).toEqual({ id: 1, x: 0, y: 0 });
});

test('server data arrives beneath a pending edit, and stays after its rollback', () => {
  const { store, items } = setUp([{ id: 1, label: 'old', stock: 1 }]);
  const pending = store.optimistic((tx) => tx.items.update(1, { label: 'new' }));
  items.set({ id: 1, label: 'old', stock: 9 });
  expect(items.get(1)).toEqual({ id: 1, label: 'new', stock: 9 });
  pending.rollback();
  expect(items.get(1)).toEqual({ id: 1, label: 'old', stock: 9 });
});

test("a temporary id gives way to the server's in one commit, with no clash", () => {
  const { store, items, commits } = setUp([]);
  const pending = store.optimistic((tx) => tx.items.add({ id: 'temp', sku: 'a' }));
  expect(refused('not-found', () => items.update('temp', { n: 1 })).message).toMatch(/pending/);
  pending.confirm((tx) => tx.items.add({ id: 7, sku: 'a' }));
  expect(items.toArray()).toEqual([{ id: 7, sku: 'a' }]);
  expect(commits).toHaveLength(2);
});

test('a pending write that no longer fits is dropped and reported, and its answer still lands', () => {
  const { store, items, onError } = setUp([]);
  const pending = store.optimistic((tx) => tx.items.add({ id: 'temp', sku: 'a' }));
  items.add({ id: 7, sku: 'a' });
  expect(items.ids()).toEqual([7]);
  expect(onError.mock.calls).toMatchObject([[{ code: 'duplicate-key' }]]);
  pending.confirm((tx) => tx.items.set({ id: 7, sku: 'a', saved: true }));
  expect(items.get(7).saved).toBe(true);
});

/** A server that holds each edit until the test lets it through or fails it. */
async function slowServer(item) {
  const held = new Map();
  const server = createServer((request, response) => {
    const changes = Object.fromEntries(new URL(request.url, 'http://127.0.0.1').searchParams);
    held.set(Object.keys(changes)[0], (status) => {
      if (status === 200) item = { ...item, ...changes, revision: item.revision + 1 };
      response.writeHead(status).end(JSON.stringify(item));
    });
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    item: () => item,
    answer: (field, status) => vi.waitFor(() => held.get(field)(status), { timeout: 30_000 }),
  };
}

test('overlapping edits end as the server has them, though it answers late, out of order or with a failure', async () => {
  const start = { id: 1, a: '', b: '', c: '', revision: 0 };
  const server = await slowServer(start);
  const { store, items, onError } = setUp([start]);

  async function save(changes) {
    const pending = store.optimistic((tx) => tx.items.update(1, changes));
    const response = await fetch(`${server.url}?${new URLSearchParams(changes)}`, { method: 'PATCH' });
    const saved = await response.json();
    if (response.ok) pending.confirm((tx) => tx.items.set(saved));
    else pending.rollback();
  }

  const saves = { a: save({ a: 'A' }), b: save({ b: 'B' }), c: save({ c: 'C' }) };
  const settle = (field, status) => server.answer(field, status).then(() => saves[field]);
  expect(items.get(1)).toEqual({ id: 1, a: 'A', b: 'B', c: 'C', revision: 0 });
  await settle('c', 200);
  expect(items.get(1)).toEqual({ id: 1, a: 'A', b: 'B', c: 'C', revision: 1 });
  await settle('a', 503);
  expect(items.get(1)).toEqual({ id: 1, a: '', b: 'B', c: 'C', revision: 1 });
  await settle('b', 200);
  expect(items.get(1)).toEqual(server.item());
  expect(store.getState()).toBe(store.getConfirmedState());
  expect(onError).not.toHaveBeenCalled();
});

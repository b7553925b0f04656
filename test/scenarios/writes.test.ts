import { createStore, table } from 'keyfold';
import { createHistory } from 'keyfold/history';
import { expect, test, vi } from 'vitest';
import { refused } from '../testing/errors.js';

function setUp(definition, entities = []) {
  const store = createStore({ items: definition }, { initial: { items: entities } });
  const commits = [];
  store.subscribe((commit) => commits.push(commit));
  return { store, items: store.tables.items, commits };
}

test('a list agrees by position and by id as it is overwritten, reordered and used as a queue', () => {
  const { items } = setUp(table(), [{ id: 'a' }, { id: 'b' }, { id: 'c' }]);
  items.set({ id: 'b', done: true });
  expect([items.indexOf('b'), items.at(1)]).toEqual([1, { id: 'b', done: true }]);
  items.move('a', 2);
  items.add({ id: 'd' }, { at: 1 });
  const queue = [];
  while (items.size > 0) queue.push(items.remove(items.at(0).id).id);
  expect(queue).toEqual(['b', 'd', 'c', 'a']);
});

test('replacing a list wholesale keeps the identity of unchanged entities', () => {
  const { items, commits } = setUp(table().index('n'), [
    { id: 1, n: 1 },
    { id: 2, n: 1 },
    { id: 3, n: 1 },
  ]);
  const kept = items.get(2);
  items.setAll([
    { id: 4, n: 1 },
    { id: 2, n: 1 },
    { id: 1, n: 2 },
  ]);
  expect(items.get(2)).toBe(kept);
  expect([items.by.n.get(1).ids(), items.by.n.get(2).ids()]).toEqual([[4, 2], [1]]);
  expect(commits).toHaveLength(1);
});

test('counters start, add up and merge', () => {
  const { items } = setUp(table().index('count'));
  const sum = (stored, more) => ({ ...stored, count: stored.count + more.count });
  for (const [id, count] of [
    ['k1', 1],
    ['k3', 4],
    ['k1', 1],
  ])
    items.upsert({ id, count }, sum);
  items.upsertMany([{ id: 'k3', count: 1 }], sum);
  expect(items.toArray()).toEqual([
    { id: 'k1', count: 2 },
    { id: 'k3', count: 5 },
  ]);
  expect(items.by.count.get(5).size).toBe(1);
});

test('put-if-absent, compare-and-set and compare-and-remove are atomic and give the previous value', () => {
  const { store, items, commits } = setUp(table());
  const ifStill = (expected, write) =>
    store.transact((tx) => (tx.items.get('k')?.value === expected ? write(tx.items) : undefined));
  expect(items.getOrAdd({ id: 'k', value: 1 }).value).toBe(1);
  expect(items.getOrAdd({ id: 'k', value: 2 }).value).toBe(1);
  expect(ifStill(2, (tx) => tx.set({ id: 'k', value: 3 }))).toBeUndefined();
  expect(ifStill(1, (tx) => tx.set({ id: 'k', value: 3 })).value).toBe(1);
  expect(ifStill(1, (tx) => tx.remove('k'))).toBeUndefined();
  expect(ifStill(3, (tx) => tx.remove('k')).value).toBe(3);
  expect(commits).toHaveLength(3);
});

test('several updates to one entity in a transaction are one change', () => {
  const { store, commits } = setUp(table(), [{ id: 'a', w: 1, h: 1 }]);
  store.transact((tx) => [{ w: 2 }, { h: 3 }, { w: 4 }].forEach((changes) => tx.items.update('a', changes)));
  expect(commits[0].changes).toEqual([
    {
      table: 'items',
      id: 'a',
      before: { id: 'a', w: 1, h: 1 },
      after: { id: 'a', w: 4, h: 3 },
      moved: false,
    },
  ]);
});

test('upsertMany merges an id that it has itself just added', () => {
  const { items } = setUp(table());
  items.upsertMany([
    { id: 'a', w: 1 },
    { id: 'a', h: 2 },
  ]);
  expect(items.toArray()).toEqual([{ id: 'a', w: 1, h: 2 }]);
});

test('a clash undoes the good writes before it, and leaves no commit or undo step', () => {
  const { store, items, commits } = setUp(table().unique('sku'), [{ id: 1, sku: 'a' }]);
  const history = createHistory(store);
  const before = store.getState();
  refused('duplicate-key', () =>
    store.transact((tx) => {
      tx.items.add({ id: 2, sku: 'b' });
      tx.items.add({ id: 3, sku: 'a' });
    }),
  );
  expect(store.getState()).toBe(before);
  expect([items.by.sku.has('b'), commits, history.canUndo]).toEqual([false, [], false]);
});

test('an entity can keep its unique key, two can swap theirs, and the swap can be undone', () => {
  const { store, items, commits } = setUp(table().unique('sku'), [
    { id: 1, sku: 'a' },
    { id: 2, sku: 'b' },
  ]);
  items.update(1, { sku: 'a', note: 'kept' });
  store.transact((tx) => {
    tx.items.update(1, { sku: 'b' });
    expect(tx.items.by.sku.get('b').id).toBe(2);
    tx.items.update(2, { sku: 'a' });
  });
  expect(items.by.sku.get('b').id).toBe(1);
  store.applyPatches(commits[1].inversePatches);
  expect(items.by.sku.get('b').id).toBe(2);
});

test('an entity with two tags tells the watcher of each, once', () => {
  const { store, items } = setUp(table().index('tags', { each: true, orderBy: 'rank' }));
  const listeners = ['x', 'y'].map((tag) => {
    const listener = vi.fn();
    store.watch((state) => state.items.by.tags.get(tag).ids(), listener);
    return listener;
  });
  items.add({ id: 1, tags: ['x', 'y', 'x'], rank: 1 });
  for (const listener of listeners) expect(listener.mock.calls).toEqual([[[1], []]]);
});

test("a watcher of ids sleeps through an edit of a member's text, but not of its rank", () => {
  const members = [1, 2].map((id) => ({ id, list: 'a', rank: id, text: '' }));
  const { store, items } = setUp(table().index('list', { orderBy: 'rank' }), members);
  const selector = vi.fn((state) => state.items.by.list.get('a').ids());
  const listener = vi.fn();
  store.watch(selector, listener);
  items.update(1, { text: 'edited' });
  expect(selector).toHaveBeenCalledTimes(1);
  items.update(1, { rank: 3 });
  expect(listener.mock.calls).toEqual([
    [
      [2, 1],
      [1, 2],
    ],
  ]);
});

test('writing the values that an entity already has makes no commit', () => {
  const fresh = () => ({ id: 1, tags: ['a'], at: new Date(5) });
  const { items, commits } = setUp(table(), [fresh()]);
  const stored = items.get(1);
  items.set(fresh());
  items.update(1, fresh());
  items.update(1, (draft) => void (draft.tags = ['a']));
  items.upsert(fresh());
  items.setAll([fresh()]);
  expect(items.get(1)).toBe(stored);
  expect(commits).toEqual([]);
});

test('an async recipe, or one that changes a stored Date in place, is refused', () => {
  const { store, items } = setUp(table(), [{ id: 1, n: 0, at: new Date(5) }]);
  const before = store.getState();
  refused('misuse', () => items.update(1, async (draft) => void draft.n++));
  refused('misuse', () => items.update(1, (draft) => draft.at.setTime(9)));
  expect(store.getState()).toBe(before);
  expect(before.items.get(1)).toStrictEqual({ id: 1, n: 0, at: new Date(5) });
});

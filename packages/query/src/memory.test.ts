import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { groupBy, query } from './index.js';
import { times, tracker } from './testing/tracker.js';

/**
 * A weak reference holds its target until the turn ends, and a finalizer runs in a later one. V8's own threads can
 * add a page of 256 kB to any one reading, and nothing takes live data from one, so the least is the truest.
 */
async function settledHeap() {
  let least = Infinity;
  for (let round = 0; round < 6; round++) {
    await nextTurn();
    gc!();
    least = Math.min(least, process.memoryUsage().heapUsed);
  }
  return least;
}

async function survivors(references: WeakRef<object>[]) {
  await settledHeap();
  return references.filter((reference) => reference.deref()).length;
}

test('a result goes when nobody watches or holds it, and stays the same while somebody does', async () => {
  const { store, watch } = tracker(100);
  const held = query(store.getState(), 'issues', { where: { points: 1 } });
  const references = (() => {
    const watcher = watch((state) => groupBy(state, 'issues', 'status', { with: { assignee: true } }));
    watcher.stop();
    const dropped = query(store.getState(), 'issues', { where: { points: 2 } });
    return [watcher.value, watcher.value[0]!.rows.at(0)!, dropped].map((value) => new WeakRef(value));
  })();
  expect(await survivors(references)).toBe(0);
  expect(query(store.getState(), 'issues', { where: { points: 1 } })).toBe(held);
});

test('a query that commits pass by keeps no old entity alive', async () => {
  const { watch, issues } = tracker(100);
  const watchers = times(5, (assignee) => watch((state) => query(state, 'issues', { where: { assignee } })));
  const references = times(5, (points) => new WeakRef(issues.update(99, { points: points + 10 })));
  issues.remove(99);
  expect(await survivors(references)).toBe(0);
  expect(watchers.map(({ value }) => value.indexOf(value.at(-1)!.id))).toEqual([3, 3, 3, 3, 3]);
});

test('a store that is dropped goes, though another has the same query', async () => {
  const start = () => {
    const { store, watch, issues } = tracker(100);
    watch((state) => query(state, 'issues', { where: { points: 1 } }));
    return { store, entity: new WeakRef(issues.get(1)!) };
  };
  const entity = (() => start().entity)();
  const other = start();
  expect(await survivors([entity])).toBe(0);
  expect(other.store.getState().issues.size).toBe(100);
});

test('the heap stays flat as searches come and go, 10,000 at a time', async () => {
  const { watch } = tracker(400);
  const search = (from: number, count: number) => {
    for (let made = from; made < from + count; made++) {
      const where = { assignee: made % 100, title: { ne: `search ${made}` } };
      watch((state) => query(state, 'issues', { where, with: { assignee: true } }).toArray()).stop();
    }
    return settledHeap();
  };
  const warm = await search(0, 2_000);
  let used = warm;
  for (let round = 0; round < 5; round++) used = await search(2_000 + round * 10_000, 10_000);
  // Compiled code adds up to 400 kB however many there are, which is too much to tell a leak by in one round.
  expect((used - warm) / 50_000).toBeLessThan(20);
});

test('a watched result takes at most 100 bytes for each match', async () => {
  const { watch, issues } = tracker(40_000);
  const before = await settledHeap();
  const { value } = watch((state) =>
    query(state, 'issues', { orderBy: ['assignee.name', '-at'], count: { comments: true } }),
  );
  expect(((await settledHeap()) - before) / value.size).toBeLessThan(100);
  expect(value.size).toBe(issues.size);
});

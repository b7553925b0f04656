import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { createStore } from '../index.js';
import { someUsers, times, users as usersTable } from '../testing/stores.js';

/** How many of the objects survive a collection. A WeakRef holds its target until the current turn ends. */
async function survivors(references: WeakRef<object>[]) {
  await nextTurn();
  gc!();
  return references.filter((reference) => reference.deref()).length;
}

function setUp() {
  const store = createStore({ users: usersTable });
  store.tables.users.addMany(someUsers());
  return { store, users: store.tables.users };
}

test('old snapshots, commits and entities are collected, though listeners and a sleeping watcher stay', async () => {
  const { store, users } = setUp();
  const references = [new WeakRef<object>(users.get('bob')!)];
  store.watch(
    (state) => state.users.get('cy'),
    () => {},
  );
  store.subscribe((commit) => references.push(new WeakRef(commit), new WeakRef(commit.previous)));
  users.remove('bob');
  times(5, (score) => {
    references.push(new WeakRef(users.get('ada')!));
    users.update('ada', { score: score + 10 });
  });
  expect(await survivors(references)).toBe(0);
  expect(users.size).toBe(2);
});

test('stopped watchers and listeners, settled optimistic writes and lifted previews are collected', async () => {
  const { store, users } = setUp();
  const references: WeakRef<object>[] = [];
  const traced = <T extends object>(value: T) => (references.push(new WeakRef(value)), value);
  (() => {
    const selector = () => [
      users.get('ada'),
      users.by.team.get('red').size,
      users.by.score.range({ gt: 1 }).ids(),
    ];
    const stops = [
      store.watch(
        traced(selector),
        traced(() => {}),
      ),
      store.subscribe(traced(() => {})),
    ];
    store.preview(traced(store.getState()));
    store.optimistic(traced(() => void users.remove('ada'))).rollback();
    store.optimistic(traced(() => void users.remove('bob'))).confirm();
    store.preview(null);
    stops.forEach((stop) => stop());
  })();
  expect(await survivors(references)).toBe(0);
  expect(users.size).toBe(2);
});

test('a store does not grow as ids, keys and watchers come and go', () => {
  const { store, users } = setUp();
  const ROUNDS = 1_000;
  // Keys this long make the loss of even one in ten stand out from the noise of the heap.
  const longKey = (round: number) => Buffer.alloc(15_000, `${round} `).toString();
  function heapAfterChurn(first: number) {
    for (let round = first; round < first + ROUNDS; round++) {
      const key = longKey(round);
      const stop = store.watch(
        () => [users.get(key), users.by.tag.startsWith(key).size],
        () => {},
      );
      users.add({ id: key, email: key, team: key, tags: [key] });
      store.optimistic((tx) => tx.users.add({ id: longKey(-round) })).rollback();
      users.remove(key);
      stop();
    }
    gc!();
    return process.memoryUsage().heapUsed;
  }
  const warm = heapAfterChurn(1);
  expect(heapAfterChurn(1 + ROUNDS) - warm).toBeLessThan((ROUNDS * 15_000) / 10);
});

import { createHistory } from 'keyfold/history';
import { expect, test } from 'vitest';
import { Residents } from './residents.js';
import { createWorld, user } from './testing/world.js';

test('the least recently used leaves every index, and is no step to undo', async () => {
  const { store, loader, load, users } = createWorld({ maxSize: 2 });
  const history = createHistory(store);
  await load(user('a'), user('b'));
  await loader.getBy('email', 'a@x');
  await load(user('c'));
  expect([users.ids(), users.by.email.has('b@x'), history.canUndo]).toEqual([['a', 'c'], false, false]);
});

test('a batch larger than the cache still reaches every caller', async () => {
  const { load, users } = createWorld({ maxSize: 2 });
  const batch = Array.from({ length: 5000 }, (_, id) => user(id));
  expect(await load(...batch)).toEqual(batch);
  expect(users.ids()).toEqual([4998, 4999]);
});

test.each([
  [
    'watched by id',
    ({ store }) =>
      store.watch(
        (state) => state.users.get('a'),
        () => {},
      ),
  ],
  [
    'watched by key',
    ({ store }) =>
      store.watch(
        (state) => state.users.by.email.get('a@x'),
        () => {},
      ),
  ],
  ['referenced', ({ posts }) => (posts.add({ id: 1, author: 'a' }), () => posts.remove(1))],
  [
    'referenced by a pending write',
    ({ store }) => store.optimistic((tx) => tx.posts.add({ id: 1, author: 'a' })).rollback,
  ],
  [
    'edited by a pending write',
    ({ store }) => store.optimistic((tx) => tx.users.update('a', { v: 1 })).rollback,
  ],
  ['moved by a pending write', ({ store }) => store.optimistic((tx) => tx.users.move('a', -1)).rollback],
])('an entity is spared while it is %s', async (_, hold) => {
  const world = createWorld({ maxSize: 3 });
  const { load, users, onError } = world;
  await load(user('a'), user('b'), user('c'));
  const release = hold(world);
  await load(user('d'));
  expect(users.ids().toSorted()).toEqual(['a', 'c', 'd']);
  release();
  await load(user('e'));
  expect(users.ids()).toEqual(['c', 'd', 'e']);
  expect(onError).not.toHaveBeenCalled();
});

test('an entity that refers only to itself can be evicted', async () => {
  const { load, users } = createWorld({ maxSize: 1 });
  await load(user('a', { boss: 'a' }));
  await load(user('b'));
  expect(users.ids()).toEqual(['b']);
});

test('what the loader did not load is never evicted', async () => {
  const { loader, load, users } = createWorld({ maxSize: 1 }, { users: [user('seed')] });
  await load(user('a'));
  users.remove('a');
  users.add(user('a'));
  await Promise.all([loader.get('a'), loader.get('seed')]);
  await load(user('b'), user('c'));
  expect(users.ids()).toEqual(['seed', 'a', 'c']);
});

test('an eviction looks at no more entities when 100,000 are in use than when 100 are', () => {
  const [few, many] = [100, 100_000].map((inUse) => {
    const residents = new Residents();
    for (let id = 0; id < inUse; id++) residents.use(id);
    residents.takeExcess(10, () => true);
    let looks = 0;
    for (let id = inUse; id < inUse + 50; id++) {
      residents.use(id);
      const taken = residents.takeExcess(10, (other) => (looks++, other < inUse));
      expect(taken).toEqual(id === inUse ? [] : [id - 1]);
    }
    return looks;
  });
  expect(many).toBe(few);
});

test('memory does not grow as entities pass through, though requests always overlap', async () => {
  const { loader, users } = createWorld({
    maxSize: 100,
    ttl: 1000,
    load: async (ids) => ids.map((id) => user(id)),
  });
  async function heapAfter(start, end) {
    let previous;
    for (let id = start; id < end; id += 50) {
      const next = Promise.all(Array.from({ length: 50 }, (_, offset) => loader.get(id + offset)));
      await previous;
      previous = next;
    }
    await previous;
    globalThis.gc();
    return process.memoryUsage().heapUsed;
  }
  const before = await heapAfter(0, 10_000);
  expect((await heapAfter(10_000, 70_000)) - before).toBeLessThan(2_000_000);
  expect(users.size).toBe(100);
});

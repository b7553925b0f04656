import { createStore, ignoreCase, table, toPlain } from 'keyfold';
import { expect, test } from 'vitest';
import { bindMemorySource } from '../testing/memory-source.js';

function setUp(initial) {
  const work = { keys: 0 };
  const email = (user) => (work.keys++, user.email);
  const store = createStore({
    users: table()
      .unique('email', { key: email, normalize: ignoreCase })
      .index('boss', { references: 'users', onDelete: 'cascade' }),
    posts: table().unique('slug').index('author', { references: 'users', onDelete: 'unset' }),
  });
  const evict = (name, id) => store.transact((tx) => tx[name].remove(id), { origin: 'cache' });
  return {
    store,
    work,
    evict,
    ids: (name) => store.getState()[name].ids(),
    ...bindMemorySource(store, initial),
  };
}

const range = (length, make) => Array.from({ length }, (_, index) => make(index));

test('the lowest id keeps a key, and the other returns to its place when the key is free', () => {
  const { store, ids, receive, link } = setUp({ users: [{ id: 2, email: 'A' }, { id: 3 }] });
  receive([['users', 1, { id: 1, email: 'a' }]]);
  expect(ids('users')).toEqual([3, 1]);
  expect(link.conflicts).toMatchObject([
    { table: 'users', id: 2, entity: { email: 'A' }, error: { index: 'email', key: 'a', ids: [1, 2] } },
  ]);
  store.tables.users.update(1, { email: 'b' });
  expect(ids('users')).toEqual([2, 3, 1]);
  expect(link.conflicts).toEqual([]);
});

test('a removal from outside holds the referrers, and neither cascades nor unsets', () => {
  const initial = { users: [{ id: 1 }, { id: 2, boss: 1 }], posts: [{ id: 1, author: 2 }] };
  const { store, receive, held, counts } = setUp(initial);
  receive([['users', 1, undefined]]);
  expect(held()).toEqual(['users 2 broken-reference', 'posts 1 broken-reference']);
  receive([['users', 1, { id: 1 }, -1]]);
  expect(toPlain(store.getState())).toEqual(initial);
  expect(counts.written).toBe(0);
});

test('an entity that is held for its reference keeps no key from another', () => {
  const { ids } = setUp({
    users: [
      { id: 1, email: 'a' },
      { id: 2, email: 'a' },
    ],
    posts: [
      { id: 1, slug: 's', author: 2 },
      { id: 2, slug: 's', author: 1 },
    ],
  });
  expect(ids('posts')).toEqual([2]);
});

test('an entity that takes the key of the one it refers to is held with it', () => {
  const { held } = setUp({
    users: [
      { id: 1, email: 'a', boss: 2 },
      { id: 2, email: 'a' },
    ],
  });
  expect(held()).toEqual(['users 1 broken-reference', 'users 2 duplicate-key']);
});

test('values that are no entities, or are kept under another id, are held', () => {
  const { receive, held, ids } = setUp();
  receive([
    ['users', 1, 'text'],
    ['users', 2, { id: 3 }],
    ['users', 4, { id: 4, email: {} }],
    ['users', 5, { id: 5 }],
  ]);
  expect(held()).toEqual(['users 1 invalid-entity', 'users 2 invalid-key', 'users 4 invalid-key']);
  expect(ids('users')).toEqual([5]);
});

test('a cycle of 100,000 references is held and released whole', () => {
  const size = 100_000;
  const { store, receive, link } = setUp({
    users: range(size, (id) => ({ id, boss: (id + 1) % size })),
  });
  receive([['users', 0, { id: 0, boss: 1, email: {} }]]);
  expect(store.getState().users.size).toBe(0);
  expect(link.conflicts[size / 2].id).toBe(size / 2);
  receive([['users', 0, { id: 0, boss: 1 }]]);
  expect(store.getState().users.size).toBe(size);
  expect(link.conflicts).toEqual([]);
});

test('an evicted entity keeps its key, and comes back when one that arrives refers to it', () => {
  const { evict, receive, ids, held, counts } = setUp({ users: [{ id: 1 }, { id: 2, email: 'a', boss: 1 }] });
  evict('users', 2);
  evict('users', 1);
  receive([['users', 3, { id: 3, email: 'a' }]]);
  expect([ids('users'), held()]).toEqual([[], ['users 3 duplicate-key']]);
  receive([['posts', 1, { id: 1, author: 2 }]]);
  expect([ids('users'), ids('posts')]).toEqual([[1, 2], [1]]);
  expect(counts.written).toBe(0);
});

test('a change from outside waits for commits that listeners have queued', () => {
  const { store, receive, ids, held } = setUp();
  const stop = store.subscribe(() => {
    stop();
    store.tables.users.add({ id: 3, email: 'a' });
    receive([['users', 2, { id: 2, email: 'a' }]]);
  });
  store.tables.users.add({ id: 1 });
  expect([ids('users'), held()]).toEqual([[1, 2], ['users 3 duplicate-key']]);
});

test('a change from outside is not lost with a transaction that was running', async () => {
  const { store, receive, ids } = setUp();
  const fail = () => {
    receive([['users', 1, { id: 1 }]]);
    throw new Error('Refused');
  };
  expect(() => store.transact(fail)).toThrow('Refused');
  await Promise.resolve();
  expect(ids('users')).toEqual([1]);
});

test('clean contents are loaded at the cost of storing them', () => {
  const users = range(1_000, (id) => ({ id, email: `u${id}` }));
  const plain = setUp();
  plain.store.tables.users.setAll(users);
  expect(setUp({ users }).work.keys).toBe(plain.work.keys);
});

test('a change reads as many keys in a large table as in a small one, with or without conflicts', () => {
  const costs = [100, 10_000].map((size) => {
    const { receive, work } = setUp({ users: range(size, (id) => ({ id, email: `u${id}`, boss: 0 })) });
    const costOf = (user) => {
      work.keys = 0;
      receive([['users', user.id, user]]);
      return work.keys;
    };
    const clean = costOf({ id: 0, email: 'new' });
    costOf({ id: 5, email: 'u6' });
    return [clean, costOf({ id: 7, email: 'u8' }), costOf({ id: 0, email: 'newer' })];
  });
  expect(costs[1]).toEqual(costs[0]);
});

test('conflicts keep their identity until they change', () => {
  const { receive, link } = setUp({ posts: [{ id: 1, author: 9 }] });
  const before = link.conflicts;
  receive([
    ['posts', 1, { id: 1, author: 9 }],
    ['users', 1, { id: 1 }],
  ]);
  expect(link.conflicts).toBe(before);
  expect(Object.isFrozen(before)).toBe(true);
  receive([['posts', 2, { id: 2, author: 9 }]]);
  expect(link.conflicts[0]).toBe(before[0]);
});

import { describe, expect, test } from 'vitest';
import { createState, createStore, table } from '../index.js';
import { refused } from '../../../../test/testing/errors.js';
import { itemStore, refusedBy, someUsers, userStore, users as usersTable } from '../testing/stores.js';

describe('add', () => {
  test('inserts last, or at a position counted from either end', () => {
    const { items } = itemStore({ id: 'a' });
    items.add({ id: 'b' });
    items.add({ id: 'c' }, { at: 0 });
    items.add({ id: 'd' }, { at: -2 });
    expect(items.ids()).toEqual(['c', 'a', 'd', 'b']);
  });

  test('says which id or key is taken, and by whom', () => {
    const { store, users } = userStore();
    expect(refusedBy(store, 'duplicate-key', () => users.add({ id: 'ada' }))).toMatchObject({
      table: 'users',
      key: 'ada',
    });
    const error = refusedBy(store, 'duplicate-key', () =>
      users.add({ id: 'di', email: 'BOB@example.org' }, { at: 0 }),
    );
    expect(error).toMatchObject({
      table: 'users',
      index: 'email',
      key: 'bob@example.org',
      ids: ['bob', 'di'],
    });
    expect(error.message).toMatch(/users\.email.*"bob".*"di"/);
  });

  test("can ignore a clash, or replace the same id in place and remove its keys' other holders", () => {
    const { users } = userStore();
    const rival = { id: 'bob', email: 'ada@example.org' };
    expect(users.add(rival, { onConflict: 'ignore' })).toBeUndefined();
    expect(users.add(rival, { onConflict: 'replace' })).toBe(rival);
    expect(users.ids()).toEqual(['bob', 'cy']);
  });
});

test('each write returns the entity that its documentation promises', () => {
  const { items } = itemStore({ id: 1, n: 1 });
  expect(items.set({ id: 1, n: 2 })).toEqual({ id: 1, n: 1 });
  expect(items.set({ id: 2 })).toBeUndefined();
  expect(items.getOrAdd({ id: 1 })).toBe(items.get(1));
  expect(items.update(1, { n: undefined })).toStrictEqual({ id: 1, n: undefined });
  expect(items.upsert({ id: 1, m: 3 })).toStrictEqual({ id: 1, n: undefined, m: 3 });
  expect(items.rekey(2, 3)).toEqual({ id: 3 });
  expect([items.remove(3), items.remove(3)]).toEqual([{ id: 3 }, undefined]);
});

describe('a recipe', () => {
  test('may return anything once it has changed its draft', () => {
    const { users } = userStore();
    users.update('ada', (user) => user.score!++);
    users.update('ada', (user) => (user.tags = []));
    expect(users.get('ada')).toMatchObject({ score: 4, tags: [] });
  });

  test('that only returns a new entity is refused, and pointed to set', () => {
    const { store, users } = userStore();
    for (const finish of [Object, Object.freeze]) {
      const write = () => users.update('ada', () => finish({ id: 'ada', score: 9 }));
      expect(refusedBy(store, 'misuse', write).message).toContain('set()');
    }
  });

  test('may write to other entities, all or nothing, but not to its own', () => {
    const { store, users, commits } = userStore();
    users.update('ada', (ada) => (ada.score = users.remove('bob')!.score));
    expect(commits.map(({ changes }) => changes.length)).toEqual([2]);
    refusedBy(store, 'misuse', () => users.update('ada', () => void users.remove('ada')));
  });
});

test('an id is changed only by rekey, which needs a field-based id and a free one', () => {
  const { store, users } = userStore();
  expect(refusedBy(store, 'invalid-key', () => users.update('ada', { id: 'eve' })).message).toContain(
    'rekey',
  );
  refusedBy(store, 'invalid-key', () => users.update('ada', (user) => (user.id = 'eve')));
  refusedBy(store, 'invalid-key', () => users.upsert({ id: 'ada' }, () => ({ id: 'eve' })));
  refusedBy(store, 'invalid-key', () => users.rekey('ada', null as never));
  refusedBy(store, 'duplicate-key', () => users.rekey('ada', 'bob'));
  const computed = createStore({ items: table().id(() => 1) }, { initial: { items: [{}] } });
  refusedBy(computed, 'misuse', () => computed.tables.items.rekey(1, 2 as never));
});

test('update, move and rekey say which id they did not find', () => {
  const { store, users } = userStore();
  for (const write of [
    () => users.update('eve', {}),
    () => users.move('eve', 0),
    () => users.rekey('eve', 'e'),
  ]) {
    expect(refusedBy(store, 'not-found', write)).toMatchObject({ table: 'users', ids: ['eve'] });
  }
});

describe('bulk writes', () => {
  test('take any iterable, the table itself included, and make one commit', () => {
    const { items, commits } = itemStore();
    items.addMany(new Set([{ id: 1 }, { id: 2 }]).values());
    items.setAll(items.reverse());
    expect(items.ids()).toEqual([2, 1]);
    items.removeMany(items.ids());
    expect(commits).toHaveLength(3);
  });

  test('refuse a repeated id, as does initial', () => {
    const { store, items } = itemStore();
    refusedBy(store, 'duplicate-key', () => items.setAll([{ id: 1 }, { id: 1 }]));
    refusedBy(store, 'duplicate-key', () => items.addMany([{ id: 1 }, { id: 1 }]));
    refused('duplicate-key', () =>
      createState({ users: usersTable }, { users: [...someUsers(), { id: 'cy' }] }),
    );
  });

  test('give a contested key to its earlier holder, whatever the order within the key', () => {
    const store = createStore({ items: table().unique('key', { sorted: true, orderBy: '-id' }) });
    store.transact((tx) => {
      tx.items.addMany([1, 2, 3].map((id) => ({ id, key: 'a' })));
      expect(tx.items.by.key.get('a')!.id).toBe(1);
      tx.items.clear();
    });
  });
});

describe('bad input changes nothing', () => {
  function expectEveryWriteToRefuse(code: 'invalid-entity' | 'invalid-key', value: never) {
    const { store, users } = userStore();
    const empty = createStore({ users: usersTable });
    for (const method of ['add', 'getOrAdd', 'set', 'upsert'] as const) {
      expect(refusedBy(store, code, () => users[method](value)).table).toBe('users');
    }
    for (const method of ['addMany', 'setMany', 'upsertMany', 'setAll'] as const) {
      refusedBy(store, code, () => users[method]([{ id: 'good' }, value]));
      refusedBy(empty, code, () => empty.tables.users[method]([{ id: 'good' }, value]));
    }
  }

  test.for([[null], [undefined], [5], ['ada'], [[]], [new Map()], [new (class {})()]])(
    'the entity %o',
    ([value]) => {
      expectEveryWriteToRefuse('invalid-entity', value as never);
    },
  );

  test.for([[undefined], [null], [NaN], [new Date(NaN)], [['a', null]], [{}], [Symbol()]])(
    'the id %o',
    ([id]) => {
      expectEveryWriteToRefuse('invalid-key', { id } as never);
    },
  );

  test.for([{ email: {} }, { team: [() => 1] }, { tags: 'a' }, { tags: [{}] }, { score: {} }])(
    'the key %o',
    (key) => {
      expectEveryWriteToRefuse('invalid-key', { id: 'eve', ...key } as never);
      const { store, users } = userStore();
      expect(refusedBy(store, 'invalid-key', () => users.update('ada', key as never)).index).toBeDefined();
    },
  );

  test('a position, option or argument of the wrong kind', () => {
    const { store, users } = userStore();
    for (const at of [4, -5, 0.5, NaN, '1', null] as never[]) {
      refusedBy(store, 'misuse', () => users.add({ id: 'eve' }, { at }));
      refusedBy(store, 'misuse', () => users.move('ada', at));
    }
    refusedBy(store, 'misuse', () => users.add({ id: 'eve' }, { onConflict: 'merge' as never }));
    refusedBy(store, 'misuse', () => users.addMany([], { at: 0 } as never));
    refusedBy(store, 'misuse', () => users.removeMany('ada'));
    refusedBy(store, 'misuse', () => users.upsert({ id: 'ada' }, 1 as never));
    refusedBy(store, 'invalid-entity', () => users.update('ada', null as never));
    refusedBy(store, 'invalid-key', () => users.remove({ id: 'ada' } as never));
  });
});

test('a recipe that changes nothing may return a value, its draft, or a stored entity other than its own', () => {
  const { store, users, commits } = userStore();
  for (const recipe of [
    () => 5,
    () => [1],
    (draft) => draft,
    () => users.get('ada'),
    () => users.get('bob'),
  ]) {
    expect(users.update('ada', recipe)).toBe(users.get('ada'));
  }
  refusedBy(store, 'misuse', () => users.update('ada', () => Object.freeze({ id: 'ada', score: 9 })));
  refusedBy(store, 'misuse', () => users.update('ada', () => ({ score: 9 })));
  expect(commits).toEqual([]);
  expect(users.update('ada', (draft) => ((draft.score = 9), { ignored: true })).score).toBe(9);
});

test('a recipe that nests its draft too deeply for Immer is refused', () => {
  const { store, items } = itemStore({ id: 1, inner: {} });
  refusedBy(store, 'limit', () =>
    items.update(1, (draft) => {
      for (let depth = 0; depth < 100_000; depth++) draft.inner = { inner: draft.inner };
    }),
  );
});

test('rekey refuses a null id, upsertMany a merge that is no function, and initial may leave a table undefined', () => {
  const cells = table().id(['row', 'column']);
  const store = createStore(
    { cells, others: cells },
    { initial: { cells: [{ row: 1, column: 1 }], others: undefined } },
  );
  refusedBy(store, 'invalid-key', () => store.tables.cells.rekey([1, 1], null as never));
  refusedBy(store, 'misuse', () => store.tables.cells.upsertMany([], 'sum' as never));
});

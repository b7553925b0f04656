import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { refused } from '../../../../test/testing/errors.js';
import { createStore, table } from '../index.js';
import { commitsOf, refusedBy } from '../testing/stores.js';

const withZod = z.object({
  id: z.string().trim(),
  email: z.string().toLowerCase(),
  score: z.number().min(0).default(0),
  address: z.object({ lines: z.array(z.string()) }).optional(),
});

const withValibot = v.object({
  id: v.pipe(v.string(), v.trim()),
  email: v.pipe(v.string(), v.toLowerCase()),
  score: v.optional(v.pipe(v.number(), v.minValue(0)), 0),
  address: v.optional(v.object({ lines: v.array(v.string()) })),
});

describe.for([
  ['Zod', withZod],
  ['Valibot', withValibot as unknown as typeof withZod],
] as const)('a table with a %s schema', ([, schema]) => {
  const tables = { users: table(schema).unique('email') };
  const ada = { id: 'ada', email: 'ada@example.org', score: 3 };
  const bad = { ...ada, score: -1 };
  const setUp = () => {
    const store = createStore(tables, { initial: { users: [ada] } });
    return { store, users: store.tables.users, commits: commitsOf(store) };
  };

  test("stores and indexes the validator's output, frozen", () => {
    const { users } = setUp();
    const bob = users.add({ id: ' bob ', email: 'BOB@example.org', extra: 1 } as never);
    expect(bob).toEqual({ id: 'bob', email: 'bob@example.org', score: 0 });
    expect(Object.isFrozen(bob)).toBe(true);
    expect(users.by.email.get('bob@example.org')).toBe(users.get('bob'));
    expect(users.rekey('bob', ' rob ').id).toBe('rob');
  });

  test('validates every kind of write, and names the table, id and field', () => {
    const { store, users } = setUp();
    const writes = [
      () => users.add(bad, { onConflict: 'replace' }),
      () => users.getOrAdd(bad),
      () => users.set(bad),
      () => users.update('ada', { score: -1 }),
      () => users.update('ada', (user) => (user.score = -1)),
      () => users.upsert(bad),
      () => users.upsert(ada, () => bad),
      () => users.addMany([{ id: 'bob', email: 'b' }, bad]),
      () => users.setMany([bad]),
      () => users.upsertMany([bad]),
      () => users.setAll([bad]),
      () => store.applyPatches([{ op: 'replace', path: ['users', 'ada', 'score'], value: -1 }]),
      () => store.optimistic((tx) => tx.users.set(bad)),
      () => createStore(tables, { initial: { users: [bad] } }),
    ];
    for (const write of writes) {
      const error = refusedBy(store, 'invalid-entity', write);
      expect(error).toMatchObject({ table: 'users', ids: ['ada'] });
      expect(error.message).toMatch(/users.*"ada".*score/);
    }
  });

  test('names a nested field by its path, and copes with a value that has no id', () => {
    const { users } = setUp();
    const address = { lines: ['a', 2] } as never;
    expect(refused('invalid-entity', () => users.update('ada', { address })).message).toContain(
      'address.lines.1',
    );
    for (const value of [null, 5, {}]) refused('invalid-entity', () => users.add(value as never));
  });

  test('makes no commit for a write whose output is what is stored', () => {
    const { users, commits } = setUp();
    users.update('ada', { email: 'ADA@example.org' });
    users.set({ ...ada, id: 'ada ' });
    expect(commits).toEqual([]);
  });

  test('does not let a default overwrite a stored field in an upsert', () => {
    expect(setUp().users.upsert({ id: 'ada', email: 'new' })).toEqual({ ...ada, email: 'new' });
  });

  test('does not validate an exact transaction or a restore', () => {
    const { store, users } = setUp();
    store.transact((tx) => tx.users.set(bad), { exact: true });
    const invalid = store.getState();
    users.set(ada);
    store.restore(invalid);
    expect(users.get('ada')).toEqual(bad);
  });
});

test('an async schema is refused, and its rejection goes no further', () => {
  const validate = () => Promise.reject(new Error('late'));
  const store = createStore({
    items: table({ '~standard': { version: 1, vendor: 'test', validate } } as never),
  });
  expect(refusedBy(store, 'misuse', () => store.tables.items.add({ id: 1 } as never)).table).toBe('items');
});

test('a schema whose output is not a plain object is refused', () => {
  const store = createStore({ items: table(z.any().transform(() => new Map())) });
  refusedBy(store, 'invalid-entity', () => store.tables.items.add({ id: 1 }));
});

test('upsert keeps stored fields from defaults, also when only the schema makes the id match', () => {
  const initial = { people: [{ id: 'a', email: 'a@x', score: 5 }] };
  const { people } = createStore({ people: table(withZod) }, { initial }).tables;
  expect(people.upsert({ id: ' a ', email: 'B@x' })).toEqual({ id: 'a', email: 'b@x', score: 5 });
});

test('upsert validates the merged entity, so what is given may lack required fields', () => {
  const initial = { people: [{ id: 'a', email: 'a@x' }] };
  const { people } = createStore({ people: table(withZod) }, { initial }).tables;
  expect(people.upsert({ id: 'a', score: 2 } as never)).toEqual({ id: 'a', email: 'a@x', score: 2 });
});

test('a schema’s message that ends in a full stop does not get a second', () => {
  const validate = () => ({ issues: [{ message: 'Must be a number.' }] });
  const store = createStore({ items: table({ '~standard': { version: 1, vendor: 'test', validate } }) });
  expect(() => store.tables.items.add({ id: 1 } as never)).toThrow('Must be a number. Nothing was written.');
});

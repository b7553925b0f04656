import fc from 'fast-check';
import { createStore, table } from 'keyfold';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { createLoader } from './index.js';
import { createWorld, settle, user, withCode } from './testing/world.js';

afterEach(() => vi.useRealTimers());

describe('requests', () => {
  test('one tick makes one batch and one commit, and later callers share it', async () => {
    const { store, loader, calls, answer, users } = createWorld();
    const origins = [];
    store.subscribe(({ origin }) => origins.push(origin));
    const results = [loader.get('a'), loader.get('b'), loader.get('a'), loader.get('none')];
    await settle();
    results.push(loader.get('b'));
    await answer([user('b'), null, user('a'), user('extra')]);
    expect(await Promise.all(results)).toEqual([user('a'), user('b'), user('a'), undefined, user('b')]);
    expect(await loader.get('extra')).toBe(users.get('extra'));
    expect([calls.map(({ keys }) => keys), origins]).toEqual([[['a', 'b', 'none']], ['cache']]);
  });

  test('an entity loaded by one key is found by all', async () => {
    const { loader, calls, answer } = createWorld();
    const results = [loader.getBy('email', 'A@x'), loader.getBy('email', 'a@X')];
    await answer([user('a', { badge: 7 })]);
    results.push(loader.get('a'), loader.getBy('badge', 7));
    expect(new Set(await Promise.all(results))).toEqual(new Set([user('a', { badge: 7 })]));
    expect(calls.map(({ keys }) => keys)).toEqual([['A@x']]);
  });

  test('a function of two arguments is memoized, but its failures are not', async () => {
    const store = createStore({ rates: table().id(['from', 'to']) });
    const load = vi.fn((pairs) => pairs.map(([from, to]) => ({ from, to, rate: 2 })));
    load.mockRejectedValueOnce(new Error('offline')).mockImplementationOnce(() => {
      throw new Error('at once');
    });
    const loader = createLoader(store, 'rates', { load });
    await expect(loader.get(['a', 'b'])).rejects.toThrow('offline');
    await expect(loader.get(['a', 'b'])).rejects.toThrow('at once');
    const [first, second] = await Promise.all([loader.get(['a', 'b']), loader.get(['a', 'b'])]);
    expect(first.rate).toBe(2);
    expect(second).toBe(first);
    expect(await loader.get(['a', 'b'])).toBe(first);
    expect(load).toHaveBeenCalledTimes(3);
  });

  test('a null key loads nothing, and a missing entity is asked for again', async () => {
    const load = vi.fn(() => []);
    const { loader } = createWorld({ load });
    expect([
      await loader.get(null),
      await loader.getBy('email', undefined),
      await loader.get(1),
      await loader.get(1),
    ]).toEqual([undefined, undefined, undefined, undefined]);
    expect(load).toHaveBeenCalledTimes(2);
  });

  test('an answer that arrives after dispose reaches its caller but not the store', async () => {
    const { loader, answer, users } = createWorld();
    const result = loader.get('a');
    loader.dispose();
    await answer([user('a')]);
    expect([await result, users.size]).toEqual([user('a'), 0]);
    await expect(loader.get('a')).rejects.toThrow(withCode('misuse'));
  });

  test('mistakes get a clear error', async () => {
    const { store, loader } = createWorld({ load: () => user('a') });
    await expect(loader.get('a')).rejects.toThrow(/must resolve to an array/);
    await expect(loader.get({})).rejects.toThrow(withCode('invalid-key'));
    await expect(loader.getBy('boss', 'a')).rejects.toThrow(/no unique index "boss"/);
    await expect(loader.getBy('badge', 1)).rejects.toThrow(/loadBy.badge/);
    expect(() => createLoader(store, 'constructor', { load: () => [] })).toThrow(/no table/);
    for (const options of [
      { load: 1 },
      { ttl: -1 },
      { ttl: NaN },
      { maxSize: 1.5 },
      { size: 1 },
      { loadBy: { boss: () => [] } },
      { loadBy: { email: 1 } },
    ]) {
      expect(() => createWorld(options)).toThrow(withCode('misuse'));
    }
  });
});

describe('freshness', () => {
  test('an entity expires without any timer, and stays readable while it reloads', async () => {
    vi.useFakeTimers();
    const { loader, calls, load, answer, users } = createWorld({ ttl: 100 });
    await load(user('a'));
    vi.advanceTimersByTime(99);
    await loader.get('a');
    expect([calls.length, vi.getTimerCount()]).toEqual([1, 0]);
    vi.advanceTimersByTime(1);
    const result = loader.getBy('email', 'a@x');
    expect(users.has('a')).toBe(true);
    await answer([user('a')]);
    expect([await result, await loader.get('a'), calls.length]).toEqual([user('a'), user('a'), 2]);
  });

  test('an initial entity is a hit until it expires', async () => {
    vi.useFakeTimers();
    const { loader, answer } = createWorld({ ttl: 100 }, { users: [user('a', { badge: 1 })] });
    expect(await loader.get('a')).toEqual(user('a', { badge: 1 }));
    vi.advanceTimersByTime(100);
    const result = loader.getBy('badge', 1);
    await answer([user('a', { badge: 1, v: 2 })]);
    expect((await result).v).toBe(2);
  });

  test('invalidate also spoils an answer that is on its way', async () => {
    const { loader, calls, answer } = createWorld();
    void loader.get('a');
    await settle();
    loader.invalidate('a');
    await answer([user('a', { v: 1 })]);
    const result = loader.get('a');
    await answer([user('a', { v: 2 })]);
    expect([(await result).v, (await loader.get('a')).v, calls.length]).toEqual([2, 2, 2]);
  });

  test('a read by key after invalidate does not share an earlier request', async () => {
    const { loader, load, answer } = createWorld({ ttl: 0 });
    await load(user('a'));
    void loader.getBy('email', 'a@x');
    await settle();
    loader.invalidate('a');
    const result = loader.getBy('email', 'a@x');
    await answer([user('a', { v: 1 })], 1);
    await answer([user('a', { v: 2 })], 2);
    expect((await result).v).toBe(2);
  });

  test('invalidating just after a request still makes one call with one id', async () => {
    const { loader, calls, answer } = createWorld();
    const results = [loader.get('a'), loader.invalidate('a'), loader.refresh('a')];
    await answer([user('a')]);
    expect([await results[0], await loader.get('a'), calls.map(({ keys }) => keys)]).toEqual([
      user('a'),
      user('a'),
      [['a']],
    ]);
  });

  test('what the source no longer has is dropped, unless it is referenced or local', async () => {
    const { loader, load, answer, users, posts } = createWorld();
    await load(user('a'), user('b'));
    posts.add({ id: 1, author: 'b' });
    users.add(user('draft'));
    const results = Promise.all(['a', 'b', 'draft'].map(loader.refresh));
    await answer([]);
    expect(await results).toEqual([undefined, undefined, user('draft')]);
    expect([users.ids(), posts.size]).toEqual([['b', 'draft'], 1]);
  });
});

describe('a slow answer', () => {
  test.each([
    ['a write', (users) => users.update('a', { v: 'local' }), user('a', { v: 'local' })],
    ['a removal', (users) => users.remove('a'), undefined],
  ])('does not overwrite %s, by either key', async (_, write, expected) => {
    const { loader, load, answer, users } = createWorld();
    await load(user('a'));
    loader.invalidate('a');
    const results = Promise.all([loader.get('a'), loader.getBy('email', 'a@x')]);
    write(users);
    await answer([user('a', { v: 'slow' })], 1);
    await answer([user('a', { v: 'slow' })], 2);
    expect([...(await results), users.get('a')]).toEqual([expected, expected, expected]);
  });

  test('gives way to a newer one, even if that has been evicted since', async () => {
    const { loader, load, answer, users } = createWorld({ maxSize: 1 });
    const slow = loader.get('a');
    await settle();
    await load(user('a', { v: 2 }));
    await load(user('b'));
    await answer([user('a', { v: 1 })], 0);
    expect([(await slow).v, users.ids()]).toEqual([2, ['b']]);
  });

  test('does not take a unique key from a newer write', async () => {
    const { loader, load, answer, users } = createWorld();
    await load(user('b'));
    const results = Promise.all([loader.get('a').catch((error) => error.code), loader.getBy('email', 'a@x')]);
    users.update('b', { email: 'a@x' });
    await answer([user('a')], 1);
    await answer([user('a')], 2);
    expect([await results, users.ids()]).toEqual([['duplicate-key', users.get('b')], ['b']]);
  });

  test('is not mistaken for one when a listener asks for it after a write', async () => {
    const store = createStore({ users: table() });
    let result;
    store.subscribe(({ origin }) => origin === 'local' && (result = loader.refresh('a')));
    const loader = createLoader(store, 'users', { load: () => [user('a', { v: 'server' })] });
    store.tables.users.add(user('a'));
    expect((await result).v).toBe('server');
  });

  test('in any order of arrival, leaves the latest write or request standing', async () => {
    const action = fc.tuple(
      fc.constantFrom('ask', 'ask', 'write', 'remove', 'arrive', 'arrive', 'fail'),
      fc.nat(2),
      fc.nat(9),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(action, { maxLength: 30, size: 'max' }), async (actions) => {
        const { loader, calls, users } = createWorld();
        const open = [];
        const latest = [0, 1, 2].map(() => ({ time: -1 }));
        for (const [time, [name, id, pick]] of actions.entries()) {
          if (name === 'ask') {
            loader.refresh(id).catch(() => {});
            await settle();
            open.push({ ...calls.at(-1), id, time });
          } else if (name === 'write') {
            users.set(user(id, { time }));
            latest[id] = { time, value: time };
          } else if (name === 'remove') {
            if (users.remove(id)) latest[id] = { time };
          } else if (open.length > 0) {
            const [call] = open.splice(pick % open.length, 1);
            if (name === 'fail') call.reject(new Error('offline'));
            else call.resolve([user(call.id, { time: call.time })]);
            if (name === 'arrive' && call.time > latest[call.id].time)
              latest[call.id] = { time: call.time, value: call.time };
            await settle();
          }
          expect(latest.map((_, id) => users.get(id)?.time)).toEqual(latest.map(({ value }) => value));
        }
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe('constraints', () => {
  test('an invalid entity fails alone, and the schema runs once', async () => {
    const schema = z.object({ id: z.number(), text: z.string().transform((text) => `${text}!`) });
    const store = createStore({ notes: table(schema) });
    const loader = createLoader(store, 'notes', {
      load: () => [
        { id: 1, text: 1 },
        { id: 2, text: 'a' },
      ],
    });
    const results = await Promise.all([1, 2, 3].map((id) => loader.get(id).catch((error) => error.code)));
    expect(results).toEqual(['invalid-entity', { id: 2, text: 'a!' }, undefined]);
  });

  test('an entity with no id fails the unanswered, or else goes to onError', async () => {
    const { loader, onError } = createWorld({ load: () => [{ name: 'nobody' }, user('a')] });
    await expect(Promise.all([loader.get('a'), loader.get('b')])).rejects.toThrow(withCode('invalid-key'));
    expect(onError).not.toHaveBeenCalled();
    expect(await loader.refresh('a')).toEqual(user('a'));
    expect(onError.mock.calls).toEqual([[withCode('invalid-key')]]);
  });

  test('a repeated key or broken reference fails alone, along with what depends on it', async () => {
    const { load, users } = createWorld();
    const results = await load(
      user('a', { boss: 'b' }),
      user('b', { boss: 'a' }),
      user('c', { email: 'A@x' }),
      user('d', { boss: 'e' }),
      user('e', { boss: 'none' }),
    );
    expect(results.slice(2)).toEqual(['duplicate-key', 'broken-reference', 'broken-reference']);
    expect(users.ids()).toEqual(['a', 'b']);
  });

  test('loaded entities can swap keys', async () => {
    const { load, users } = createWorld();
    await load(user('a'), user('b'));
    await load(user('a', { email: 'b@x' }), user('b', { email: 'a@x' }));
    expect(users.by.email.get('a@x').id).toBe('b');
  });

  test('a loaded entity whose key has moved on is evicted, but a local one never is', async () => {
    const { load, users } = createWorld();
    await load(user('a'));
    users.add(user('draft'));
    const results = await load(user('b', { email: 'a@x' }), user('c', { email: 'draft@x' }));
    expect([results[1], users.ids()]).toEqual(['duplicate-key', ['draft', 'b']]);
  });

  test.each([
    ['new@x', 'b'],
    ['a@x', 'duplicate-key'],
  ])('a watched holder is reloaded instead: if it now has %s, the result is %s', async (email, expected) => {
    const { store, loader, calls, load, answer, users } = createWorld();
    await load(user('a'));
    store.watch(
      (state) => state.users.get('a'),
      () => {},
    );
    const result = loader.get('b').then(
      ({ id }) => id,
      ({ code }) => code,
    );
    await answer([user('b', { email: 'a@x' })]);
    await answer([user('a', { email })]);
    expect([await result, calls.at(-1).keys, users.get('a').email]).toEqual([expected, ['a'], email]);
  });
});

describe('optimistic writes', () => {
  test('an answer goes beneath them', async () => {
    const { store, load, users } = createWorld();
    await load(user('a'));
    const pending = store.optimistic((tx) => tx.users.update('a', { name: 'mine' }));
    expect(await load(user('a', { name: 'old', stock: 2 }))).toEqual([user('a', { name: 'mine', stock: 2 })]);
    pending.rollback();
    expect(users.get('a')).toEqual(user('a', { name: 'old', stock: 2 }));
  });

  test('a pending add or removal is served without loading', async () => {
    const { store, loader, calls } = createWorld({ ttl: 0 }, { users: [user('a')] });
    store.optimistic((tx) => [tx.users.remove('a'), tx.users.add(user('b'))]);
    expect([await loader.get('a'), await loader.get('b'), calls]).toEqual([undefined, user('b'), []]);
  });
});

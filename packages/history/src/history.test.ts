import { createStore, table } from 'keyfold';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { createHistory } from './index.js';

const withCode = (code) => expect.objectContaining({ name: 'KeyfoldError', code });

function setUp(options = {}, subscribeFirst = undefined) {
  const onError = vi.fn();
  const store = createStore(
    {
      items: table().unique('sku').index('group'),
      notes: table().index('item', { references: 'items', onDelete: 'cascade' }),
    },
    { initial: { items: [...'abcd'].map((id) => ({ id, sku: id, x: 0, y: 0 })) }, onError },
  );
  if (subscribeFirst) store.subscribe(subscribeFirst, { confirmed: true });
  const history = createHistory(store, { ignore: (commit) => commit.label === 'ignored', ...options });
  const { items, notes } = store.tables;
  const ignored = (run) => store.transact(run, { label: 'ignored' });
  return { store, history, items, notes, ignored, onError, order: () => items.ids().join('') };
}

describe('steps', () => {
  test('a commit is undone and redone, each in one commit', () => {
    const { store, history, items, notes, order } = setUp();
    notes.add({ id: 1, item: 'b' });
    items.remove('b');
    const commits = [];
    store.subscribe(({ origin, label }) => commits.push([origin, label]));
    history.undo();
    expect([order(), notes.size, history.canUndo, history.canRedo]).toEqual(['abcd', 1, true, true]);
    history.redo();
    expect([order(), notes.size, history.canRedo]).toEqual(['acd', 0, false]);
    expect(commits).toEqual([
      ['history', 'undo'],
      ['history', 'redo'],
    ]);
  });

  test('with nothing to undo or redo, nothing happens', () => {
    const { store, history, items } = setUp();
    const state = store.getState();
    items.update('a', { x: 0 });
    expect(history.canUndo).toBe(false);
    history.undo();
    history.redo();
    expect(store.getState()).toBe(state);
  });

  test('a swap of unique keys is undone', () => {
    const { store, history, items } = setUp();
    store.transact(() => [items.update('a', { sku: 'b' }), items.update('b', { sku: 'a' })]);
    history.undo();
    expect(items.by.sku.get('a').id).toBe('a');
  });

  test('a new step ends redo, and an ignored commit does not', () => {
    const { history, items, ignored } = setUp();
    items.remove('a');
    history.undo();
    ignored(() => items.remove('b'));
    expect(history.canRedo).toBe(true);
    items.remove('c');
    expect(history.canRedo).toBe(false);
  });

  test.each(['cache', 'persist', 'yjs', 'history'])('a commit from %s is no step', (origin) => {
    const { store, history, items } = setUp();
    store.transact(() => items.remove('a'), { origin });
    expect(history.canUndo).toBe(false);
  });

  test.each([
    [0, 5],
    [2, 3],
    [undefined, 0],
  ])('a limit of %s keeps the latest steps', (limit, x) => {
    const { history, items } = setUp({ limit });
    for (let n = 1; n <= 5; n++) items.update('a', { x: n });
    while (history.canUndo) history.undo();
    expect(items.get('a').x).toBe(x);
  });

  test('an optimistic write is a step only once confirmed, and undo goes beneath one', () => {
    const { store, history, items } = setUp();
    items.update('a', { x: 1 });
    store.optimistic((tx) => tx.items.remove('b')).rollback();
    const pending = store.optimistic((tx) => tx.items.update('a', { y: 1 }));
    history.undo();
    expect([items.get('a').x, items.get('a').y, history.canUndo]).toEqual([0, 1, false]);
    pending.confirm();
    history.undo();
    expect(items.get('a').y).toBe(0);
  });

  test('undo does not run the schema again', () => {
    const schema = z.object({ id: z.number(), text: z.string().transform((text) => `${text}!`) });
    const store = createStore({ notes: table(schema) }, { initial: { notes: [{ id: 1, text: 'a' }] } });
    const history = createHistory(store);
    store.tables.notes.remove(1);
    history.undo();
    expect(store.tables.notes.get(1).text).toBe('a!');
  });

  test('200,000 entities under one key are added, removed, undone and redone', () => {
    const { history, items } = setUp();
    const ids = Array.from({ length: 200_000 }, (_, id) => id);
    items.addMany(ids.map((id) => ({ id, group: 'one' })));
    history.undo();
    expect(items.size).toBe(4);
    history.redo();
    items.removeMany(ids);
    history.undo();
    expect(
      items.by.group
        .get('one')
        .ids()
        .every((id, position) => id === position),
    ).toBe(true);
    expect(items.size).toBe(200_004);
  });
});

describe('groups', () => {
  test('commits across events, in overlapping groups, are one step', async () => {
    const { history, items, order } = setUp();
    const endFirst = history.beginGroup();
    items.update('a', { x: 1 });
    const endSecond = history.beginGroup();
    endFirst();
    endFirst();
    await Promise.resolve();
    items.move('a', 3);
    endSecond();
    items.remove('b');
    history.undo();
    expect(order()).toBe('bcda');
    history.undo();
    expect([order(), items.get('a').x, history.canUndo]).toEqual(['abcd', 0, false]);
  });

  test('a group that ends where it began is no step', () => {
    const { history, items } = setUp();
    const end = history.beginGroup();
    items.update('a', { x: 1 });
    items.move('a', 2);
    items.add({ id: 'e' });
    items.remove('e');
    items.move('a', 0);
    items.update('a', { x: 0 });
    end();
    expect(history.canUndo).toBe(false);
  });

  test('undo in an open group takes back what it has so far, and the group goes on', () => {
    const { history, items, order } = setUp();
    const end = history.beginGroup();
    items.removeMany(['a', 'b']);
    history.undo();
    items.remove('c');
    items.remove('d');
    end();
    history.undo();
    expect([order(), history.canUndo]).toEqual(['abcd', false]);
  });

  test('an ignored commit in the middle of a group survives', () => {
    const { history, items, ignored } = setUp();
    const end = history.beginGroup();
    items.update('a', { x: 1 });
    ignored(() => items.update('a', { y: 1 }));
    items.update('a', { x: 2 });
    end();
    history.undo();
    expect([items.get('a').x, items.get('a').y, history.canUndo]).toEqual([0, 1, false]);
  });
});

describe('ignored changes survive', () => {
  test('in a moved entity', () => {
    const { history, items, ignored, order } = setUp();
    items.move('a', 2);
    ignored(() => items.update('a', { y: 1 }));
    history.undo();
    expect([order(), items.get('a').y]).toEqual(['abcd', 1]);
    history.redo();
    expect([order(), items.get('a').y]).toEqual(['bcad', 1]);
  });

  test('in a rekeyed entity', () => {
    const { history, items, notes, ignored, order } = setUp();
    notes.add({ id: 1, item: 'b' });
    items.rekey('b', 'z');
    ignored(() => items.update('z', { y: 1 }));
    history.undo();
    expect([order(), items.get('b').y, notes.get(1).item]).toEqual(['abcd', 1, 'b']);
  });

  test('in an added entity, once it is redone', () => {
    const { history, items, ignored } = setUp();
    items.add({ id: 'e' });
    ignored(() => items.update('e', { y: 1 }));
    history.undo();
    expect(items.has('e')).toBe(false);
    history.redo();
    expect(items.get('e')).toEqual({ id: 'e', y: 1 });
  });

  test.each([
    ['b', 'acd'],
    ['bd', 'ac'],
  ])('around a removed entity whose neighbours %s are gone', (gone, expected) => {
    const { history, items, ignored, order } = setUp();
    items.remove('c');
    ignored(() => items.removeMany([...gone]));
    history.undo();
    expect(order()).toBe(expected);
  });

  const [a, b, c] = [{ id: 'a' }, { id: 'b' }, { id: 'c' }];
  const done = (item) => ({ ...item, done: true });
  test.each([
    ['another field', { p: 0, q: 0 }, { p: 1, q: 0 }, { p: 1, q: 1 }, { p: 0, q: 1 }],
    ['the same field', 0, 1, 2, 2],
    ['beside a deleted field', { p: undefined }, {}, { q: 1 }, { p: undefined, q: 1 }],
    [
      'a field called __proto__',
      { ['__proto__']: 0 },
      { ['__proto__']: 1 },
      { ['__proto__']: 1, q: 1 },
      { ['__proto__']: 0, q: 1 },
    ],
    ['an object that the step made', null, { p: 1 }, { p: 1, q: 1 }, { q: 1 }],
    ['a push after a push', ['a'], ['a', 'b'], ['a', 'b', 'c'], ['a', 'c']],
    ['an unshift after a push', ['a'], ['a', 'b'], ['z', 'a', 'b'], ['z', 'a']],
    ['a removal after a removal', [...'abcd'], [...'abd'], [...'bd'], [...'bcd']],
    ['an element that was put back', [...'ab'], ['b'], [...'ba'], [...'ba']],
    ['a shifted element', [{ n: 1 }], [{ n: 2 }], [{ n: 0 }, { n: 2 }], [{ n: 0 }, { n: 1 }]],
    ['one element', [{ p: 0 }], [{ p: 1 }], [{ p: 1, q: 1 }], [{ p: 0, q: 1 }]],
    ['an edit after a reorder', [a, b, c], [c, a, b], [c, done(a), b], [done(a), b, c]],
    ['a reorder after an edit', [a, b, c], [done(a), b, c], [c, b, done(a)], [c, b, a]],
    ['a row of cells', [0, 0, 0, 0], [0, 1, 0, 0], [1, 1, 0, 1], [1, 0, 0, 1]],
    ['a point', [1, 2], [2, 3], [2, 7], [1, 7]],
    ['a list of numeric ids', [1], [1, 2], [2, 3], [3]],
    ['a Set of numbers', new Set([1, 2]), new Set([2, 3]), new Set([3, 4]), new Set([1, 4])],
    ['a Set', new Set('a'), new Set('b'), new Set('bc'), new Set('ac')],
    [
      'a Map',
      new Map([[new Date(0), 0]]),
      new Map([[new Date(0), 1]]),
      new Map([
        [new Date(0), 1],
        [2, 2],
      ]),
      new Map([
        [new Date(0), 0],
        [2, 2],
      ]),
    ],
  ])('in %s', (_, before, after, later, undone) => {
    const { history, items, ignored } = setUp();
    ignored(() => items.update('a', { value: before }));
    items.update('a', { value: after });
    ignored(() => items.update('a', { value: later }));
    history.undo();
    expect(items.get('a').value).toStrictEqual(undone);
    history.redo();
    expect(items.get('a').value).toStrictEqual(later);
  });

  test('at the bottom of an entity 500 levels deep', () => {
    const { history, items, ignored } = setUp();
    const deep = (leaf) => Array.from({ length: 498 }).reduce((value) => [value], leaf);
    ignored(() => items.update('a', { value: deep({ p: 0 }) }));
    items.update('a', { value: deep({ p: 1 }) });
    ignored(() => items.update('a', { value: deep({ p: 1, q: 1 }) }));
    history.undo();
    expect(items.get('a').value.flat(Infinity)).toEqual([{ p: 0, q: 1 }]);
  });
});

describe('an undo that cannot be done', () => {
  test.each([
    ['not-found', (items) => items.update('a', { x: 1 }), (tx) => tx.items.remove('a')],
    ['duplicate-key', (items) => items.update('a', { sku: 'z' }), (tx) => tx.items.update('b', { sku: 'a' })],
    ['duplicate-key', (items) => items.remove('a'), (tx) => tx.items.add({ id: 'a' })],
    ['broken-reference', (items) => items.add({ id: 'e' }), (tx) => tx.notes.add({ id: 1, item: 'e' })],
  ])('fails whole with %s, and is skipped the next time', (code, tracked, obstacle) => {
    const { store, history, items, ignored } = setUp();
    items.update('d', { x: 1 });
    store.transact(() => [items.update('c', { x: 1 }), tracked(items)]);
    ignored(obstacle);
    const state = store.getState();
    expect(history.undo).toThrow(withCode(code));
    expect(store.getState()).toBe(state);
    expect([history.canUndo, history.canRedo]).toEqual([true, false]);
    history.undo();
    expect([items.get('c').x, items.get('d').x, history.canUndo]).toEqual([1, 0, false]);
  });

  test('succeeds once the obstacle is gone', () => {
    const { history, items, ignored, order } = setUp();
    items.remove('a');
    ignored(() => items.add({ id: 'e', sku: 'a' }));
    expect(history.undo).toThrow(/Cannot undo.*sku/);
    ignored(() => items.remove('e'));
    history.undo();
    expect(order()).toBe('abcd');
  });

  test('inside a transaction is refused, and loses no step', () => {
    const { store, history, items, order } = setUp();
    items.remove('a');
    expect(() => store.transact(history.undo)).toThrow(withCode('misuse'));
    expect(() => store.optimistic(history.undo)).toThrow(withCode('misuse'));
    history.undo();
    expect(order()).toBe('abcd');
  });
});

describe.each(['before', 'after'])('from a listener subscribed %s the history', (when) => {
  function listening(react) {
    const listener = (commit) => commit.label === 'trigger' && react(world);
    const world = setUp({}, when === 'before' ? listener : undefined);
    if (when === 'after') world.store.subscribe(listener, { confirmed: true });
    world.items.remove('a');
    world.store.transact(() => world.items.remove('b'), { label: 'trigger' });
    expect(world.onError).not.toHaveBeenCalled();
    return world;
  }

  test('undo takes back the commit that the listener was told of', () => {
    const { history, order } = listening(({ history }) => history.undo());
    expect([order(), history.canRedo]).toEqual(['bcd', true]);
  });

  test('several calls keep their order', () => {
    const { order } = listening(({ history }) => [history.undo(), history.undo(), history.redo()]);
    expect(order()).toBe('bcd');
  });

  test('a write after an undo is the next step', () => {
    const { history, order } = listening(({ history, items }) => [history.undo(), items.remove('d')]);
    expect([order(), history.canRedo]).toEqual(['bc', false]);
    history.undo();
    expect(order()).toBe('bcd');
  });

  test('a group has the writes between its ends, and no others', () => {
    const { history, order } = listening(({ history, items }) => {
      const end = history.beginGroup();
      items.remove('c');
      items.remove('d');
      end();
    });
    history.undo();
    expect(order()).toBe('cd');
  });
});

describe('subscribers and upkeep', () => {
  test('subscribers hear of each change to the steps, even if one throws', () => {
    const { history, items, ignored, onError } = setUp();
    const seen = [];
    history.subscribe(() => {
      throw new Error('broken');
    });
    const stop = history.subscribe(() => seen.push([history.canUndo, history.canRedo]));
    items.remove('a');
    ignored(() => items.remove('b'));
    history.undo();
    history.clear();
    stop();
    items.remove('c');
    expect(seen).toEqual([
      [true, false],
      [false, true],
      [false, false],
    ]);
    expect(onError).toHaveBeenCalledTimes(4);
  });

  test('a disposed history records and undoes nothing', () => {
    const { history, items, order } = setUp();
    items.remove('a');
    history.dispose();
    items.remove('b');
    history.undo();
    expect([order(), history.canUndo]).toEqual(['cd', false]);
  });

  test('a long drag keeps no version but the first and the last', async () => {
    const { history, items } = setUp();
    const end = history.beginGroup();
    const middle = new WeakRef(items.update('a', { x: 1 }));
    for (let x = 2; x < 10; x++) items.update('a', { x });
    end();
    await new Promise((resolve) => setTimeout(resolve));
    globalThis.gc();
    expect([middle.deref(), history.canUndo]).toEqual([undefined, true]);
  });

  test.each([
    { limit: -1 },
    { limit: 1.5 },
    { limit: '3' },
    { ignore: true },
    { max: 1 },
    null,
    new Map([['limit', 1]]),
  ])('the options %o are refused', (options) => {
    expect(() => createHistory(setUp().store, options)).toThrow(withCode('misuse'));
  });
});

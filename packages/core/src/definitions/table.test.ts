import { describe, expect, test } from 'vitest';
import { refused } from '../../../../test/testing/errors.js';
import { createState, createStore, table, toPlain } from '../index.js';
import { checkSnapshot } from '../testing/invariants.js';
import { refusedBy, times } from '../testing/stores.js';

test('each chained call returns a new definition, and leaves the earlier one alone', () => {
  const plain = table();
  const state = createState({ indexed: plain.index('a'), plain, renamed: plain.id('code') });
  expect(Object.values(state).map(({ by }) => Object.keys(by))).toEqual([['a'], [], []]);
});

test('changing the options after declaring an index changes nothing', () => {
  const key = ['a', 'b'];
  const items = table().index('pair', { key });
  key.reverse();
  expect(createState({ items }, { items: [{ id: 1, a: 1, b: 2 }] }).items.by.pair.keys()).toEqual([[1, 2]]);
});

test('tables, indexes and fields may be named like the members of Object.prototype', () => {
  const definition = table()
    .index('__proto__')
    .unique('constructor')
    .index('toString', { orderBy: 'valueOf' });
  const store = createStore({ ['__proto__']: definition, constructor: definition });
  store.tables.__proto__.addMany([{ id: 1 }, { id: 2 }]);
  expect(store.tables.__proto__.by.__proto__.get(null).ids()).toEqual([1, 2]);
  expect(JSON.stringify(toPlain(store.getState()))).toBe(
    '{"__proto__":[{"id":1},{"id":2}],"constructor":[]}',
  );
});

describe('a declaration that cannot work is refused', () => {
  test.for<[string, unknown]>([
    ['a misspelt option', { sort: true }],
    ['options that are not an object', 'sorted'],
    ['a number as the key', { key: 1 }],
    ['a tuple key of no fields', { key: [] }],
    ['a flag that is not a boolean', { each: 'yes' }],
    ['where that is not a function', { where: true }],
    ['normalize that is not a function', { normalize: 'lower' }],
    ['a function as orderBy', { orderBy: () => 1 }],
    ['a locale as the collator', { collator: 'en' }],
    ['one field as the measures', { measures: 'score' }],
    ['a definition as the table referred to', { references: table() }],
    ['an unknown onDelete', { references: 'items', onDelete: 'nullify' }],
    ['a list as onDelete', { references: 'items', onDelete: ['cascade'] }],
    ['onDelete without references', { onDelete: 'cascade' }],
    ['unset on a computed key', { key: () => 1, references: 'items', onDelete: 'unset' }],
    ['unset on the id', { key: 'id', references: 'items', onDelete: 'unset' }],
  ])('%s', ([, options]) => {
    expect(refused('misuse', () => table().index('owner', options as never)).message).toContain('owner');
  });

  test('a repeated or missing index name, a bad id, or something that is no schema', () => {
    expect(refused('misuse', () => table().index('a').unique('a')).index).toBe('a');
    refused('misuse', () => table().index(undefined as never));
    refused('misuse', () => table().id(undefined as never));
    refused('misuse', () => table({ id: 'string' } as never));
    refused('misuse', () => table(null as never));
  });

  test('an id that is declared later on a field to be unset', () => {
    refused('misuse', () => table().index('a', { references: 'items', onDelete: 'unset' }).id(['a', 'b']));
  });

  test('a reference to a table that is missing, or whose ids have other parts, when the store is made', () => {
    const items = table().index('owner', { key: ['a', 'b'], references: 'owners' });
    expect(refused('misuse', () => createStore({ items })).message).toMatch(/items\.owner.*owners/);
    refused('misuse', () => createStore({ items, owners: table().id(['a', 'b', 'c']) }));
  });

  test.for<[string, unknown, unknown]>([
    ['no tables', undefined, undefined],
    ['a list of tables', [table()], undefined],
    ['table without its call', { items: table }, undefined],
    ['a misspelt option', { items: table() }, { intial: {} }],
    ['initial as a list', { items: table() }, { initial: [] }],
    ['initial for an unknown table', { items: table() }, { initial: { other: [] } }],
    ['initial entities that are not a list', { items: table() }, { initial: { items: { id: 1 } } }],
    ['a reducer that is not a function', { items: table() }, { reducers: { add: 1 } }],
    ['onError that is not a function', { items: table() }, { onError: 'log' }],
  ])('a store with %s', ([, tables, options]) => {
    refused('misuse', () => createStore(tables as never, options as never));
  });
});

describe("the application's functions in a definition", () => {
  test('may answer differently each time, and still leave no entry behind', () => {
    let calls = 0;
    const items = table()
      .index('key', { key: () => calls++ % 7 })
      .index('list', { key: () => [calls++ % 3, calls % 5], each: true, sorted: true })
      .index('where', { key: 'id', where: () => calls++ % 3 })
      .index('normalize', { key: 'name', normalize: (text) => text + (calls++ % 4), orderBy: 'n' })
      .unique('unique', { key: () => calls++ });
    const store = createStore({ items }, { initial: { items: times(20, (id) => ({ id, name: 'a' })) } });
    store.watch(
      (state) => state.items.by.key.get(1).ids(),
      () => {},
    );
    for (let id = 0; id < 20; id++) {
      store.tables.items.update(id, { n: id });
      store.tables.items.move((id * 7) % 20, id);
      checkSnapshot(store.getState());
    }
    store.tables.items.removeMany(times(20, (id) => id));
    expect(Object.values(store.getState().items.by).flatMap((index) => index.keys())).toEqual([]);
  });

  test('cannot change the id of a stored entity by answering differently', () => {
    let id = 1;
    const store = createStore({ items: table().id(() => id) }, { initial: { items: [{}] } });
    id = 2;
    expect(refusedBy(store, 'invalid-key', () => store.tables.items.update(1, { n: 1 })).table).toBe('items');
    expect(store.tables.items.remove(1)).toEqual({});
  });

  test('cannot change a key by changing an array or Date that they returned', () => {
    const key = [new Date(1)];
    const { items } = createState(
      { items: table().index('key', { key: () => key }) },
      { items: [{ id: 1 }] },
    );
    key[0]!.setTime(2);
    key.pop();
    expect(items.by.key.keys()).toEqual([[new Date(1)]]);
  });

  test.for(['key', 'where', 'normalize'])('are named when %s throws, and nothing is written', (option) => {
    const cause = new Error('no');
    const fail = () => {
      throw cause;
    };
    const store = createStore({
      items: table()
        .index('id')
        .index('name', { [option]: fail }),
    });
    const error = refusedBy(store, 'invalid-key', () => store.tables.items.add({ id: 1, name: 'a' }));
    expect(error).toMatchObject({ table: 'items', index: 'name', cause });
  });

  test('are refused if normalize gives no string', () => {
    const store = createStore({ items: table().index('name', { normalize: (() => {}) as never }) });
    expect(refusedBy(store, 'invalid-key', () => store.tables.items.add({ id: 1, name: 'a' })).index).toBe(
      'name',
    );
  });

  function collatedStore(compare: (a: string, b: string) => number) {
    const items = table().index('name', { sorted: true, collator: { compare } as Intl.Collator });
    return createStore({ items }, { initial: { items: times(9, (id) => ({ id, name: `n${id}` })) } });
  }

  test('cannot make an index drift by a collator that changes its order', () => {
    let direction = 1;
    const store = collatedStore((a, b) => direction * a.localeCompare(b));
    direction = -1;
    expect(refusedBy(store, 'misuse', () => store.tables.items.remove(0)).index).toBe('name');
  });

  test('cannot leave half a write by a collator that throws, even if the error is caught', () => {
    const store = collatedStore((a, b) => {
      if (a === 'bad' || b === 'bad') throw new Error('no');
      return a.localeCompare(b);
    });
    refusedBy(store, 'misuse', () =>
      store.transact((tx) => expect(() => tx.items.add({ id: 9, name: 'bad' })).toThrow('no')),
    );
    checkSnapshot(store.getState());
  });
});

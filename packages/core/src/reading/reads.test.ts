import { expect, test, vi } from 'vitest';
import { refused } from '../../../../test/testing/errors.js';
import { createState, groupByAnyKey, linkedTo, table } from '../index.js';
import { itemStore, someUsers, times, users } from '../testing/stores.js';

const state = createState({ users, others: users }, { users: someUsers() });

test('at and slice read any position as an array does', () => {
  const list = state.users.toArray();
  const positions = [0, 1, 3, -1, -3, -4, 1.5, -0.5, NaN, Infinity, -Infinity];
  for (const start of positions) {
    expect(state.users.at(start)).toBe(list.at(start));
    for (const end of [...positions, undefined]) {
      expect(state.users.slice(start, end).toArray()).toEqual(list.slice(start, end));
    }
  }
});

test('a long table is iterated in order, in both directions, while it is being emptied', () => {
  const entities = times(200, (id) => ({ id }));
  const { items } = itemStore(...entities);
  expect([...items.reverse()]).toEqual(entities.toReversed());
  expect(Array.from(items, ({ id }) => items.remove(id as number))).toEqual(entities);
});

test('snapshots and the arrays that reads give are frozen', () => {
  const { by } = state.users;
  const results = [
    state,
    state.users.toArray(),
    state.users.ids(),
    by.tag.keys(),
    linkedTo(state.users, 'ada', []),
  ];
  expect(results.every(Object.isFrozen)).toBe(true);
});

test('a filter is worked out once, on first read', () => {
  const isWanted = vi.fn(() => true);
  const slice = state.users.filter(isWanted);
  expect(isWanted).not.toHaveBeenCalled();
  expect([slice.size, slice.indexOf('bob'), slice.reverse().at(0)!.id]).toEqual([3, 1, 'cy']);
  expect(isWanted).toHaveBeenCalledTimes(3);
});

test('slices of different snapshots are combined by id', () => {
  const { store, items } = itemStore({ id: 1 }, { id: 2 });
  const earlier = store.getState().items;
  items.setAll([{ id: 3 }, { id: 2, n: 1 }]);
  expect(earlier.union(items).toArray()).toEqual([{ id: 1 }, { id: 2 }, { id: 3 }]);
  expect(items.intersection(earlier.slice(1)).toArray()).toEqual([{ id: 2, n: 1 }]);
  expect(items.difference(earlier).ids()).toEqual([3]);
});

test('a null or missing id finds nothing', () => {
  expect([state.users.get(null), state.users.get(undefined)]).toEqual([undefined, undefined]);
});

test('a read that cannot work is refused, and names its index', () => {
  const items = table().index('plain').index('name', { sorted: true, collator: new Intl.Collator() });
  const { by } = createState({ items }).items;
  const unsorted = by.plain as never as Record<string, (argument: unknown) => unknown>;
  for (const method of ['all', 'range', 'prefix', 'children', 'startsWith']) {
    const argument = { range: {}, startsWith: '' }[method] ?? [];
    expect(refused('misuse', () => unsorted[method]!(argument)).index).toBe('plain');
  }
  expect(refused('misuse', () => (by.name as never as typeof unsorted).startsWith!('a')).index).toBe('name');
  expect(refused('invalid-key', () => by.plain.get({} as never)).index).toBe('plain');
  expect(refused('misuse', () => groupByAnyKey(state.users, ['nope' as never])).index).toBe('nope');
  refused('misuse', () => by.name.range({ min: 1 } as never));
  refused('misuse', () => by.plain.anyOf('ab' as never));
  refused('misuse', () => state.users.union([] as never));
  refused('misuse', () => state.users.union(state.others));
});

test('a chain of set operations and filters may be any length', () => {
  let found = state.users.slice(0, 0);
  for (let step = 0; step < 10_000; step++)
    found = found.union(state.users.by.team.get('red')).filter(Boolean);
  expect(found.ids()).toEqual(['bob', 'ada']);
});

test('a key given in place of bounds is refused', () => {
  for (const key of [new Date(), [], 1]) refused('misuse', () => state.users.by.score.range(key as never));
});

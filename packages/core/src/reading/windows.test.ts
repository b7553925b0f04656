// A read of one end of a slice depends on that end alone.
import { describe, expect, test, vi } from 'vitest';
import { createStore, table, type Slice, type Snapshot } from '../index.js';
import { times } from '../testing/stores.js';

interface Item {
  id: number;
  rank: number;
  group: string;
  note?: string;
}
const tables = { items: table<Item>().index('rank', { sorted: true }).index('group', { orderBy: 'rank' }) };
type State = Snapshot<typeof tables>;

function watching(selector: (state: State) => unknown) {
  const initial = { items: times(3_000, (id) => ({ id, rank: id, group: 'all' })) };
  const store = createStore(tables, { initial });
  const runs = vi.fn(selector);
  store.watch(runs, () => {});
  const wakes = (write: () => unknown) => (runs.mockClear(), write(), runs.mock.calls.length > 0);
  return { store, items: store.tables.items, wakes };
}

function firstFifty(slice: Slice<Item>) {
  const found = [];
  for (const item of slice) if (found.push(item) === 50) break;
  return found;
}

describe.for<[string, (state: State) => Slice<Item>]>([
  ['a sorted index', ({ items }) => items.by.rank.all()],
  ['a range', ({ items }) => items.by.rank.range({ gte: -10 })],
  ['one key', ({ items }) => items.by.group.get('all')],
  ['a table', ({ items }) => items],
])('of %s', ([, sliceOf]) => {
  test.for<[string, (slice: Slice<Item>) => unknown]>([
    ['slice(0, 50)', (slice) => slice.slice(0, 50).toArray()],
    ['a second page', (slice) => slice.slice(25, 50)],
    ['a loop that stops', firstFifty],
    [
      'a filter with a window',
      (slice) =>
        slice
          .filter(({ id }) => id % 5 === 4)
          .slice(0, 10)
          .toArray(),
    ],
    ['at()', (slice) => slice.at(49)],
  ])('%s is woken up to its last row, and not beyond', ([, read]) => {
    const { items, wakes } = watching((state) => read(sliceOf(state)));
    expect(wakes(() => items.update(50, { note: 'edited' }))).toBe(false);
    expect(wakes(() => items.update(900, { rank: 49.5 }))).toBe(false);
    expect(wakes(() => items.add({ id: -1, rank: 49, group: 'all' }))).toBe(false);
    expect(wakes(() => items.remove(50))).toBe(false);
    expect(wakes(() => items.move(700, 60))).toBe(false);
    expect(wakes(() => items.update(49, { note: 'edited' }))).toBe(true);
    expect(wakes(() => items.remove(3))).toBe(true);
  });

  test.for<[string, (slice: Slice<Item>) => unknown]>([
    ['reverse().slice(0, 50)', (slice) => slice.reverse().slice(0, 50).ids()],
    ['slice(-50)', (slice) => slice.slice(-50).ids()],
    ['a loop backwards', (slice) => firstFifty(slice.reverse())],
  ])('%s is woken by the other end only', ([, read]) => {
    const { items, wakes } = watching((state) => read(sliceOf(state)));
    expect(wakes(() => items.remove(0))).toBe(false);
    expect(wakes(() => items.remove(2_949))).toBe(false);
    expect(wakes(() => items.add({ id: -1, rank: 1e6, group: 'all' }))).toBe(true);
  });
});

test('a window too long to follow by id is still woken by an edit inside it only', () => {
  const { items, wakes } = watching(({ items }) => items.by.rank.all().slice(0, 2_000).toArray());
  expect(wakes(() => items.update(2_000, { note: 'edited' }))).toBe(false);
  expect(wakes(() => items.update(1_999, { note: 'edited' }))).toBe(true);
});

test.for<[string, (state: State) => unknown]>([
  ['a window that is not full', ({ items }) => items.slice(2_990, 4_000).size],
  ['a loop that ends by itself', ({ items }) => [...items].length],
  ['a filter that runs out', ({ items }) => items.filter(({ id }) => id < 0).slice(0, 5).size],
  ['a window counted from both ends', ({ items }) => items.slice(2_990, -1).ids()],
  [
    'an iterator that is handed out half read',
    ({ items }) => {
      const iterator = items[Symbol.iterator]();
      iterator.next();
      return iterator;
    },
  ],
])('%s is woken by an entity at the end', ([, selector]) => {
  const { items, wakes } = watching(selector);
  expect(wakes(() => items.add({ id: -1, rank: 0, group: 'all' }))).toBe(true);
});

test('a filter tests only as far as it is read, and each entity once', () => {
  const { items } = watching(() => {});
  const isEven = vi.fn(({ id }: Item) => id % 2 === 0);
  const even = items.filter(isEven);
  expect(even.slice(0, 50).toArray()).toHaveLength(50);
  expect(isEven).toHaveBeenCalledTimes(99);
  expect([even.at(50)!.id, firstFifty(even.filter(({ id }) => id > 2)).at(-1)!.id]).toEqual([100, 102]);
  expect(isEven).toHaveBeenCalledTimes(103);
  expect(even.size).toBe(1_500);
  expect(isEven).toHaveBeenCalledTimes(3_000);
});

test('a table gives the same arrays each time, to a selector too', () => {
  let selected: unknown[] = [];
  const { store, items, wakes } = watching(({ items }) => (selected = [items.ids(), items.toArray()]));
  const before = store.getState().items;
  expect(selected[0]).toBe(before.ids());
  expect(selected[1]).toBe(before.toArray());
  expect(wakes(() => items.update(1, { note: 'edited' }))).toBe(true);
  expect(items.ids()).toBe(before.ids());
  expect(items.toArray()[1]!.note).toBe('edited');
  store.transact((tx) => {
    for (const id of [0, 1, 2]) {
      tx.items.remove(id);
      expect([tx.items.ids()[0], tx.items.toArray()[0]!.id]).toEqual([id + 1, id + 1]);
    }
  });
});

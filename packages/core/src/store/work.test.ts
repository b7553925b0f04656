// Costs, shown by counting what the application's own functions are asked to do.
import { describe, expect, test } from 'vitest';
import { createStore, table } from '../index.js';
import { times } from '../testing/stores.js';

let calls = 0;
const counted = <T>(value: T) => (calls++, value);
function callsDuring(run: () => unknown) {
  calls = 0;
  run();
  return calls;
}

const collator = { compare: (a: string, b: string) => counted(a < b ? -1 : 1) } as Intl.Collator;
const nameOf = (number: number) => String(number).padStart(6, '0');

describe('among 8,192 entities', () => {
  const SIZE = 2 ** 13;
  const items = table<{ id: number; name: string; group: string; note?: string }>()
    .index('name', { sorted: true, collator })
    .index('group', { orderBy: 'name', collator, measures: ['id'] });
  const initial = { items: times(SIZE, (id) => ({ id, name: nameOf(id), group: 'all' })) };
  const store = createStore({ items }, { initial });
  const live = store.tables.items;

  test.for<[string, number, () => unknown]>([
    ['an add', 2, () => live.add({ id: -1, name: '004000x', group: 'all' }, { at: 9 })],
    ['a removal', 2, () => live.remove(3_000)],
    ['a change of key', 4, () => live.update(5_000, { name: '000100x' })],
    ['a move', 4, () => live.move(6_000, 0)],
    ['the size of a range', 2, () => live.by.name.range({ gt: '000500', lt: '007000' }).size],
    ['a rank within one key', 1, () => live.by.group.get('all').indexOf(7_000)],
    ['an intersection with one entity', 3, () => live.by.group.get('all').intersection(live.slice(-1)).size],
  ])('%s takes at most %i searches of O(log n) comparisons', ([, searches, run]) => {
    const comparisons = callsDuring(run);
    expect(comparisons).toBeGreaterThan(0);
    expect(comparisons).toBeLessThan(searches * (Math.log2(SIZE) + 4));
  });

  test('an edit that changes no key, and a restore over it, compare nothing', () => {
    const before = store.getState();
    expect(callsDuring(() => (live.update(1, { note: 'new' }), store.restore(before)))).toBe(0);
  });

  test('a commit runs one of 3,000 selectors, and finds it in O(log w) comparisons', () => {
    let runs = 0;
    const stops = times(1_000, (id) => [
      store.watch(
        () => (runs++, live.get(id + 1_000)),
        () => {},
      ),
      store.watch(
        () => (runs++, live.by.group.get(nameOf(id)).size),
        () => {},
      ),
      store.watch(
        () => (runs++, live.by.name.range({ gte: nameOf(id), lt: nameOf(id + 1) }).toArray()),
        () => {},
      ),
    ]);
    runs = 0;
    expect(callsDuring(() => live.update(500, { note: 'new' }))).toBeLessThan(900);
    expect(runs).toBe(1);
    for (const stop of stops.flat()) stop();
  });
});

describe('the work of references and replays follows the change, not the table', () => {
  function storeOf(size: number) {
    const teams = table();
    const users = table().index('team', { normalize: counted, references: 'teams', onDelete: 'unset' });
    const lists = table().index('teams', {
      normalize: counted,
      each: true,
      references: 'teams',
      onDelete: 'unset',
    });
    const initial = {
      teams: times(size, (id) => ({ id: nameOf(id) })),
      users: times(size * 3, (id) => ({ id, team: nameOf(id % size) })),
    };
    return createStore({ teams, users, lists }, { initial });
  }

  test.for<[string, (store: ReturnType<typeof storeOf>) => unknown]>([
    ['an unset', (store) => store.tables.teams.remove(nameOf(1))],
    ['a rekey', (store) => store.tables.teams.rekey(nameOf(1), 'new')],
    [
      'a write beneath an optimistic one',
      (store) => {
        store.optimistic((tx) => tx.users.update(0, { team: nameOf(2) }));
        store.tables.users.update(1, { team: nameOf(3) });
      },
    ],
  ])('%s', ([, run]) => {
    const [few, many] = [storeOf(10), storeOf(500)].map((store) => callsDuring(() => run(store)));
    expect(few).toBeGreaterThan(0);
    expect(many).toBe(few);
  });

  test('a long list is rewritten once when all that it refers to is removed', () => {
    const { teams, users, lists } = storeOf(500).tables;
    users.clear();
    lists.add({ id: 1, teams: teams.ids() });
    expect(callsDuring(() => teams.clear())).toBeLessThan(500 * 4);
    expect(lists.get(1)!.teams).toEqual([]);
  });

  test('a pending write is replayed once for a commit beneath it that concerns it, and for no other', () => {
    const store = storeOf(10);
    times(5, (id) => store.optimistic((tx) => tx.users.update(counted(id), { note: 'pending' })));
    expect(callsDuring(() => store.optimistic((tx) => tx.users.update(9, { note: 'pending' })))).toBe(0);
    expect(callsDuring(() => store.tables.teams.add({ id: 'new' }))).toBe(0);
    expect(callsDuring(() => store.tables.users.update(3, { seen: true }))).toBe(1);
  });
});

test('a range that is empty because it leaves out its one key is not woken by that key', () => {
  const store = createStore({ items: table().index('rank', { sorted: true }) });
  const watch = (bounds: object) =>
    store.watch(
      (state) => counted(state.items.by.rank.range(bounds).size),
      () => {},
    );
  [
    { gt: 1, lte: 1 },
    { gte: 1, lt: 1 },
    { gte: 1, lte: 1 },
  ].forEach(watch);
  expect(callsDuring(() => store.tables.items.add({ id: 1, rank: 1 }))).toBe(1);
});

test.for(['addMany', 'setMany'] as const)('%s sorts once to fill an empty table', (method) => {
  const { items } = createStore({ items: table().index('name', { sorted: true, collator }) }).tables;
  const inOrder = times(1_000, (id) => ({ id, name: nameOf(id) }));
  expect(callsDuring(() => items[method](inOrder))).toBeLessThan(2_000);
});

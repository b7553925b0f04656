// What the random specs of the model never draw: odd names, odd values, and specs that are wrong.
import { createState, createStore, table } from 'keyfold';
import { expect, test } from 'vitest';
import { refused } from '../../../test/testing/errors.js';
import { explain, groupBy, query } from './index.js';
import type { Loose } from './testing/naive.js';
import { tracker } from './testing/tracker.js';

const state = tracker(20).store.getState();
const idsOf = (entities: Loose[], spec: Loose) =>
  query(createState({ items: table() }, { items: entities }), 'items', spec).ids();

test.for<[Loose, RegExp]>([
  [{ were: {} }, /spec names an unknown part, "were"/],
  [null, /spec must be an object/],
  [{ where: { status: undefined } }, /spec\.where\.status is undefined.*AND: \[/],
  [{ where: { points: { gte: undefined } } }, /where\.points\.gte is undefined/],
  [{ where: { points: { in: [1, undefined] } } }, /points\.in\[1\] is undefined/],
  [{ where: { NOT: undefined } }, /where\.NOT is undefined/],
  [{ where: { OR: [{}, { points: { above: 1 } }] } }, /OR\[1\]\.points names an unknown condition, "above"/],
  [{ where: { points: { constructor: 1 } } }, /unknown condition/],
  [{ where: { AND: {} } }, /AND must be a list/],
  [{ where: { AND: [''] } }, /AND\[0\] must be an object/],
  [{ where: { points: { in: 'abc' } } }, /in must be a list/],
  [{ where: { points: { eq: {} } } }, /eq must be a string, number/],
  [{ where: { title: { contains: /a/ } } }, /contains must be a string/],
  [{ where: { title: { eq: 'a', ignore: true } } }, /ignore must be "case" or "accents"/],
  [{ where: { title: { some: {} } } }, /unknown relation, "title". There are: assignee, labels, comments/],
  [{ where: { assignee: { some: {} } } }, /needs a to-many relation/],
  [{ where: { 'comments.at': 1 } }, /goes through comments, which is to-many/],
  [{ orderBy: '_count.nothing' }, /orderBy names an unknown relation/],
  [{ orderBy: { at: 'desc' } }, /orderBy must be a path/],
  [
    { with: { comments: { with: { author: true } } } },
    /with\.comments\.with names an unknown relation, "author"/,
  ],
  [{ with: { assignee: 'yes' } }, /with\.assignee must be an object/],
  [{ count: { comments: { limit: 1 } } }, /count\.comments names an unknown part, "limit"/],
  [{ limit: '5' }, /limit must be a whole number/],
  [{ limit: 1.5 }, /limit must be a whole number/],
  [{ offset: -1 }, /offset must be a whole number/],
  [{ collator: 'en' }, /collator must be an Intl\.Collator/],
])('%j is refused, with its place', ([spec, message]) => {
  expect(refused('misuse', () => query(state, 'issues', spec)).message).toMatch(message);
  refused('misuse', () => explain(state, 'issues', spec));
});

test('so are an unknown table, a missing path to group by, and what is no snapshot', () => {
  expect(refused('misuse', () => query(state, 'isues' as never)).message).toContain('users, labels, issues');
  refused('misuse', () => groupBy(state, 'issues', undefined as never));
  refused('misuse', () => query(tracker(1).store as never, 'issues' as never));
});

test('a spec may be nested 32 deep and no more', () => {
  const nested = (depth: number, wrap: (inner: Loose) => Loose): Loose =>
    depth === 0 ? {} : wrap(nested(depth - 1, wrap));
  for (const wrap of [(where: Loose) => ({ NOT: where }), (where: Loose) => ({ AND: [where] })]) {
    expect(query(state, 'issues', { where: nested(32, wrap) }).size).toBe(20);
    for (const depth of [33, 5_000])
      refused('limit', () => query(state, 'issues', { where: nested(depth, wrap) }));
  }
  const cycle: Loose = {};
  cycle.NOT = cycle;
  refused('limit', () => explain(state, 'issues', { where: cycle }));
  const tables = { items: table().index('next', { references: 'items' }) };
  refused('limit', () =>
    query(createState(tables), 'items', { orderBy: 'next.'.repeat(5_000) + 'id' } as Loose),
  );
});

test('a backslash escapes a dot, a minus, a keyword and itself', () => {
  const items = [
    { id: 1, 'a.b': 1, a: { b: 2 }, '-n': 2, 'c\\': 1, OR: 1 },
    { id: 2, 'a.b': 2, a: { b: 1 }, '-n': 1 },
  ];
  const wheres = [{ 'a\\.b': 1 }, { 'a.b': 1 }, { 'c\\\\': 1 }, { '\\OR': 1 }];
  expect(wheres.map((where) => idsOf(items, { where }))).toEqual([[1], [2], [1], [1]]);
  expect(['\\-n', '-\\-n'].map((orderBy) => idsOf(items, { orderBy }))).toEqual([
    [2, 1],
    [1, 2],
  ]);
});

test('only own fields of plain objects are read, and text is never a pattern', () => {
  const items = [
    { id: 1, a: {}, list: [1], text: 'a.c%' },
    JSON.parse('{"id":2,"__proto__":{"x":1},"text":"abc"}'),
  ];
  for (const path of ['constructor', 'a.toString', 'list.length', 'text.length'])
    expect(idsOf(items, { where: { [path]: null } })).toEqual([1, 2]);
  expect(idsOf(items, { where: { '__proto__.x': 1 } })).toEqual([2]);
  expect(idsOf(items, { where: { text: { contains: '.c%' } } })).toEqual([1]);
});

test('equal specs are one query, and specs that only look alike are not', () => {
  const spec = () =>
    ({
      where: { status: 'open', at: { gte: 2 } },
      orderBy: 'title',
      collator: new Intl.Collator('sv'),
    }) as const;
  const { where, ...rest } = spec();
  expect(query(state, 'issues', { ...rest, where: { at: where.at, status: 'open' } })).toBe(
    query(state, 'issues', spec()),
  );
  const values = [1, '1', 1n, new Date(1), [1], true, 'true', null, 'null'];
  const items = createState({ items: table() }, { items: values.map((value, id) => ({ id, value })) });
  const results = values.map((value) => query(items, 'items', { where: { value } } as Loose));
  expect(results.map((result) => result.ids())).toEqual(values.map((_, id) => [id]));
});

test('changing a spec afterwards does not change its query', () => {
  const { watch, issues } = tracker(20);
  const points = [1];
  const { value } = watch((state) => query(state, 'issues', { where: { points: { in: points } } }));
  points.push(2);
  issues.update(2, { note: 'new' });
  expect(value.ids()).toEqual([1, 8, 15]);
});

test('compound ids are looked up, and joined through compound references', () => {
  const tables = {
    desks: table().id(['room', 'desk']),
    bookings: table().index('seat', { key: ['room', 'desk'], references: 'desks' }),
  };
  const desks = [1, 2, 3].map((desk) => ({ room: 'a', desk }));
  const office: Loose = createState(tables, {
    desks,
    bookings: [
      { id: 1, room: 'a', desk: 2 },
      { id: 2, room: 'a' },
    ],
  });
  const spec: Loose = { where: { room: 'a', desk: { in: [2, 9] } }, count: { bookings: true } };
  expect(query(office, 'desks', spec).toArray()).toEqual([{ room: 'a', desk: 2, _count: { bookings: 1 } }]);
  expect(explain(office, 'desks', spec).examined).toBe(1);
  expect(query(office, 'bookings', { where: { seat: ['a', 2] } } as Loose).ids()).toEqual([1]);
  expect(query(office, 'bookings', { orderBy: 'seat.desk' } as Loose).ids()).toEqual([2, 1]);
});

test('rows and groups are frozen, and a row without attachments is the entity', () => {
  const row = query(state, 'issues', {
    with: { comments: true, assignee: true },
    count: { labels: true },
  }).at(0)!;
  const groups = groupBy(state, 'issues', ['status', 'points']);
  expect([row, row.comments, row._count, groups, groups[0], groups[0]!.key].every(Object.isFrozen)).toBe(
    true,
  );
  expect(row.assignee).toBe(state.users.get(0));
  expect(query(state, 'issues').at(3)).toBe(state.issues.get(3));
});

test('a result combines with other slices, and the selector follows both', () => {
  const { watch, issues } = tracker(20);
  const watcher = watch((state) =>
    query(state, 'issues', { where: { points: 6 } })
      .union(state.issues.by.assignee.get(0))
      .filter(({ note }) => !note)
      .ids(),
  );
  issues.update(1, { note: 'hidden' });
  issues.update(6, { note: 'hidden' });
  expect(watcher.value).toEqual([13, 0, 2, 3]);
});

test('store.tables is a snapshot to a query, inside a selector and out', () => {
  const { store, watch, issues } = tracker(20);
  const watcher = watch(() => query(store.tables, 'issues', { where: { points: 6 } }));
  issues.update(0, { points: 6 });
  issues.update(1, { points: 5 });
  expect([watcher.value.ids(), watcher.reruns]).toEqual([[0, 6, 13], 1]);
  expect(query(store.tables, 'issues', { where: { points: 6 } })).toBe(watcher.value);
});

test('a collator that throws fails its selector and not the commit, and the query recovers', () => {
  const errors: unknown[] = [];
  const initial = {
    items: [
      { id: 1, name: 'b' },
      { id: 2, name: 'a' },
    ],
  };
  const store = createStore(
    { items: table<{ id: number; name: string }>() },
    { initial, onError: (error) => errors.push(error) },
  );
  const compare = (a: string, b: string) => ([a, b].includes('bad') ? JSON.parse('{') : a.localeCompare(b));
  const collator = { compare } as Intl.Collator;
  const select = (state: ReturnType<typeof store.getState>) =>
    query(state, 'items', { orderBy: 'name', collator });
  const heard: unknown[] = [];
  store.watch(select, (rows) => heard.push(rows.ids()));
  const before = select(store.getState());
  store.tables.items.update(2, { name: 'bad' });
  expect([errors.length, before.ids(), before.indexOf(1)]).toEqual([1, [2, 1], 1]);
  store.tables.items.update(2, { name: 'c' });
  expect(heard).toEqual([[1, 2]]);
});

test.for<[string, number[]]>([
  ['(A.B*', [1]],
  ['a.b', [1]],
  ['[\\', [2]],
  ['X\nY', [2]],
  ['k', [3]],
  ['LONGER THAN SIXTEEN LETTERS', [4]],
  ['longer than sixteen words', []],
  ['', [1, 2, 3, 4]],
])('%j is looked for as text when case is ignored', ([contains, ids]) => {
  const texts = ['(a.b*)', 'axb [\\ x\ny', '273 \u212a', 'Longer than sixteen letters'];
  const items = texts.map((text, place) => ({ id: place + 1, text }));
  for (const ignore of ['case', 'accents'])
    expect(idsOf(items, { where: { text: { contains, ignore } } })).toEqual(ids);
});

// Costs, shown by counting the entities that are looked at and the selectors that run.
import { inspect } from 'keyfold/extend';
import { describe, expect, test, vi } from 'vitest';
import { groupBy, query } from './index.js';
import { LiveQuery } from './live/live-query.js';
import { examinedBy, issue, times, tracker, type State } from './testing/tracker.js';

type Tracker = ReturnType<typeof tracker>;

describe('a commit costs the same among 4,000 entities as among 40,000', () => {
  const trackers = [tracker(4_000), tracker(40_000)];
  const flagged = { where: { isFlagged: true } } as const;

  test.for<[string, (state: State) => unknown, (tracker: Tracker) => unknown]>([
    [
      'a filter sorted by a joined name',
      (state) => query(state, 'issues', { where: { status: 'open' }, orderBy: 'assignee.name', limit: 50 }),
      ({ issues }) => issues.update(0, { status: 'closed' }),
    ],
    [
      'a text filter',
      (state) => query(state, 'issues', { where: { title: { contains: 'CRASH', ignore: 'case' } } }),
      ({ issues }) => issues.update(1, { title: 'A crash' }),
    ],
    [
      'sums by a joined field',
      (state) => groupBy(state, 'issues', 'assignee.team').map(({ rows }) => rows.stats('points').sum),
      ({ issues }) => issues.update(2, { assigneeId: 7 }),
    ],
    [
      'some, where a parent has a fifth of all the children',
      (state) =>
        query(state, 'issues', {
          where: { comments: { some: { isFlagged: true } } },
          count: { comments: true },
        }).toArray(),
      ({ comments }) => comments.update(3_001, { isFlagged: true }),
    ],
    [
      'a filtered count of as many',
      (state) =>
        query(state, 'issues', {
          count: { comments: flagged },
          orderBy: '-_count.comments',
          limit: 3,
        }).toArray(),
      ({ comments }) => comments.update(3_002, { isFlagged: true }),
    ],
    [
      'the latest three of as many',
      (state) =>
        query(state, 'issues', {
          where: { id: 3 },
          with: { comments: { orderBy: '-at', limit: 3 } },
        }).toArray(),
      ({ comments }) => comments.update(3, { at: 1e9 }),
    ],
    [
      'a page that shows a label which a hundredth of the issues have',
      (state) => query(state, 'issues', { with: { labels: true }, limit: 10 }).toArray(),
      ({ labels }) => labels.update('bug', { color: 'green' }),
    ],
  ])('%s', ([, selector, write]) => {
    for (const each of trackers) {
      const watcher = each.watch(selector);
      expect(examinedBy(() => write(each))).toBeLessThan(25);
      expect(watcher.reruns).toBe(1);
      watcher.stop();
    }
  });
});

test('a change to a field that nothing reads is not followed to its parents', () => {
  const { watch, users, comments } = tracker(4_000);
  const watcher = watch((state) =>
    query(state, 'issues', { where: { 'assignee.team': 't1', comments: { none: { isFlagged: true } } } }),
  );
  expect(examinedBy(() => (users.update(1, { bio: 'new' }), comments.update(1, { text: 'new' })))).toBe(0);
  expect(watcher.reruns).toBe(0);
});

test('a page is not woken by writes beyond it, and refills cheaply as it is emptied', () => {
  const { watch, issues } = tracker(10_000);
  const page = watch((state) =>
    query(state, 'issues', { where: { status: 'open' }, orderBy: '-title', limit: 20 }),
  );
  times(100, (id) => issues.update(id + 1_000, { points: 99, title: `Issue 0${id}` }));
  expect(page.reruns).toBe(0);
  const examined = examinedBy(() => times(2_000, () => issues.remove(page.value.at(0)!.id)));
  expect([page.reruns, page.value.size]).toEqual([2_000, 20]);
  expect(examined / 2_000).toBeLessThan(15);
});

test('a commit that changes most of a table costs one first run', () => {
  const { watch, issues } = tracker(4_000);
  let watcher!: { value: { size: number } };
  const first = examinedBy(
    () => (watcher = watch((state) => query(state, 'issues', { where: { points: 99 } }))),
  );
  expect(examinedBy(() => issues.setMany(times(3_000, (id) => ({ ...issue(id), points: 99 }))))).toBe(first);
  expect(watcher.value.size).toBe(3_000);
});

test('a result that is held but not watched is carried to the next snapshot by their difference', () => {
  const { store, issues } = tracker(4_000);
  const ask = (state: State) => query(state, 'issues', { where: { points: 6 }, orderBy: 'title' });
  const before = ask(store.getState());
  issues.update(0, { points: 6 });
  expect(examinedBy(() => expect(ask(store.getState()).size).toBe(before.size + 1))).toBe(1);
});

describe('of many queries of one shape, a commit visits only those that it may concern', () => {
  const joined = { with: { assignee: true }, count: { comments: true } } as const;

  test.for<[string, (state: State, key: number) => unknown]>([
    [
      'by key',
      (state, key) => query(state, 'issues', { where: { status: 'open', assignee: key }, ...joined }),
    ],
    [
      'by range',
      (state, key) =>
        query(state, 'issues', {
          where: { AND: [{ at: { gte: key * 4 } }, { at: { lt: key * 4 + 4 } }] },
          ...joined,
        }),
    ],
    [
      'by a joined field',
      (state, key) => query(state, 'issues', { where: { 'assignee.id': key }, ...joined }),
    ],
    [
      'by either of two',
      (state, key) => query(state, 'issues', { where: { OR: [{ assignee: key }, { id: -key }] }, ...joined }),
    ],
  ])('%s', ([, ask]) => {
    const { watch, issues, users, comments } = tracker(400);
    const watchers = times(100, (key) => watch((state) => ask(state, key)));
    const visits = vi.spyOn(LiveQuery.prototype, 'advance');
    for (const write of [
      () => issues.update(200, { note: 'new' }),
      () => users.update(50, { bio: 'new' }),
      () => comments.add({ id: -1, issueId: 201, at: 0, isFlagged: false }),
    ]) {
      visits.mockClear();
      write();
      expect(visits.mock.calls.length).toBeLessThanOrEqual(2);
    }
    visits.mockRestore();
    expect(watchers.map(({ reruns }) => reruns)).toEqual(times(100, (key) => (key === 50 ? 3 : 0)));
  });
});

test('a jump into a long result makes only the rows that are read', () => {
  const { watch } = tracker(4_000);
  const { value } = watch((state) => query(state, 'issues', { orderBy: '-at', with: { assignee: true } }));
  expect(examinedBy(() => expect(value.slice(2_000, 2_010).toArray()[0]!.id).toBe(1_999))).toBe(10);
  expect(
    examinedBy(() => expect([value.indexOf(5), value.stats('points').count]).toEqual([3_994, 4_000])),
  ).toBe(0);
});

test("the rows of a watched query are in use, with what they show, and other entities aren't", () => {
  const { store, watch } = tracker(400);
  const watcher = watch((state) =>
    query(state, 'issues', { orderBy: '-at', limit: 2, with: { assignee: true } }),
  );
  const inUse = () =>
    (
      [
        ['issues', 399],
        ['users', 99],
        ['issues', 397],
        ['users', 98],
      ] as const
    ).map(([table, id]) => inspect(store).isWatched(table, id));
  expect(inUse()).toEqual([true, true, false, false]);
  watcher.stop();
  expect(inUse()).toEqual([false, false, false, false]);
});

test('a watched query tells tools what it is, and what the latest commit cost it', () => {
  const { store, watch, issues, users } = tracker(400);
  const spec = { where: { points: 1 } } as const;
  const watchers = times(2, () => watch((state) => groupBy(state, 'issues', 'status', spec)));
  issues.update(0, { points: 1 });
  expect(inspect(store).derivations()).toMatchObject([
    { kind: 'groupBy', table: 'issues', by: 'status', spec, watchers: 2, size: 2, examined: 1 },
  ]);
  users.update(0, { bio: 'new' });
  expect(inspect(store).derivations()[0]!.examined).toBe(0);
  for (const { stop } of watchers) stop();
  expect(inspect(store).derivations()).toEqual([]);
});

test('a remembered count is right when its parent comes back, though commits passed the query by', () => {
  const { watch, issues, comments } = tracker(400);
  const count = { comments: { where: { isFlagged: true } } };
  const [first] = times(3, (assignee) =>
    watch((state) => query(state, 'issues', { where: { assignee }, count }).toArray()),
  );
  issues.update(0, { assigneeId: 50 });
  comments.update(0, { isFlagged: true });
  issues.update(0, { assigneeId: 0 });
  expect(first!.value.map((row) => row._count.comments)).toEqual([1, 0, 0, 0]);
});

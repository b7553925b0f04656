import { describe, expect, test, vi } from 'vitest';
import { createStore, table, toPlain } from '../index.js';
import { commitsOf, refusedBy } from '../testing/stores.js';

const range = (length) => Array.from({ length }, (_, index) => index);

function setUp(initial = {}) {
  const onError = vi.fn();
  const store = createStore(
    {
      issues: table().unique('token').index('owner', { references: 'users' }),
      users: table(),
      comments: table().index('issue', { references: 'issues', onDelete: 'cascade' }),
      tags: table().id(['issue', 'name']).index('issue', { references: 'issues', onDelete: 'cascade' }),
      links: table().index('issue', { references: 'issues', loose: true }),
    },
    { initial, onError },
  );
  const work = { runs: 0 };
  const propose = (run) => store.optimistic((tx) => void (work.runs++, run(tx)));
  const runsDuring = (run) => ((work.runs = 0), run(), work.runs);
  return { store, onError, propose, runsDuring, ...store.tables };
}

describe('with 1,000 pending writes', () => {
  const initial = { users: [{ id: 'u' }], issues: range(1_001).map((id) => ({ id })) };

  test.each([
    ['edits of many entities', (tx, n) => tx.issues.update(n, { owner: 'u' })],
    ['edits of one entity', (tx, n) => tx.issues.update(0, { count: n })],
    ['adds under one parent', (tx, n) => tx.comments.add({ id: n, issue: 0 })],
    ['moves', (tx, n) => tx.issues.move(n, 0)],
  ])('confirming %s in turn runs each once', (_, write) => {
    const { store, propose, runsDuring } = setUp(initial);
    const pending = range(1_000).map((n) => propose((tx) => write(tx, n)));
    const shown = toPlain(store.getState());
    expect(runsDuring(() => pending.forEach((each) => each.confirm()))).toBe(1_000);
    expect(toPlain(store.getState())).toEqual(shown);
    expect(store.getState()).toBe(store.getConfirmedState());
  });

  test('a new id replays only the writes that name the old one', () => {
    const { propose, runsDuring, comments } = setUp(initial);
    const pending = range(500).map((n) => [
      propose((tx) => tx.issues.add({ id: `new ${n}`, owner: 'u' })),
      propose((tx) => tx.comments.add({ id: n, issue: `new ${n}` })),
    ]);
    const drain = () =>
      pending.forEach(([issue, comment], n) => {
        issue.confirm(undefined, { ids: [{ table: 'issues', from: `new ${n}`, to: 2_000 + n }] });
        comment.confirm();
      });
    expect(runsDuring(drain)).toBe(1_500);
    expect(comments.toArray()).toEqual(range(500).map((n) => ({ id: n, issue: 2_000 + n })));
  });

  test('a push replays only those that it concerns', () => {
    const { propose, runsDuring, issues, users } = setUp(initial);
    range(1_000).forEach((n) => propose((tx) => tx.issues.update(n, { owner: 'u', token: `t${n}` })));
    expect(runsDuring(() => issues.update(1_000, { title: 'other' }))).toBe(0);
    expect(runsDuring(() => issues.add({ id: 'new', owner: 'u' }))).toBe(0);
    expect(runsDuring(() => users.update('u', { name: 'Ada' }))).toBe(0);
    expect(runsDuring(() => issues.update(7, { title: 'seven' }))).toBe(1);
    expect(issues.get(7)).toEqual({ id: 7, title: 'seven', owner: 'u', token: 't7' });
    expect(runsDuring(() => issues.update(1_000, { token: 't8' }))).toBe(1);
    expect(runsDuring(() => issues.remove(9))).toBe(1);
    expect(issues.size).toBe(1_001);
  });
});

describe('when a temporary id becomes the server’s', () => {
  const ids = [{ table: 'issues', from: 'new', to: 7 }];

  function withLaterWrites() {
    const world = setUp();
    const first = world.propose((tx) => tx.issues.add({ id: 'new', token: 't' }));
    const later = [
      (tx) => tx.issues.update('new', { title: 'edited' }),
      (tx) => tx.comments.add({ id: 1, issue: 'new' }),
      (tx) => tx.tags.add({ issue: 'new', name: 'bug' }),
      (tx) => tx.tags.update(['new', 'bug'], { colour: 'red' }),
      (tx) => tx.links.add({ id: 1, issue: 'new' }),
    ].map(world.propose);
    return { ...world, first, later };
  }

  const expected = {
    issues: [{ id: 7, token: 't', title: 'edited' }],
    users: [],
    comments: [{ id: 1, issue: 7 }],
    tags: [{ issue: 7, name: 'bug', colour: 'red' }],
    links: [{ id: 1, issue: 7 }],
  };

  test.each([
    ['no answer', false, undefined],
    ['an answer', false, (tx) => tx.issues.upsert({ id: 7, token: 't' })],
    ['an echo and no answer', true, undefined],
    ['an echo and an answer', true, (tx) => tx.issues.upsert({ id: 7, token: 't' })],
  ])('later writes apply to it, given %s', (_, isEchoed, answer) => {
    const { store, issues, first, later, onError } = withLaterWrites();
    if (isEchoed) issues.add({ id: 7, token: 't' });
    const commits = commitsOf(store);
    onError.mockClear();
    first.confirm(answer, { ids });
    expect([toPlain(store.getState()), commits.length]).toEqual([expected, 1]);
    for (const pending of later) pending.confirm();
    expect(toPlain(store.getConfirmedState())).toEqual(expected);
    expect(onError).not.toHaveBeenCalled();
  });

  test.each([
    ['the old id', (tx) => tx.issues.update('new', { title: 'edited' })],
    ['the old id in an upsert', (tx) => tx.issues.upsert({ id: 'new', title: 'edited' })],
    ['the new id', (tx) => tx.issues.update(7, { title: 'edited' })],
    ['both', (tx) => [tx.issues.remove('new'), tx.issues.set({ id: 7, token: 't', title: 'edited' })]],
  ])('the answer to a later write may use %s', (_, answer) => {
    const { store, first, later } = withLaterWrites();
    first.confirm(undefined, { ids });
    later[0].confirm(answer);
    later[1].confirm((tx) => tx.comments.add({ id: 1, issue: 'new' }));
    for (const pending of later.slice(2)) pending.confirm();
    expect(toPlain(store.getConfirmedState())).toEqual(expected);
  });

  test('a later removal still cascades', () => {
    const { store, propose, first } = withLaterWrites();
    propose((tx) => tx.issues.remove('new'));
    first.confirm(undefined, { ids });
    expect(toPlain(store.getState())).toMatchObject({
      issues: [],
      comments: [],
      tags: [],
      links: [{ issue: 7 }],
    });
  });

  test.each([
    [[{ table: 'issue', from: 'new', to: 7 }]],
    [[{ table: 'issues', from: 'new' }]],
    [[null]],
    [7],
  ])('ids of %j are refused, and the write stays pending', (wrong) => {
    const { store, first } = withLaterWrites();
    refusedBy(store, 'misuse', () => first.confirm(undefined, { ids: wrong }));
    first.confirm(undefined, { ids });
    expect(toPlain(store.getState())).toEqual(expected);
  });
});

describe('reset', () => {
  test('is one commit, which drops pending writes and the preview', () => {
    const { store, propose, users } = setUp({ users: [{ id: 'ada' }] });
    const pending = [1, 2].map((id) => propose((tx) => tx.issues.add({ id })));
    const seen = [];
    store.preview(store.getConfirmedState());
    store.watch(
      (state) => state.users.ids(),
      (ids) => seen.push(ids),
    );
    const commits = commitsOf(store);

    store.reset({ users: [{ id: 'guest' }] });
    pending[0].confirm((tx) => tx.issues.add({ id: 1 }));
    pending[1].rollback();
    expect(commits.map(({ label }) => label)).toEqual(['reset']);
    expect([seen, store.getState().issues.size]).toEqual([[['guest']], 0]);
    expect(store.getState()).toBe(store.getConfirmedState());

    propose((tx) => tx.users.add({ id: 'lin' })).confirm();
    expect(users.ids()).toEqual(['guest', 'lin']);
  });

  test('changes nothing if its tables are wrong, or inside a transaction', () => {
    const { store, propose, issues } = setUp();
    const pending = propose((tx) => tx.issues.add({ id: 1 }));
    refusedBy(store, 'broken-reference', () => store.reset({ comments: [{ id: 1, issue: 9 }] }));
    refusedBy(store, 'misuse', () => store.transact(() => store.reset()));
    pending.confirm();
    expect(issues.ids()).toEqual([1]);
  });
});

test('a pending write that caught a refused position is replayed when the table grows', () => {
  const store = createStore({ items: table() });
  store.optimistic((tx) => {
    try {
      tx.items.add({ id: 'second' }, { at: 1 });
    } catch {
      // There is no such position yet.
    }
  });
  store.tables.items.add({ id: 'first' });
  expect(store.getState().items.ids()).toEqual(['first', 'second']);
});

test('a pending rekey takes along a referrer that is confirmed later, even if the old id is used again', () => {
  const tables = { users: table(), notes: table().index('owner', { references: 'users' }) };
  const store = createStore(tables, { initial: { users: [{ id: 1 }] } });
  store.optimistic((tx) => {
    tx.users.rekey(1, 2);
    tx.users.add({ id: 1 });
  });
  store.tables.notes.add({ id: 'n', owner: 1 });
  expect(store.getState().notes.get('n')).toEqual({ id: 'n', owner: 2 });
});

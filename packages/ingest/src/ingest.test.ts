import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { createState, createStore, reduce, table, toPlain } from 'keyfold';
import { refused } from '../../../test/testing/errors.js';
import { commitsOf, refusedBy, times } from '../../core/src/testing/stores.js';
import { ingest } from './index.js';

const tables = {
  users: table().unique('email').index('manager', { references: 'users', inverse: 'reports' }),
  profiles: table().unique('user', { key: 'userId', references: 'users', inverse: 'profile' }),
  labels: table(),
  issues: table()
    .index('assignee', { key: 'assigneeId', references: 'users', inverse: 'assigned', loose: true })
    .index('labels', { each: true, references: 'labels' }),
  comments: table()
    .index('issue', { key: 'issueId', references: 'issues', onDelete: 'cascade' })
    .index('author', { key: 'authorId', references: 'users' }),
};

function setUp(initial = {}, definitions = tables) {
  const store = createStore(definitions, { initial });
  const put = (name, data, options?) => store.transact((tx) => ingest(tx, name, data, options));
  return { store, put, ...store.tables, plain: () => toPlain(store.getState()) };
}

const detail = () => ({
  id: 7,
  title: 'Crash',
  meta: { seen: [1], at: new Date(0) },
  assignee: { id: 'ada', name: 'Ada', profile: { id: 'p', bio: 'Hi' } },
  labels: [{ id: 'bug', color: 'red' }],
  comments: [
    { id: 1, text: 'Me too', author: { id: 'bob', manager: { id: 'ada', email: 'a@x' } } },
    { id: 2, author: 'ada' },
  ],
});

describe('relations', () => {
  test('a nested payload becomes flat entities, in one commit', () => {
    const { store, plain } = setUp();
    const commits = commitsOf(store);
    expect(ingest(store.tables, 'issues', detail())).toBe(7);
    expect(commits).toHaveLength(1);
    expect(plain()).toEqual({
      users: [
        { id: 'ada', name: 'Ada', email: 'a@x' },
        { id: 'bob', manager: 'ada' },
      ],
      profiles: [{ id: 'p', bio: 'Hi', userId: 'ada' }],
      labels: [{ id: 'bug', color: 'red' }],
      issues: [{ id: 7, title: 'Crash', meta: detail().meta, assigneeId: 'ada', labels: ['bug'] }],
      comments: [
        { id: 1, text: 'Me too', authorId: 'bob', issueId: 7 },
        { id: 2, authorId: 'ada', issueId: 7 },
      ],
    });
  });

  test('an array gives its ids in order, repeats included', () => {
    const { put } = setUp();
    expect(put('labels', [{ id: 2 }, { id: 1 }, { id: 2 }])).toEqual([2, 1, 2]);
    expect(put('labels', [])).toEqual([]);
  });

  test('the payload is neither changed nor frozen, nor shared with the store', () => {
    const { put, issues } = setUp();
    const payload = { ...detail(), labels: [] };
    put('issues', payload);
    expect(payload).toEqual({ ...detail(), labels: [] });
    const parts = [payload, payload.meta, payload.meta.seen, payload.labels, payload.assignee];
    expect(parts.filter(Object.isFrozen)).toEqual([]);
    payload.meta.seen.push(2);
    payload.meta.at.setTime(5);
    expect(issues.get(7).meta).toEqual(detail().meta);
  });

  test('a summary erases nothing, and the same payload again is no commit', () => {
    const { store, put } = setUp();
    put('issues', detail());
    const before = store.getState();
    put('issues', [{ id: 7, title: undefined, assignee: { id: 'ada' }, comments: [] }, detail()]);
    expect(store.getState()).toBe(before);
  });

  test('a bare id is just the key, and null clears it', () => {
    const { put, issues, users } = setUp();
    put('issues', detail());
    put('issues', { id: 7, assignee: 'cy', labels: ['bug', { id: 'ui' }] });
    expect(issues.get(7)).toMatchObject({ assigneeId: 'cy', labels: ['bug', 'ui'] });
    expect(users.has('cy')).toBe(false);
    put('issues', { id: 7, assignee: null, labels: null });
    expect(issues.get(7)).toMatchObject({ assigneeId: null, labels: [] });
  });

  test('a key beside its relation stays if the target is only not loaded, and yields to another target', () => {
    const { put, issues } = setUp();
    put('issues', [
      { id: 1, assigneeId: 'cy', assignee: null },
      { id: 2, assigneeId: 'cy', assignee: { id: 'ada' } },
    ]);
    expect(issues.toArray().map((issue) => issue.assigneeId)).toEqual(['cy', 'ada']);
  });

  test('children of a many-to-many inverse gain the parent, and keep their other parents', () => {
    const { put, issues } = setUp({ labels: [{ id: 'a' }], issues: [{ id: 1, labels: new Set(['a']) }] });
    put('labels', [
      { id: 'b', issues: [{ id: 1 }, { id: 2 }] },
      { id: 'c', issues: [2, 2] },
    ]);
    expect(issues.toArray().map((issue) => issue.labels)).toEqual([new Set(['a', 'b']), ['b', 'c']]);
    put('issues', { id: 1, labels: [{ id: 'c' }] });
    expect(issues.get(1).labels).toEqual(new Set(['c']));
  });

  test('a child listed by id is adopted if it is stored or comes later, and is never made up', () => {
    const { put, users } = setUp({ users: [{ id: 'bob' }] });
    put('users', [{ id: 'ada', reports: ['bob', 'cy', 'dee'] }, { id: 'cy' }]);
    expect(users.by.manager.get('ada').ids()).toEqual(['bob', 'cy']);
    expect(users.has('dee')).toBe(false);
  });

  test('ids may be tuples, made of references', () => {
    const { put, plain } = setUp(
      {},
      {
        teams: table(),
        users: table(),
        members: table()
          .id(['teamId', 'userId'])
          .index('team', { key: 'teamId', references: 'teams' })
          .index('user', { key: 'userId', references: 'users' }),
        notes: table().index('member', { key: ['t', 'u'], references: 'members' }),
      },
    );
    put('teams', { id: 1, members: [{ user: { id: 'ada' }, notes: [{ id: 'n' }] }] });
    put('notes', [
      { id: 'm', member: [1, 'ada'] },
      { id: 'o', member: null },
    ]);
    expect(plain().members).toEqual([{ teamId: 1, userId: 'ada' }]);
    expect(plain().notes).toEqual([
      { id: 'n', t: 1, u: 'ada' },
      { id: 'm', t: 1, u: 'ada' },
      { id: 'o', t: null, u: null },
    ]);
  });

  test('a computed key cannot be set, so the fields must give it', () => {
    const posts = table().index('author', { key: (post) => post.by?.id, references: 'users' });
    const { store, put, plain } = setUp({}, { users: table(), posts });
    put('posts', { id: 1, by: { id: 'ada' }, author: { id: 'ada' } });
    expect(plain().users).toEqual([{ id: 'ada' }]);
    refusedBy(store, 'invalid-entity', () => put('users', { id: 'bob', posts: [{ id: 2 }] }));
  });

  test('a field named __proto__ stays a field', () => {
    const { put, labels } = setUp();
    put('labels', JSON.parse('[{ "id": 1 }, { "id": 1, "__proto__": { "admin": true } }]'));
    expect(Object.keys(labels.get(1))).toEqual(['id', '__proto__']);
  });

  test('it works in reduce, and each time that an optimistic write is replayed', () => {
    expect(reduce(createState(tables), (tx) => ingest(tx, 'issues', detail())).state.users.size).toBe(2);
    const { store, users } = setUp();
    const payload = detail();
    const pending = store.optimistic((tx) => ingest(tx, 'issues', payload));
    users.add({ id: 'cy' });
    expect(users.ids()).toEqual(['cy', 'ada', 'bob']);
    pending.rollback();
    expect(users.ids()).toEqual(['cy']);
  });
});

describe('schemas', () => {
  const users = table(
    z.object({ id: z.coerce.number(), name: z.string(), role: z.string().default('user') }),
  );
  const posts = table().index('author', { key: 'authorId', references: 'users' });

  test('a stub may come before the whole entity, and defaults do not overwrite', () => {
    const { put, plain } = setUp({ users: [{ id: 2, name: 'Bob', role: 'admin' }] }, { users, posts });
    put('users', [{ id: 1 }, { id: 1, name: 'Ada' }, { id: 2, name: 'Rob' }]);
    expect(plain().users).toEqual([
      { id: 2, name: 'Rob', role: 'admin' },
      { id: 1, name: 'Ada', role: 'user' },
    ]);
  });

  test('a reference gets the id as the schema made it', () => {
    const { put, plain } = setUp({}, { users, posts });
    put('posts', { id: 'p', author: { id: '1', name: 'Ada' } });
    put('posts', { id: 'q', author: { id: '1', name: 'Eda' } });
    expect(plain().posts.map((post) => post.authorId)).toEqual([1, 1]);
  });

  test('what a schema refuses is named by its place', () => {
    const { store, put } = setUp({}, { users, posts });
    const payload = [
      { id: 1, author: { id: 1, name: 'Ada' } },
      { id: 2, author: { id: 2, name: 5 } },
    ];
    expect(refusedBy(store, 'invalid-entity', () => put('posts', payload)).message).toContain('[1].author');
  });
});

describe('options', () => {
  test('map reshapes each object of its table, wherever it is', () => {
    const { put, plain } = setUp();
    const issues = { map: ({ comments, ...rest }) => ({ ...rest, comments: comments.nodes }) };
    const users = { map: ({ login }) => ({ id: login }) };
    put(
      'issues',
      { id: 1, comments: { nodes: [{ id: 1, author: { login: 'ada' } }] } },
      { tables: { issues, users } },
    );
    expect(plain().comments).toEqual([{ id: 1, authorId: 'ada', issueId: 1 }]);
  });

  test('an older payload only fills in missing fields, and its lists are not taken as whole', () => {
    const { put, issues, comments, users } = setUp();
    const options = { tables: { issues: { version: 'v' } }, complete: ['comments'] };
    put('issues', { id: 1, v: 2, title: 'New', assignee: null, comments: [{ id: 1 }] }, options);
    put('issues', { id: 1, v: 1, title: 'Old', body: 'B', assignee: { id: 'ada' }, comments: [] }, options);
    expect(issues.get(1)).toEqual({ id: 1, v: 2, title: 'New', body: 'B', assigneeId: null });
    expect([comments.size, users.size]).toEqual([1, 1]);
    put(
      'issues',
      [
        { id: 1, v: 4, title: 'Newest' },
        { id: 1, v: 3, title: 'Newer' },
        { id: 1, v: 4, body: 'C' },
      ],
      options,
    );
    expect(issues.get(1)).toMatchObject({ v: 4, title: 'Newest', body: 'C' });
  });

  test('a version may be stored as a Date and arrive as text', () => {
    const notes = table(z.object({ id: z.number(), at: z.coerce.date(), text: z.string() }));
    const { put, plain } = setUp({}, { notes });
    for (const year of ['2021', '2023', '2022']) {
      put('notes', { id: 1, at: `${year}-01-01`, text: year }, { tables: { notes: { version: 'at' } } });
    }
    expect(plain().notes[0].text).toBe('2023');
  });

  test('complete removes unlisted children, but not one that moved, nor any if the list is absent', () => {
    const { put, comments } = setUp();
    put('issues', [
      { id: 1, comments: [{ id: 'kept' }, { id: 'gone' }, { id: 'moved', text: 'T' }] },
      { id: 2, comments: [{ id: 'other' }] },
    ]);
    const payload = [{ id: 1, comments: ['kept'] }, { id: 2 }, { id: 3, comments: [{ id: 'moved' }] }];
    put('issues', payload, { complete: ['comments'] });
    expect(comments.ids()).toEqual(['kept', 'moved', 'other']);
    expect(comments.get('moved')).toEqual({ id: 'moved', text: 'T', issueId: 3 });
  });

  test('a complete path concerns only its last relation, at that place', () => {
    const { put, issues, comments } = setUp();
    put('users', { id: 'ada', assigned: [{ id: 1, comments: [{ id: 1 }] }, { id: 2 }] });
    put('users', { id: 'ada', assigned: [{ id: 1, comments: [] }] }, { complete: ['assigned.comments'] });
    expect([issues.size, comments.size]).toEqual([2, 0]);
  });

  test('complete swaps the child of a to-one inverse, and only unlinks that of a many-to-many', () => {
    const { put, profiles, issues } = setUp();
    put('issues', detail());
    put('users', { id: 'ada', profile: { id: 'q' } }, { complete: ['profile'] });
    put('labels', { id: 'bug', issues: [] }, { complete: ['issues'] });
    expect([profiles.ids(), issues.get(7).labels]).toEqual([['q'], []]);
  });

  const twoUsers = () => ({
    users: [
      { id: 1, email: 'a', name: 'Ada' },
      { id: 2, email: 'b', name: 'Bob' },
    ],
  });

  test('a taken unique key is refused, unless its holder is to be replaced', () => {
    const { store, put, users } = setUp(twoUsers());
    refusedBy(store, 'duplicate-key', () => put('users', { id: 3, email: 'a' }));
    put(
      'users',
      [
        { id: 3, email: 'a' },
        { id: 4, email: 'a' },
      ],
      { onConflict: 'replace' },
    );
    expect(users.ids()).toEqual([2, 4]);
  });

  test('entities that trade unique keys are not replaced', () => {
    const { put, users } = setUp(twoUsers());
    put(
      'users',
      [
        { id: 1, email: 'b' },
        { id: 2, email: 'a' },
      ],
      { onConflict: 'replace' },
    );
    expect(users.toArray().map(({ name, email }) => name + email)).toEqual(['Adab', 'Boba']);
  });

  test('the holder stands in for an entity that is ignored, and others are still merged', () => {
    const { put, users, issues } = setUp(twoUsers());
    const options = { onConflict: 'ignore' };
    put('issues', { id: 1, assignee: { id: 3, email: 'a' } }, options);
    expect(
      put(
        'users',
        [
          { id: 2, email: 'a' },
          { id: 1, name: 'Eda' },
        ],
        options,
      ),
    ).toEqual([2, 1]);
    expect(issues.get(1).assigneeId).toBe(1);
    expect(users.toArray().map(({ name, email }) => name + email)).toEqual(['Edaa', 'Bobb']);
  });
});

describe('mistakes', () => {
  const cyclic = { id: 1, comments: [{ id: 1 }] };
  cyclic.comments[0].issue = cyclic;
  const loop = {};
  loop.self = loop;

  test.for([
    ['invalid-key', '[1].comments[0].author', [{ id: 1 }, { id: 2, comments: [{ id: 1, author: {} }] }]],
    [
      'invalid-key',
      '[0].comments[0].author',
      [{ id: 1, comments: [{ id: 1, author: { id: 1, email: {} } }] }],
    ],
    ['invalid-key', 'assignee', { id: 1, assignee: [{ id: 1 }] }],
    ['invalid-entity', 'comments', { id: 1, comments: 3 }],
    ['invalid-entity', 'labels[1]', { id: 1, labels: [{ id: 1 }, new Map()] }],
    ['invalid-entity', '[1]', [{ id: 1 }, null]],
    ['invalid-entity', 'comments[0].issue', cyclic],
    ['invalid-entity', '[0]', [{ id: 1, loop }]],
  ])('%s at %s is named, and nothing is written even if the error is caught', ([code, place, payload]) => {
    const { store, plain } = setUp();
    store.transact((tx) => {
      tx.labels.add({ id: 'before' });
      expect(refused(code, () => ingest(tx, 'issues', payload)).message).toContain(
        `At ${place} in the payload`,
      );
    });
    expect(Object.values(plain()).flat()).toEqual([{ id: 'before' }]);
  });

  test('what map throws is kept as the cause', () => {
    const { store, put } = setUp();
    const options = { tables: { users: { map: (raw) => raw.node.user } } };
    const error = refusedBy(store, 'invalid-entity', () => put('issues', detail(), options));
    expect(error).toMatchObject({ table: 'users', cause: expect.any(TypeError) });
  });

  test('a chain too deep for the stack is a limit', () => {
    const { store, put } = setUp();
    const chain = times(20_000, (id) => id).reduce((manager, id) => ({ id, manager }), null);
    expect(refusedBy(store, 'limit', () => put('users', chain)).message.length).toBeLessThan(400);
  });

  test.for([
    { merge: true },
    { onConflict: 'merge' },
    { tables: [] },
    { tables: { isues: {} } },
    { tables: { issues: { map: 1 } } },
    { tables: { issues: { version: 1 } } },
    { tables: { issues: { versoin: 'v' } } },
    { complete: 'comments' },
    { complete: ['coments'] },
    { complete: ['comments.author'] },
    { complete: [''] },
  ])('the options %j are refused', (options) => {
    const { store, put } = setUp();
    refusedBy(store, 'misuse', () => put('issues', { id: 1 }, options));
  });

  test('so are a snapshot, a store, an unknown table, and a tx that has ended', () => {
    const { store, put } = setUp();
    const ended = store.transact((tx) => ({ tx })).tx;
    for (const tx of [store.getState(), store, undefined, ended]) {
      refused('misuse', () => ingest(tx, 'issues', { id: 1 }));
    }
    refused('misuse', () => put('isues', { id: 1 }));
  });
});

test('an entity that appears many times is written once', () => {
  let keysRead = 0;
  const users = table().index('name', { key: (user) => (keysRead++, user.name) });
  const posts = table().index('author', { references: 'users' });
  const { put } = setUp({ users: [{ id: 'ada' }] }, { users, posts });
  keysRead = 0;
  put(
    'posts',
    times(1000, (id) => ({ id, author: { id: 'bob', name: `Bob ${id}` } })),
  );
  expect(keysRead).toBe(1);
});

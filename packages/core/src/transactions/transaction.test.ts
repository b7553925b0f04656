import { expect, test } from 'vitest';
import { refused } from '../../../../test/testing/errors.js';
import { createState, createStore, reduce, table, toPlain } from '../index.js';
import { commitsOf, refusedBy, someUsers, users, userStore } from '../testing/stores.js';

test('a transaction returns its result and commits once, with its label and origin', () => {
  const { store, commits } = userStore();
  const run = () => (store.tables.users.remove('ada'), store.transact((tx) => tx.users.remove('bob')!.id));
  expect(store.transact(run, { label: 'prune', origin: 'server' })).toBe('bob');
  store.tables.users.clear();
  expect(commits.map(({ label, origin, changes }) => [label, origin, changes.length])).toEqual([
    ['prune', 'server', 2],
    [undefined, 'local', 1],
  ]);
});

test('an action runs its reducer with its arguments, labelled with its name', () => {
  const store = createStore({ users }, { reducers: { join: (tx, id: string) => tx.users.add({ id }) } });
  const commits = commitsOf(store);
  expect(store.actions.join('ada')).toEqual({ id: 'ada' });
  expect(commits.map(({ label }) => label)).toEqual(['join']);
});

test('an async transaction, and a tx used after its end, are refused', () => {
  const { store } = userStore();
  refusedBy(store, 'misuse', () =>
    store.transact(async (tx) => {
      tx.users.remove('ada');
      await Promise.resolve();
      tx.users.remove('bob');
    }),
  );
  const leaked = store.transact((tx) => tx.users);
  refusedBy(store, 'misuse', () => store.transact(() => leaked.remove('ada')));
  refused('misuse', () => leaked.get('ada'));
});

test('what a failing transaction could not take back is refused inside one', () => {
  const { store } = userStore();
  const pending = store.optimistic(() => {});
  for (const run of [
    () => store.optimistic(() => {}),
    () => store.preview(null),
    pending.confirm,
    pending.rollback,
  ]) {
    refusedBy(store, 'misuse', () => store.transact(() => run()));
  }
});

test('a reduction that changes nothing in the end gives back the same snapshot', () => {
  const state = createState({ users }, { users: someUsers() });
  const outcome = reduce(state, (tx) => tx.users.add({ ...tx.users.remove('bob')! }, { at: 1 }).id);
  expect(outcome.state).toBe(state);
  expect(outcome).toMatchObject({ result: 'bob', changes: [], patches: [], inversePatches: [] });
});

test('restore takes a snapshot of other definitions with the same names, and nothing else', () => {
  const { store } = userStore();
  store.restore(createState({ users: table() }, { users: [{ id: 'eve', email: 'EVE' }] }) as never);
  expect(store.tables.users.by.email.get('eve')!.id).toBe('eve');
  for (const other of [null, {}, toPlain(store.getState()), createState({ users, more: users })]) {
    refusedBy(store, 'misuse', () => store.restore(other as never));
  }
});

test('restoring what an optimistic write already shows is no visible change', () => {
  const { store, users, commits } = userStore();
  const earlier = store.getState();
  users.update('ada', { score: 0 });
  store.optimistic((tx) => tx.users.update('ada', { score: 3 }));
  store.restore(earlier);
  expect(commits).toHaveLength(2);
});

test('an ordinary write that misses a pending entity says so, and a failed answer leaves it pending', () => {
  const { store, users } = userStore();
  const pending = store.optimistic((tx) => tx.users.add({ id: 'eve' }));
  expect(refusedBy(store, 'not-found', () => users.update('eve', {})).message).toContain('pending');
  refusedBy(store, 'duplicate-key', () => pending.confirm((tx) => tx.users.add({ id: 'ada' })));
  pending.confirm();
  pending.rollback();
  expect(store.getConfirmedState().users.has('eve')).toBe(true);
  refusedBy(store, 'misuse', () => pending.confirm());
});

test('anyOf, like get, gives a contested key to its earlier holder', () => {
  userStore().store.transact((tx) => {
    tx.users.add({ id: 'new', email: 'ada@example.org' }, { at: 0 });
    expect(tx.users.by.email.anyOf(['ada@example.org', 'nobody']).ids()).toEqual(['ada']);
    tx.users.remove('new');
  });
});

test('generators, which would never run, and labels that are not text are refused', () => {
  const { store } = userStore();
  function* generator() {}
  refusedBy(store, 'misuse', () => store.transact(generator));
  refusedBy(store, 'misuse', () => store.tables.users.update('ada', generator));
  refusedBy(store, 'misuse', () => store.transact(() => {}, { label: 5 as never }));
  refusedBy(store, 'misuse', () => store.optimistic(() => {}, { origin: {} as never }));
  refused('misuse', () => createStore({ users }, { reducers: [() => {}] as never }));
});

test('a recipe that hides part of its draft in a frozen value is told so', () => {
  const { store } = userStore();
  const hide = (draft) => (draft.bio = Object.freeze([draft.tags]));
  const error = refusedBy(store, 'invalid-entity', () => store.tables.users.update('ada', hide));
  expect(error.message).toContain('draft');
});

test.for([
  ['ada', 'bob'],
  ['bob', 'ada'],
  ['cy', 'ada'],
] as const)(
  'when %s leaves a key that three claim, %s holds it and it is still contested',
  ([leaver, holder]) => {
    const { store } = userStore();
    const email = 'ada@example.org';
    const error = refusedBy(store, 'duplicate-key', () =>
      store.transact((tx) => {
        for (const id of ['bob', 'cy']) tx.users.update(id, { email });
        tx.users.remove(leaver);
        expect(tx.users.by.email.get(email)!.id).toBe(holder);
      }),
    );
    expect(error.ids).toHaveLength(2);
  },
);

test('a contested key stays with its earlier holder when a claimant ahead of it in the table leaves', () => {
  const { store } = userStore();
  const email = 'cy@example.org';
  store.transact((tx) => {
    for (const id of ['ada', 'bob']) tx.users.update(id, { email });
    tx.users.remove('ada');
    expect(tx.users.by.email.get(email)!.id).toBe('cy');
    tx.users.remove('cy');
    expect(tx.users.by.email.get(email)!.id).toBe('bob');
  });
});

test('a caught write that fails after its first step leaves no trace in the transaction', () => {
  const { store } = userStore();
  const before = store.getState();
  store.transact((tx) => {
    const failing = () => {
      tx.users.remove('bob');
      throw new Error('no');
    };
    expect(() => tx.users.update('ada', failing)).toThrow('no');
    const clashing = { id: 'new', email: 'ada@example.org', team: {} as never };
    refused('invalid-key', () => tx.users.add(clashing, { onConflict: 'replace' }));
  });
  expect(store.getState()).toBe(before);
});

test('not-found mentions pending writes only when one of them has the entity', () => {
  const { store, users } = userStore();
  store.optimistic((tx) => tx.users.add({ id: 'soon' }));
  const messageFor = (id: string) => refused('not-found', () => users.update(id, {})).message;
  expect([messageFor('soon'), messageFor('never')].map((text) => text.includes('pending'))).toEqual([
    true,
    false,
  ]);
});

test.for([false, true])(
  'a collator that changes its mind is named, and loses nothing (sorted: %s)',
  (sorted) => {
    let direction = 1;
    const collator = { compare: (a: string, b: string) => (a < b ? -direction : direction) } as Intl.Collator;
    const items = table().index('group', { sorted, orderBy: 'id', collator });
    const store = createStore({ items }, { initial: { items: Array.from('abcde', (id) => ({ id })) } });
    direction = -1;
    expect(refusedBy(store, 'misuse', () => store.tables.items.remove('a')).index).toBe('group');
  },
);

import { createStore, table, toPlain } from 'keyfold';
import { describe, expect, test } from 'vitest';
import { createHistory } from './index.js';

const initial = { issues: [1, 2].map((id) => ({ id, title: 'old', votes: 0 })), links: [] };

function setUp(options = { ignore: ({ origin }) => origin === 'server' }) {
  const issues = table().unique('token');
  const links = table().index('issue', { references: 'issues', loose: true });
  const store = createStore({ issues, links }, { initial, onError() {} });
  const push = (run) => store.transact(run, { origin: 'server' });
  return { store, push, history: createHistory(store, options), ...store.tables };
}

describe.each([
  ['an edit', (tx) => tx.issues.update(1, { title: 'new' })],
  [
    'an edit that the server tidies',
    (tx) => tx.issues.update(1, { title: ' new' }),
    (tx) => tx.issues.update(1, { title: 'new' }),
  ],
  ['a removal', (tx) => tx.issues.remove(1)],
  ['a move', (tx) => tx.issues.move(1, 1)],
  ['an add', (tx) => tx.issues.set({ id: 3 })],
  [
    'an add under a temporary id',
    (tx) => tx.issues.add({ id: 'new', token: 't' }),
    (tx) => tx.issues.set({ id: 3, token: 't' }),
    [{ table: 'issues', from: 'new', to: 3 }],
  ],
])('%s is one step', (_, write, answer = write, ids = []) => {
  test.each([
    ['with no echo', false, undefined],
    ['after an echo that is ignored', true, undefined],
    ['after an echo that is not', true, {}],
  ])('%s', (_, isEchoed, options) => {
    const { store, push, history } = setUp(options);
    const pending = store.optimistic(write);
    if (isEchoed) push(answer);
    pending.confirm(answer, { ids });
    const confirmed = toPlain(store.getState());
    history.undo();
    expect([toPlain(store.getState()), history.canUndo]).toEqual([initial, false]);
    history.redo();
    expect(toPlain(store.getState())).toEqual(confirmed);
  });
});

test('what others changed, with the echo or before it, survives the undo', () => {
  const { store, push, history, issues } = setUp();
  const pending = store.optimistic((tx) => tx.issues.update(1, { title: 'new' }));
  push((tx) => tx.issues.update(1, { title: 'new', votes: 5 }));
  pending.confirm();
  history.undo();
  expect(issues.get(1)).toEqual({ id: 1, title: 'old', votes: 5 });
});

test.each([
  ['removed by an undo', (tx) => tx.issues.remove(3), ({ history }) => history.undo()],
  [
    'edited by two steps',
    (tx) => tx.issues.update(3, { title: 'new' }),
    ({ issues }) => [issues.update(3, { title: 'new' }), issues.update(3, { votes: 1 })],
  ],
])('an entity that was %s while a write was pending is no echo of it', (_, write, meanwhile) => {
  const world = setUp();
  const { store, history, issues } = world;
  issues.add({ id: 3, title: 'old' });
  const pending = store.optimistic(write);
  meanwhile(world);
  const before = toPlain(store.getConfirmedState());
  pending.confirm((tx) => tx.issues.update(1, { votes: 9 }));
  history.undo();
  expect(toPlain(store.getState())).toEqual(before);
});

test('writes that are rolled back, or only took back one that was, are no steps', () => {
  const { store, history } = setUp();
  const adding = store.optimistic((tx) => tx.issues.add({ id: 3 }));
  const removing = store.optimistic((tx) => tx.issues.remove(3));
  adding.rollback();
  removing.confirm();
  expect(history.canUndo).toBe(false);
});

test('an earlier step that refers to a temporary id follows it', () => {
  const { store, history, links } = setUp();
  const pending = store.optimistic((tx) => tx.issues.add({ id: 'new' }), { label: 'add' });
  links.add({ id: 1, issue: 'new' });
  links.remove(1);
  pending.confirm(undefined, { ids: [{ table: 'issues', from: 'new', to: 3 }] });
  history.undo();
  history.undo();
  expect(links.toArray()).toEqual([{ id: 1, issue: 3 }]);
});

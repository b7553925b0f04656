// @vitest-environment jsdom
import { act, cleanup, render } from '@testing-library/react';
import { createStore, linkedTo, table } from 'keyfold';
import { inspect } from 'keyfold/extend';
import { createHooks } from 'keyfold/react';
import * as React from 'react';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';

const users = table()
  .unique('email')
  .index('team', { orderBy: '-score' })
  .index('seat', { key: ['room', 'desk'] })
  .index('joined');

function makeStore() {
  const initial = ['a', 'b', 'c'].map((id, place) => ({
    id,
    email: `${id}@x`,
    name: id,
    team: 'red',
    score: -place,
  }));
  return createStore(
    { users, teams: table() },
    { initial: { users: initial, teams: [{ id: 'red', title: 'Red' }] } },
  );
}

let complaints;
beforeEach(() => void (complaints = vi.spyOn(console, 'error').mockImplementation(() => {})));
afterEach(() => {
  cleanup();
  vi.restoreAllMocks();
});

/** Renders one hook, and keeps every value that it gave. */
function probe(useValue, options = {}) {
  const values = [];
  function Probe(props) {
    values.push(useValue(props));
    return null;
  }
  const view = render(<Probe {...options.props} />, { wrapper: options.wrapper });
  return { values, rerender: (props) => view.rerender(<Probe {...props} />), unmount: view.unmount };
}

function teamList(store, useName) {
  const { useIds } = createHooks(store);
  const renders = [];
  const Row = React.memo(function Row({ id }) {
    renders.push(id);
    return <li>{useName(id)}</li>;
  });
  function List() {
    renders.push('list');
    return useIds('users', 'team', 'red').map((id) => <Row key={id} id={id} />);
  }
  const { container } = render(<List />);
  renders.length = 0;
  return { container, renders };
}

test('an edit renders its own row, and a reordering edit the list too', () => {
  const store = makeStore();
  const { useEntity } = createHooks(store);
  const { container, renders } = teamList(store, function useName(id) {
    return useEntity('users', id).name;
  });
  act(() => void store.tables.users.update('b', { name: 'B' }));
  expect(renders.splice(0)).toEqual(['b']);
  act(() => void store.tables.users.update('c', { score: 9 }));
  expect(renders.sort()).toEqual(['c', 'list']);
  expect(container.textContent).toBe('caB');
});

test('a row whose selector throws for a missing entity just unmounts, even from a timer', async () => {
  const store = makeStore();
  const { useSelector } = createHooks(store);
  const { container, renders } = teamList(store, function useName(id) {
    return useSelector((state) => state.users.get(id).name);
  });
  // Outside act(), so that React schedules its work as it does in an application.
  vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', false);
  const failures = [];
  window.addEventListener('error', (event) => failures.push(event.error));
  setTimeout(() => store.tables.users.remove('b'));
  await vi.waitFor(() => expect(container.textContent).toBe('ac'));
  vi.unstubAllGlobals();
  expect([renders, failures]).toEqual([['list'], []]);
  expect(complaints.mock.calls.filter(([message]) => !/act\(/.test(message))).toEqual([]);
});

test('the error of a selector that stays mounted reaches the error boundary', () => {
  const store = makeStore();
  const { useSelector } = createHooks(store);
  class Boundary extends React.Component {
    state = { failed: false };
    static getDerivedStateFromError = () => ({ failed: true });
    render = () => (this.state.failed ? 'failed' : this.props.children);
  }
  const Name = () => useSelector((state) => state.users.get('a').name);
  const { container } = render(<Name />, { wrapper: Boundary });
  act(() => void store.tables.users.remove('a'));
  expect(container.textContent).toBe('failed');
});

test('an inline tuple or Date with no entities gives one empty array, and no needless render', () => {
  const store = makeStore();
  const { useIndex, useIds } = createHooks(store);
  const { values, rerender } = probe(function useBoth() {
    return [useIndex('users', 'seat', ['B12', 4]), useIds('users', 'joined', new Date(5))];
  });
  act(() => void store.tables.users.update('a', { name: 'A' }));
  expect(values).toHaveLength(1);
  rerender();
  expect(new Set(values.flat()).size).toBe(1);
  expect(Object.isFrozen(values[0][0])).toBe(true);

  act(() => void store.tables.users.update('a', { room: 'B12', desk: 4, joined: new Date(5) }));
  expect(values.at(-1)).toEqual([[store.tables.users.get('a')], ['a']]);
  expect(complaints).not.toHaveBeenCalled();
});

test('undefined finds nothing, and null finds the null key', () => {
  const { useEntity, useIndex, useIds } = createHooks(makeStore());
  const { values } = probe(function useAll() {
    return [
      useEntity('users', undefined),
      useIndex('users', 'email', undefined),
      useIndex('users', 'joined', undefined),
      useIds('users', 'joined', undefined),
      useIds('users', 'joined', null),
      useIds('users', 'email', 'b@x'),
      useIds('teams'),
    ];
  });
  expect(values).toEqual([[undefined, undefined, [], [], ['a', 'b', 'c'], ['b'], ['red']]]);
});

test('a hook follows its arguments, and stops hearing of the old ones', () => {
  const store = makeStore();
  const { useIndex } = createHooks(store);
  const { values, rerender } = probe(
    function useName({ email }) {
      return useIndex('users', 'email', email).name;
    },
    { props: { email: 'a@x' } },
  );
  rerender({ email: 'b@x' });
  act(() => void store.tables.users.update('a', { name: 'A' }));
  act(() => void store.tables.users.update('b', { name: 'B' }));
  expect(values).toEqual(['a', 'b', 'B']);
});

test('an inline selector keeps an equal result, and runs only for what it read', () => {
  const store = makeStore();
  const { useSelector } = createHooks(store);
  let runs = 0;
  const { values, rerender } = probe(function useJoin() {
    return useSelector(({ users, teams }) => (runs++, { title: teams.get(users.get('a').team).title }));
  });
  rerender();
  expect(values[1]).toBe(values[0]);
  runs = 0;
  act(() => void store.tables.users.update('b', { name: 'B' }));
  expect(runs).toBe(0);
  act(() => void store.tables.users.update('a', { name: 'A' }));
  expect([runs, values.length]).toEqual([1, 2]);
  act(() => void store.tables.teams.update('red', { title: 'Crimson' }));
  expect(values.at(-1)).toEqual({ title: 'Crimson' });
});

test('a selector may return a slice, or anything new each time, without a render loop', () => {
  const store = makeStore();
  const { useSelector } = createHooks(store);
  const { values } = probe(function useViews() {
    return useSelector(({ users }) => ({
      high: users.by.team.get('red').filter((user) => user.score >= 0),
      linked: [linkedTo(users, 'a', ['team']).length],
    }));
  });
  act(() => void store.tables.users.update('c', { score: 5 }));
  expect(values.map(({ high }) => high.ids())).toEqual([['a'], ['c', 'a']]);
});

test('isEqual decides what is worth a render', () => {
  const store = makeStore();
  const { useSelector } = createHooks(store);
  const { values } = probe(function useRoughScore() {
    return useSelector(
      (state) => state.users.get('a').score,
      (a, b) => Math.abs(a - b) < 10,
    );
  });
  for (const score of [4, 8, 12]) act(() => void store.tables.users.update('a', { score }));
  expect(values.map(Math.abs)).toEqual([0, 12]);
});

test('a write between render and subscription is not missed', () => {
  const store = makeStore();
  const { useEntity } = createHooks(store);
  const { values } = probe(function useEarlyWrite() {
    React.useLayoutEffect(() => void store.tables.users.update('a', { name: 'early' }), []);
    return useEntity('users', 'a').name;
  });
  expect(values.at(-1)).toBe('early');
});

test('a store made in a component works under StrictMode, and is left with no watcher', () => {
  const { StoreProvider, useEntity, useStore } = createHooks();
  function Owner({ children }) {
    const [store] = React.useState(makeStore);
    return <StoreProvider store={store}>{children}</StoreProvider>;
  }
  const wrapper = ({ children }) => (
    <React.StrictMode>
      <Owner>{children}</Owner>
    </React.StrictMode>
  );
  const { values, unmount } = probe(
    function useBoth() {
      return { store: useStore(), name: useEntity('users', 'a').name };
    },
    { wrapper },
  );
  const { store } = values.at(-1);
  act(() => void store.tables.users.update('a', { name: 'A' }));
  expect([values.at(-1).name, inspect(store).watcherCount()]).toEqual(['A', 1]);
  unmount();
  expect(inspect(store).watcherCount()).toBe(0);
});

test('a provider overrides the bound store, and hooks with neither say so', () => {
  const other = makeStore();
  other.tables.users.update('a', { name: 'other' });
  const { StoreProvider, useEntity } = createHooks(makeStore());
  const wrapper = ({ children }) => <StoreProvider store={other}>{children}</StoreProvider>;
  const { values } = probe(
    function useName() {
      return useEntity('users', 'a').name;
    },
    { wrapper },
  );
  expect(values.at(-1)).toBe('other');
  expect(() => probe(createHooks().useStore)).toThrow(/StoreProvider/);
});

test('a wrong name or key is a clear error', () => {
  const { useIds: ids, useEntity: entity } = createHooks(makeStore());
  expect(() => probe(() => ids('people'))).toThrow(/no table "people"/);
  expect(() => probe(() => ids('users', 'mail', 'a'))).toThrow(/no index "mail"/);
  expect(() => probe(() => ids('users', undefined, 'a'))).toThrow(/no index "undefined"/);
  expect(() => probe(() => entity('users', {}))).toThrow(/is not a key/);
});

test('plain tables given as serverState are a clear error', () => {
  const { StoreProvider } = createHooks();
  const page = <StoreProvider store={makeStore()} serverState={{ users: [], teams: [] }} />;
  expect(() => render(page)).toThrow(/createState/);
});

test('a tuple with an undefined part is not known yet, and only null asks for a null part', () => {
  const { useIds: ids } = createHooks(makeStore());
  expect(probe(() => ids('users', 'seat', [null, undefined])).values).toEqual([[]]);
  expect(probe(() => ids('users', 'seat', [null, null])).values).toEqual([['a', 'b', 'c']]);
});

test('hooks show a preview and optimistic writes', () => {
  const store = makeStore();
  const start = store.getState();
  const { useEntity } = createHooks(store);
  const { values } = probe(function useName() {
    return useEntity('users', 'a').name;
  });
  act(() => void store.optimistic((tx) => tx.users.update('a', { name: 'pending' })));
  act(() => store.preview(start));
  act(() => void store.optimistic((tx) => tx.users.update('a', { name: 'unseen' })));
  act(() => store.preview(null));
  expect(values).toEqual(['a', 'pending', 'a', 'unseen']);
});

// @vitest-environment jsdom
import { act, cleanup, render, renderHook } from '@testing-library/react';
import { createStore, table } from 'keyfold';
import { inspect } from 'keyfold/extend';
import { createHooks } from 'keyfold/react';
import { StrictMode } from 'react';
import { renderToString } from 'react-dom/server';
import { afterEach, expect, test, vi } from 'vitest';
import { createLoader } from './index.js';
import { useLoad } from './react.js';
import { createWorld, settle, user } from './testing/world.js';

afterEach(cleanup);

const mount = (loader, id) =>
  renderHook((props) => useLoad(loader, props.id), { initialProps: { id }, wrapper: StrictMode });
const success = (data) => ({ status: 'success', data, error: undefined });

test('under StrictMode it loads once, follows the store and leaves no watcher', async () => {
  const { store, loader, calls, answer, users } = createWorld();
  const [{ result, unmount }, other] = [mount(loader, 'a'), mount(loader, 'none')];
  expect(result.current).toEqual({ status: 'loading', data: undefined, error: undefined });
  await act(() => answer([user('a')]));
  expect([result.current, other.result.current]).toEqual([success(user('a')), success(undefined)]);
  act(() => void users.update('a', { v: 1 }));
  expect(result.current.data.v).toBe(1);
  await act(async () => void users.remove('a'));
  expect(result.current).toEqual(success(undefined));
  unmount();
  other.unmount();
  expect([calls.map(({ keys }) => keys), inspect(store).watcherCount()]).toEqual([[['a', 'none']], 0]);
});

test('a hit renders once, even with an inline tuple id', async () => {
  const store = createStore({ cells: table().id(['x', 'y']) }, { initial: { cells: [{ x: 1, y: 2 }] } });
  const loader = createLoader(store, 'cells', { load: () => [] });
  const states = [];
  const { rerender } = renderHook(() => states.push(useLoad(loader, [1, 2])));
  await act(settle);
  expect(states).toEqual([success({ x: 1, y: 2 })]);
  rerender();
  expect(states[1]).toBe(states[0]);
});

test('it is idle until every part of a tuple id is known', async () => {
  const store = createStore({ cells: table().id(['x', 'y']) });
  const load = vi.fn((ids) => ids.map(([x, y]) => ({ x, y })));
  const { result, rerender } = mount(createLoader(store, 'cells', { load }), [1, undefined]);
  await act(settle);
  expect([result.current.status, load.mock.calls]).toEqual(['idle', []]);
  rerender({ id: [1, 2] });
  await act(settle);
  expect(result.current).toEqual(success({ x: 1, y: 2 }));
});

test('a failure shows until a retry, and keeps the data that there is', async () => {
  const { loader, calls, answer, users } = createWorld();
  const error = new Error('offline');
  const fail = () =>
    act(() =>
      settle()
        .then(() => calls.at(-1).reject(error))
        .then(settle),
    );
  const { result } = mount(loader, 'a');
  await fail();
  expect(result.current).toEqual({ status: 'error', data: undefined, error });
  act(() => void loader.refresh('a'));
  expect(result.current.status).toBe('loading');
  await act(() => answer([user('a')]));
  act(() => loader.invalidate('a'));
  expect(result.current).toEqual(success(user('a')));
  await fail();
  expect(result.current).toEqual({ status: 'error', data: user('a'), error });
  act(() => void users.update('a', { v: 1 }));
  expect(result.current.status).toBe('success');
});

test('it is idle without an id, and never shows what came of an earlier id', async () => {
  const { loader, calls } = createWorld();
  const { result, rerender } = mount(loader, undefined);
  await act(settle);
  expect([result.current.status, calls]).toEqual(['idle', []]);
  rerender({ id: 'a' });
  await act(settle);
  rerender({ id: 'b' });
  calls[0].reject(new Error('late'));
  await act(settle);
  expect(result.current.status).toBe('loading');
});

test('a child that asks for the same missing entity does not send its parent back to loading', async () => {
  const load = vi.fn(() => []);
  const { loader } = createWorld({ load });
  const Child = () => useLoad(loader, 'none').status;
  const Parent = () => (useLoad(loader, 'none').status === 'loading' ? 'spinner' : <Child />);
  const { container } = render(<Parent />);
  for (let round = 0; round < 4; round++) await act(settle);
  expect([container.textContent, load.mock.calls.length]).toEqual(['success', 2]);
});

test('its entity is not evicted', async () => {
  const { loader, answer, load } = createWorld({ maxSize: 1 });
  const { result } = mount(loader, 'a');
  await act(() => answer([user('a')]));
  await act(() => load(user('b')));
  expect(result.current).toEqual(success(user('a')));
});

test('a server loads nothing, and hydration matches it even if data came first', async () => {
  const { loader, calls, users } = createWorld({}, { users: [user('a')] });
  function Emails() {
    const states = [useLoad(loader, 'a'), useLoad(loader, 'b')];
    return <p>{states.map(({ status, data }) => data?.email ?? status).join()}</p>;
  }
  const container = document.createElement('div');
  container.innerHTML = renderToString(<Emails />);
  await settle();
  expect([container.textContent, calls]).toEqual(['a@x,loading', []]);
  users.add(user('b'));
  const onRecoverableError = vi.fn();
  await act(async () => render(<Emails />, { container, hydrate: true, onRecoverableError }));
  expect(container.textContent).toBe('a@x,b@x');
  expect(onRecoverableError).not.toHaveBeenCalled();
});

test("a server renders the serverState of the loader's own store", () => {
  const [{ store, loader, users }, other] = [createWorld(), createWorld()];
  users.add(user('a'));
  const [outer, inner] = [createHooks(), createHooks()];
  const Email = () => useLoad(loader, 'a').data?.email;
  const page = (
    <outer.StoreProvider store={store} serverState={store.getState()}>
      <inner.StoreProvider store={other.store}>
        <Email />
      </inner.StoreProvider>
    </outer.StoreProvider>
  );
  users.update('a', { email: 'later@x' });
  expect(renderToString(page)).toBe('a@x');
});

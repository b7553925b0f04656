// @vitest-environment jsdom
import { act, cleanup, fireEvent, render } from '@testing-library/react';
import { createStore, table } from 'keyfold';
import { createLoader } from 'keyfold/cache';
import { useLoad } from 'keyfold/cache/react';
import { Devtools } from 'keyfold/devtools';
import { inspect } from 'keyfold/extend';
import { createHistory } from 'keyfold/history';
import { useHistory } from 'keyfold/history/react';
import { StrictMode } from 'react';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';

let store, complaints;
beforeEach(() => {
  store = createStore({ users: table() });
  complaints = vi.spyOn(console, 'error');
});

afterEach(() => {
  cleanup();
  expect([complaints.mock.calls, inspect(store).watcherCount()]).toEqual([[], 0]);
});

test('useHistory follows the steps and undoes them', () => {
  const history = createHistory(store);
  function Undo() {
    const { undo, canUndo } = useHistory(history);
    return <button onClick={undo} disabled={!canUndo} />;
  }
  const button = render(<Undo />, { wrapper: StrictMode }).getByRole('button');
  act(() => void store.tables.users.add({ id: 1 }));
  expect(button.disabled).toBe(false);
  fireEvent.click(button);
  expect([button.disabled, store.tables.users.size]).toEqual([true, 0]);
});

test('useLoad loads each id once, and follows the store', async () => {
  const load = vi.fn(async (ids) => ids.map((id) => ({ id, name: `User ${id}` })));
  const loader = createLoader(store, 'users', { load });
  function Name({ id }) {
    const { data, status } = useLoad(loader, id);
    return data?.name ?? status;
  }
  const page = render(<Name id={1} />, { wrapper: StrictMode });
  expect(page.container.textContent).toBe('loading');
  await page.findByText('User 1');
  page.rerender(<Name id={2} />);
  await page.findByText('User 2');
  act(() => void store.tables.users.update(2, { name: 'Bo' }));
  expect([page.container.textContent, load.mock.calls.length]).toEqual(['Bo', 2]);
});

test('the devtools show the tables', () => {
  const { container } = render(<Devtools store={store} placement="inline" />);
  expect(container.firstElementChild.shadowRoot.textContent).toContain('users');
});

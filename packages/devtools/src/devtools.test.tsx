// @vitest-environment jsdom
import { act, cleanup, fireEvent, render, within } from '@testing-library/react';
import { createStore, table } from 'keyfold';
import { inspect } from 'keyfold/extend';
import { StrictMode } from 'react';
import { renderToString } from 'react-dom/server';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { Devtools } from './index.js';
import { createCompany } from './testing/company.js';

beforeEach(() => {
  vi.useFakeTimers();
  vi.spyOn(console, 'error');
  // jsdom lays nothing out, and a list of no height has no rows.
  vi.spyOn(Element.prototype, 'clientHeight', 'get').mockReturnValue(300);
});

afterEach(() => {
  cleanup();
  const errors = vi.mocked(console.error).mock.calls;
  vi.restoreAllMocks();
  vi.useRealTimers();
  expect(errors).toEqual([]);
});

const panel = () =>
  within(document.querySelector('[data-keyfold-devtools]')!.shadowRoot!.querySelector<HTMLElement>('.root')!);
const press = (name, role = 'button') => fireEvent.click(panel().getByRole(role, { name, hidden: true }));
const settle = (write?) => act(() => void (write?.(), vi.runAllTimers()));
const mount = (store) => render(<Devtools store={store} placement="inline" />, { wrapper: StrictMode });

function editField(field, text) {
  fireEvent.click(panel().getByTitle(`Edit ${field}`));
  const input = panel().getByLabelText(`Value of ${field}`);
  fireEvent.change(input, { target: { value: text } });
  fireEvent.keyDown(input, { key: 'Enter' });
}

test.each(['inline', 'docked'] as const)('%s, it renders on the server and hydrates cleanly', (placement) => {
  const element = <Devtools store={createCompany(3)} placement={placement} />;
  const container = document.body.appendChild(document.createElement('div'));
  container.innerHTML = renderToString(element);
  expect(container.textContent).toBe('');
  const onRecoverableError = vi.fn();
  render(element, { container, hydrate: true, onRecoverableError });
  expect(panel().getByRole('region', { name: 'Keyfold devtools' })).toBeTruthy();
  expect(onRecoverableError).not.toHaveBeenCalled();
});

test('it adds no watcher and watches no entity, so caches and counts are as without it', () => {
  const store = createCompany(3);
  store.watch((state) => state.users.get(2), vi.fn());
  mount(store);
  press('1', 'rowheader');
  settle(() => store.actions.reward(1, 1));
  expect([inspect(store).watcherCount(), inspect(store).isWatched('users', 1)]).toEqual([1, false]);
  settle(() => store.actions.reward(2, 1));
  press('Timeline', 'tab');
  const commits = panel().getAllByRole('option');
  expect(commits.map((row) => row.lastChild!.textContent)).toEqual(['woke 1', 'woke 0']);
});

test('time travel commits nothing, and ends when the panel unmounts', () => {
  const store = createCompany(3);
  const { unmount } = mount(store);
  settle(() => store.actions.reward(1, 1));
  const [watcher, listener] = [vi.fn(), vi.fn()];
  store.watch((state) => state.users.get(1)!.score, watcher);
  store.subscribe(listener, { confirmed: true });
  press('Timeline', 'tab');
  press(/reward/, 'option');
  press('Travel to before');
  unmount();
  expect(watcher.mock.calls.map(([score]) => score)).toEqual([1000, 1001]);
  expect(listener).not.toHaveBeenCalled();
});

test('a preview that someone else started is announced, and can be lifted', () => {
  const store = createCompany(3);
  render(<Devtools store={store} />);
  settle(() => store.preview(store.getState()));
  press('Back to the present');
  expect(inspect(store).getPreview()).toBeNull();
});

test("a schema's refusal is shown, and nothing is written", () => {
  const items = table(z.object({ id: z.number(), stock: z.number().min(0, 'Stock cannot be negative') }));
  const store = createStore({ items }, { initial: { items: [{ id: 1, stock: 3 }] } });
  mount(store);
  press('1', 'rowheader');
  editField('stock', '-1');
  expect(panel().getByRole('alert').textContent).toContain('Stock cannot be negative');
  expect(store.getState().items.get(1)!.stock).toBe(3);
});

test('editing an id rekeys, and both the references and the view follow', () => {
  const store = createCompany(3);
  mount(store);
  fireEvent.change(panel().getByRole('combobox', { name: 'Table' }), { target: { value: 1 } });
  press("'web'", 'rowheader');
  editField('id', 'site');
  expect(store.getState().users.get(2)!.teamId).toBe('site');
  expect(panel().getByRole('heading', { name: "teams 'site'" })).toBeTruthy();
});

test('saving an untouched value does not undo what the application wrote meanwhile', () => {
  const store = createCompany(3);
  mount(store);
  press('1', 'rowheader');
  fireEvent.click(panel().getByTitle('Edit score'));
  settle(() => store.actions.reward(1, 5));
  press('Save');
  expect(store.getState().users.get(1)!.score).toBe(1005);
});

test('odd names and markup are shown as text', () => {
  const entity = JSON.parse('{"id":"<b>1</b>","__proto__":1,"":2,"constructor":3}');
  const store = createStore({ '<i>': table() }, { initial: { '<i>': [entity, { id: 'plain' }] } });
  mount(store);
  const rows = panel().getAllByRole('row');
  expect(rows.map((row) => row.textContent)).toEqual([
    'id__proto__(blank)constructor',
    "'<b>1</b>'123",
    "'plain'",
  ]);
});

test('another store gets a fresh panel, and each view says when it is empty', () => {
  const { rerender } = mount(createCompany(3));
  press('1', 'rowheader');
  rerender(<Devtools store={createStore({ things: table() })} placement="inline" />);
  expect(panel().queryByRole('group', { name: 'Entity' })).toBeNull();
  expect(panel().getByText('This table is empty')).toBeTruthy();
  press('Indexes', 'tab');
  expect(panel().getByText('This store has no indexes')).toBeTruthy();
  press('Timeline', 'tab');
  expect(panel().getByText('No commits yet')).toBeTruthy();
});

test('a key function that throws fails one view, not the application', () => {
  let broken = false;
  const key = ({ id }) => (broken ? JSON.parse('{') : id);
  const store = createStore({ items: table().index('odd', { key }) }, { initial: { items: [{ id: 1 }] } });
  mount(store);
  broken = true;
  vi.mocked(console.error).mockImplementation(() => {});
  press('1', 'rowheader');
  expect(panel().getByRole('alert').textContent).toContain('This could not be shown');
  expect(panel().getByRole('grid')).toBeTruthy();
  vi.mocked(console.error).mockClear();
});

test('wrong props are refused by name', () => {
  const store = createCompany(3);
  expect(() => renderToString(<Devtools store={store} theme={'blue' as never} />)).toThrow("no theme 'blue'");
  expect(() => renderToString(<Devtools store={{} as never} />)).toThrow(
    expect.objectContaining({ code: 'misuse' }),
  );
});

// @vitest-environment jsdom
import { act, cleanup, fireEvent, render, within } from '@testing-library/react';
import { createStore, table } from 'keyfold';
import { createLoader } from 'keyfold/cache';
import { inspect } from 'keyfold/extend';
import { createOutbox } from 'keyfold/outbox';
import { groupBy, query } from 'keyfold/query';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { bindMemorySource } from '../../../ledger/src/testing/memory-source.js';
import { Devtools } from '../index.js';
import { cutColumns } from '../tables/columns.js';
import { createCompany } from '../testing/company.js';

beforeEach(() => {
  vi.useFakeTimers();
  vi.spyOn(Element.prototype, 'clientHeight', 'get').mockReturnValue(300);
});

afterEach(() => {
  cleanup();
  vi.restoreAllMocks();
  vi.useRealTimers();
});

const panel = () =>
  within(document.querySelector('[data-keyfold-devtools]').shadowRoot.querySelector('.root'));
const press = (name, role = 'button') => fireEvent.click(panel().getByRole(role, { name, hidden: true }));
const type = (label, value) => fireEvent.change(panel().getByLabelText(label), { target: { value } });
const settle = (write?) => act(async () => void (await write?.(), await vi.advanceTimersByTimeAsync(5_000)));
const textsOf = (role) =>
  panel()
    .queryAllByRole(role)
    .map(({ textContent }) => textContent);
const options = () =>
  within(panel().getByRole('listbox'))
    .getAllByRole('option')
    .map(({ textContent }) => textContent);

function open(store, tab) {
  render(<Devtools store={store} placement="inline" />);
  press(tab, 'tab');
  return store;
}

test('live queries are listed as they come and go, with their watchers, sizes, work and plans', async () => {
  const store = open(createCompany(30), 'Queries');
  const named = (state) => query(state, 'users', { where: { name: 'Ada' } });
  const stops = [];
  await settle(() => {
    stops.push(store.watch(named, vi.fn()), store.watch(named, vi.fn()));
    store.watch((state) => groupBy(state, 'teams', 'title'), vi.fn());
  });
  await settle(() => store.tables.users.update(2, { name: 'Ada' }));
  expect(options()).toEqual([
    "users { where: { name: 'Ada' } }2 watchers6 rowswork 1",
    "teams by 'title' {}1 watcher3 groupswork 0",
  ]);
  expect(panel().getByRole('group', { name: 'Live query' }).textContent).toMatch(
    /30 entities.*users: \.index\('name'\)/,
  );
  expect(inspect(store).watcherCount()).toBe(3);
  await settle(() => stops.forEach((stop) => stop()));
  expect(options()).toHaveLength(1);
});

test('a live query with a collator runs in the console, in the same order', async () => {
  const store = createStore({ files: table<{ id: string }>() });
  store.transact((tx) => ['a10', 'a9'].forEach((id) => tx.files.add({ id })));
  open(store, 'Queries');
  const collator = new Intl.Collator('en', { numeric: true });
  await settle(() => store.watch((state) => query(state, 'files', { orderBy: 'id', collator }), vi.fn()));
  press('Open in the console');
  expect(textsOf('rowheader')).toEqual(["'a9'", "'a10'"]);
});

test('the console asks the present or a past commit, and previews nothing', async () => {
  const store = open(createCompany(5), 'Queries');
  await settle(() => store.actions.reward(5, 5_000));
  await settle(() => store.actions.reward(4, 9_000));
  press('Console');
  type('Spec', "{ where: { 'team.title': 'CORE' }, orderBy: '-score', limit: 2 }");
  press('Run');
  expect(textsOf('rowheader')).toEqual(['5', '1']);
  type('Spec', "{ orderBy: '-score', limit: 1 }");
  press('Run');
  expect(textsOf('rowheader')).toEqual(['4']);
  type('State', '1');
  expect([textsOf('rowheader'), inspect(store).getPreview()]).toEqual([['5'], null]);
  type('Spec', '');
  type('Group by', 'team.title');
  press('Run');
  expect(options()).toEqual(["'CORE'3 rows", "'DATA'1 row", "'WEB'1 row"]);
});

test.each([
  ['{ where: ', /at the end\.$/],
  ['alert(1)', /character 1\.$/],
  ['7', /A spec is an object/],
  ['{ wher: {} }', /wher/],
])('the console says what is wrong with %s', (spec, problem) => {
  open(createCompany(5), 'Queries');
  press('Console');
  type('Spec', spec);
  press('Run');
  expect(panel().getByRole('alert').textContent).toMatch(problem);
});

test('the timeline shows pending and queued writes until they are settled', async () => {
  const store = open(createCompany(3), 'Timeline');
  const outbox = createOutbox(store, { send: () => new Promise(() => {}) });
  let pending;
  await settle(() => {
    pending = store.optimistic((tx) => tx.users.update(1, { score: 1 }), { label: 'guess' });
    outbox.actions.reward(2, 1);
  });
  expect(panel().getByRole('group', { name: 'Unconfirmed writes' }).textContent).toMatch(
    /guess pending.*score10001.*reward queued/,
  );
  await settle(() => pending.confirm());
  expect(panel().getByRole('button', { name: '0 pending, 1 queued' })).toBeTruthy();
  outbox.dispose();
});

test.each([false, true])('a table shows what is held or evicted, and why (kept: %s)', async (isKept) => {
  const store = open(createStore({ users: table().unique('email') }), 'Tables');
  const loader = createLoader(store, 'users', { load: (ids) => ids.map((id) => ({ id })), maxSize: 1 });
  const twins = [1, 2].map((id) => ({ id, email: 'a' }));
  await settle(async () => {
    if (isKept) bindMemorySource(store, { users: twins });
    for (const id of [3, 4]) await loader.get(id);
  });
  press(`${Number(isKept)} held, 1 evicted`);
  const { textContent } = panel().getByRole('group', { name: 'Held or evicted' });
  expect(textContent).toMatch(
    isKept ? /2 held users.email must be unique.*3 evicted .*still kept/ : /^3 evicted .*loads it again/,
  );
  press('Timeline', 'tab');
  fireEvent.click(panel().getAllByRole('option')[0]);
  expect(panel().getByRole('group', { name: 'Commit' }).textContent).toContain('users 3 evicted');
});

test('a column grows for a longer number, and one that the edge cuts is known', async () => {
  const store = open(createStore({ rows: table() }, { initial: { rows: [{ id: 1, n: 1 }] } }), 'Tables');
  const widths = () =>
    panel()
      .getAllByRole('columnheader')
      .map(({ style }) => parseFloat(style.width));
  await settle(() => store.tables.rows.add({ id: 2 ** 53 - 1, n: -Number.MAX_VALUE }));
  expect(widths().map((width, at) => width - 20 >= [16, 24][at] * 7.3)).toEqual([true, true]);
  const columns = [50, 100, 100, 100].map((width) => ({ width }));
  expect([cutColumns(columns, 0, 200), cutColumns(columns, 0, 250), cutColumns(columns, 50, 250)]).toEqual([
    [2],
    [],
    [1, 3],
  ]);
});

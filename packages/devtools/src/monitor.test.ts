import { inspect } from 'keyfold/extend';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ledgerOf } from '../../ledger/src/index.js';
import { createMonitor, HISTORY_LIMIT } from './monitor.js';
import { createCompany } from './testing/company.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function follow() {
  const store = createCompany();
  const inspector = inspect(inspect(store).store);
  const monitor = createMonitor(inspector);
  return { store, inspector, monitor, stop: monitor.start() };
}

test('a thousand commits in a second cause four renders, and the last commit is shown', () => {
  const { store, monitor } = follow();
  const render = vi.fn();
  monitor.subscribe(render);
  for (let commit = 0; commit < 1000; commit++) {
    store.actions.reward(1, 1);
    vi.advanceTimersByTime(1);
  }
  expect(render).toHaveBeenCalledTimes(4);
  const { state, entries, commitCount } = monitor.getView();
  expect(state).toBe(store.getState());
  expect([commitCount, entries[0]!.number, entries.length]).toEqual([1000, 1000, HISTORY_LIMIT]);
});

test('a slow render is followed by a longer rest', async () => {
  const { store, monitor } = follow();
  const render = vi.fn(() => vi.advanceTimersByTime(100));
  monitor.subscribe(render);
  monitor.refresh();
  await Promise.resolve();
  store.actions.reward(1, 1);
  vi.advanceTimersByTime(850);
  expect(render).toHaveBeenCalledTimes(1);
  vi.advanceTimersByTime(50);
  expect(render).toHaveBeenCalledTimes(2);
});

test('recording reads no list of changes or patches', () => {
  const store = createCompany();
  const read = new Set();
  const spyOn = (commit) => new Proxy(commit, { get: (_, name) => (read.add(name), commit[name]) });
  const subscribe = (listener) => store.subscribe((commit) => listener(spyOn(commit)));
  const inspector = inspect(store);
  const spied = Object.create(inspector, { store: { value: { getState: store.getState, subscribe } } });
  createMonitor(spied, ledgerOf(store)).start();
  store.tables.users.clear();
  vi.runAllTimers();
  expect([...read].sort()).toEqual(['previous', 'state']);
});

test('huge commits push older ones out sooner', () => {
  const { store, monitor } = follow();
  const notes = Array.from({ length: 100_000 }, (_, id) => ({ id: String(id), text: '' }));
  for (let round = 0; round < 6; round++) {
    store.tables.notes.addMany(notes);
    store.tables.notes.clear();
  }
  vi.runAllTimers();
  expect(monitor.getView().entries.length).toBeLessThanOrEqual(10);
  expect(monitor.getView().entries[0]!.number).toBe(12);
});

test("stopping lifts the monitor's own preview, and no one else's", () => {
  const { store, inspector, monitor, stop } = follow();
  store.actions.reward(1, 1);
  vi.runAllTimers();
  const entry = monitor.getView().entries[0]!;
  monitor.travel({ entry, side: 'before' });
  expect(inspector.getPreview()).toBe(entry.commit.previous);
  stop();
  expect(inspector.getPreview()).toBeNull();

  const stopAgain = monitor.start();
  store.preview(store.getState());
  stopAgain();
  expect(inspector.getPreview()).toBe(store.getState());
  expect(vi.getTimerCount()).toBe(0);
});

import { inspect } from 'keyfold/extend';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { connectReduxDevtools } from '../index.js';
import { createCompany } from '../testing/company.js';

afterEach(() => void vi.unstubAllGlobals());

/** Like the extension, the mock keeps states only as JSON, and sends that back. */
function connect(store = createCompany(5)) {
  const listeners = new Set<(message: unknown) => void>();
  const log: { action?: unknown; state: string }[] = [];
  const connection = {
    init: vi.fn((state) => log.splice(0, log.length, { state: JSON.stringify(state) })),
    send: (action, state) => log.push({ action, state: JSON.stringify(state) }),
    subscribe: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
    unsubscribe: vi.fn(),
    error: vi.fn(),
  };
  const extension = { connect: vi.fn(() => connection) };
  vi.stubGlobal('window', { __REDUX_DEVTOOLS_EXTENSION__: extension });
  const emit = (message) => listeners.forEach((listener) => listener(message));
  const press = (type, state?, details?) => emit({ type: 'DISPATCH', payload: { type, ...details }, state });
  const shownScore = () => (inspect(store).getPreview() ?? store.getState()).users.get(1)!.score;
  const disconnect = connectReduxDevtools(store);
  onTestFinished(disconnect);
  return { store, log, connection, extension, listeners, emit, press, shownScore, disconnect };
}

test('without the extension it does nothing', () => {
  const store = createCompany();
  const disconnect = connectReduxDevtools(store);
  store.actions.reward(1, 1);
  disconnect();
  expect(store.getState().users.get(1)!.score).toBe(1001);
});

test('each commit is listed with its label and origin, in a bounded log', () => {
  const { store, log, extension } = connect();
  store.actions.reward(1, 5);
  store.transact((tx) => tx.users.update(2, { extra: new Map([[1n, NaN]]) }), { origin: 'yjs' });
  expect(extension.connect).toHaveBeenCalledWith(expect.objectContaining({ maxAge: 50 }));
  expect(log.slice(1).map(({ action }) => action)).toEqual([
    { type: 'reward', origin: 'local', tables: ['users'] },
    { type: 'write users', origin: 'yjs', tables: ['users'] },
  ]);
  expect(JSON.parse(log[2]!.state)).toMatchObject({
    revision: 2,
    tables: { users: { size: 5, entities: { 1: { score: 1005 }, 2: { extra: 'new Map([[1n, NaN]])' } } } },
  });
});

test('what is sent stays small for many entities and for huge ones', () => {
  const many = connect(createCompany(20_000));
  many.store.actions.reward(1, 1);
  expect(many.log[1]!.state.length).toBeLessThan(500);

  const huge = connect();
  huge.store.tables.users.update(1, { name: 'x'.repeat(1e6), extra: Array(1e5).fill(0) });
  expect(huge.log[1]!.state.length).toBeLessThan(10_000);
});

test.each(['JUMP_TO_STATE', 'JUMP_TO_ACTION'])('%s previews, and writes nothing', (type) => {
  const { store, log, press, shownScore } = connect();
  store.actions.reward(1, 1);
  const present = store.getState();
  press(type, log[0]!.state);
  expect(shownScore()).toBe(1000);
  expect(store.getState()).toBe(present);
  expect(log).toHaveLength(2);
  press('JUMP_TO_ACTION', log[1]!.state);
  expect(inspect(store).getPreview()).toBeNull();
});

test.each(['RESET', 'ROLLBACK'])('%s restarts the list from the past, until the next commit', (type) => {
  const { store, log, press, shownScore } = connect();
  const listedScores = () => log.map(({ state }) => JSON.parse(state).tables.users.entities[1].score);
  store.actions.reward(1, 1);
  press(type, log[0]!.state);
  press('JUMP_TO_STATE', log[0]!.state);
  expect([shownScore(), listedScores()]).toEqual([1000, [1000]]);
  store.actions.reward(1, 1);
  expect([inspect(store).getPreview(), listedScores()]).toEqual([null, [1000, 1002]]);
});

test('COMMIT while paused leaves the window showing that it is paused', () => {
  const { store, log, press, connection } = connect();
  press('PAUSE_RECORDING', undefined, { status: true });
  press('COMMIT');
  expect(connection.init).toHaveBeenLastCalledWith(expect.anything(), { isPaused: true });
  press('PAUSE_RECORDING', undefined, { status: false });
  store.actions.reward(1, 1);
  expect(log).toHaveLength(2);
});

test('a reconnection takes the same instance, and a store connected beside it another', () => {
  const idOf = ({ extension }) => extension.connect.mock.calls[0][0].instanceId;
  const first = connect();
  first.disconnect();
  expect(idOf(first)).toEqual(expect.any(String));
  expect(idOf(connect())).toBe(idOf(first));
  expect(idOf(connect())).not.toBe(idOf(first));
});

test('RESET previews the initial state, and COMMIT starts a new log in the present', () => {
  const { store, log, press, shownScore } = connect();
  store.actions.reward(1, 1);
  press('RESET');
  expect([shownScore(), store.getState().users.get(1)!.score]).toEqual([1000, 1001]);
  press('COMMIT');
  expect([shownScore(), log.length]).toEqual([1001, 1]);
});

test('a state that is gone, garbled or imported is refused in the extension', () => {
  const { store, log, emit, press, connection } = connect();
  for (let commit = 0; commit < 51; commit++) store.actions.reward(1, 1);
  press('JUMP_TO_STATE', log[0]!.state);
  press('JUMP_TO_STATE', '{');
  press('JUMP_TO_STATE', 'null');
  press('IMPORT_STATE', undefined, { nextLiftedState: { computedStates: [] } });
  for (const message of [null, { type: 'START' }, { type: 'DISPATCH' }]) emit(message);
  expect(connection.error).toHaveBeenCalledTimes(4);
  expect(inspect(store).getPreview()).toBeNull();
});

test('while recording is paused, the listed states stay in reach', () => {
  const { store, log, press, shownScore } = connect();
  store.actions.reward(1, 1);
  press('PAUSE_RECORDING', undefined, { status: true });
  for (let commit = 0; commit < 60; commit++) store.actions.reward(1, 1);
  press('JUMP_TO_STATE', log[0]!.state);
  expect([log.length, shownScore()]).toEqual([2, 1000]);
});

test('disconnecting returns to the present and stops both directions', () => {
  const { store, log, press, listeners, connection, disconnect } = connect();
  store.actions.reward(1, 1);
  press('JUMP_TO_STATE', log[0]!.state);
  disconnect();
  disconnect();
  store.actions.reward(1, 1);
  expect([log.length, listeners.size, inspect(store).getPreview()]).toEqual([2, 0, null]);
  expect(connection.unsubscribe).toHaveBeenCalledOnce();
});

import { describe, expect, test, vi } from 'vitest';
import { createStore, reduce, table } from '../index.js';
import { refusedBy, times, userStore } from '../testing/stores.js';

const failure = new Error('no');
function fail(): never {
  throw failure;
}

describe('listeners', () => {
  test('all get commits in order, even when one of them writes', () => {
    const { store, users } = userStore();
    const heard: string[] = [];
    store.subscribe(({ state }) => (heard.push(`first ${state.users.size}`), users.remove('bob')));
    store.subscribe(({ state }) => heard.push(`second ${state.users.size}`));
    users.remove('ada');
    expect(heard).toEqual(['first 2', 'second 2', 'first 1', 'second 1']);
  });

  test('hear nothing from before they subscribed, or once they have left', () => {
    const { store, users } = userStore();
    const [late, gone] = [vi.fn(), vi.fn()];
    store.subscribe(() => (store.subscribe(late), stops.forEach((stop) => stop())));
    const stops = [store.subscribe(gone), store.watch((state) => state.users.size, gone)];
    users.remove('ada');
    expect([late.mock.calls, gone.mock.calls]).toEqual([[], []]);
  });

  test('that throw stop no other and undo nothing, and their errors go to onError', () => {
    const { store, users, errors } = userStore();
    const after = vi.fn();
    for (const listener of [fail, after]) {
      store.subscribe(listener);
      store.watch((state) => state.users.size, listener);
    }
    users.remove('ada');
    expect([users.size, after.mock.calls.length, errors]).toEqual([2, 2, [failure, failure]]);
  });

  test.for([undefined, fail])(
    'have their errors thrown later if onError is missing or throws (%#)',
    (onError) => {
      vi.useFakeTimers();
      const store = createStore({ items: table() }, { onError });
      store.subscribe(fail);
      store.tables.items.add({ id: 1 });
      expect(() => vi.runAllTimers()).toThrow(failure);
      vi.useRealTimers();
    },
  );

  test.for([
    ['subscribe', 1],
    ['subscribe', 3],
    ['watch', 1],
  ] as const)(
    'that feed one another without end are stopped, and the store goes on (%s, %i)',
    ([how, count]) => {
      const { store, users, errors } = userStore();
      let edits = 0;
      const write = () => users.update('ada', { bio: String(edits++) });
      const stops = times(count, () =>
        how === 'watch' ? store.watch((state) => state.users.get('ada'), write) : store.subscribe(write),
      );
      write();
      expect(errors).toMatchObject([{ code: 'limit' }]);
      stops.forEach((stop) => stop());
      store.subscribe(() => users.remove('bob'));
      write();
      expect([users.has('bob'), errors.length]).toEqual([false, 1]);
    },
  );

  test('may write a long chain that does end', () => {
    const { store, users, errors } = userStore();
    store.subscribe(() => users.size < 900 && users.add({ id: String(users.size) }));
    users.add({ id: 'eve' });
    expect([users.size, errors]).toEqual([900, []]);
  });
});

describe('a selector', () => {
  type Fixture = ReturnType<typeof userStore>;
  type State = ReturnType<Fixture['store']['getState']>;

  test.for<[string, (state: State, fixture: Fixture) => unknown]>([
    ['returns the state', (state) => state],
    ['returns a table', (state) => state.users],
    ['returns an index', (state) => state.users.by.team],
    ['returns a slice deep in its result', (state) => ({ teams: [state.users.by.team.get('red')] })],
    ['returns a function that reads later', (state) => () => state.users.get('ada')],
    ['reads store.tables', (_, { users }) => users.get('ada')],
    ['reads getState()', (_, { store }) => store.getState().users.get('ada')],
    ['reduces the state', (state) => reduce(state, () => {}).state.users.get('ada')],
  ])('that %s is not left stale', ([, selector]) => {
    const fixture = userStore();
    const listener = vi.fn();
    fixture.store.watch((state) => selector(state, fixture), listener);
    fixture.users.update('ada', { bio: 'new' });
    expect(listener).toHaveBeenCalledOnce();
  });

  test('cannot hide a read behind a memoizing function', () => {
    const { store, users } = userStore();
    const memo = new WeakMap<object, unknown>();
    const bioIn = (state: State) =>
      memo.get(state.users) ?? memo.set(state.users, state.users.get('ada')!.bio ?? '').get(state.users);
    const listener = vi.fn();
    times(2, () => store.watch(bioIn, listener));
    users.update('ada', { bio: 'new' });
    expect(listener.mock.calls).toEqual(times(2, () => ['new', '']));
  });

  test('that throws is reported, and runs again once the cause may have gone', () => {
    const { store, users, errors } = userStore();
    const listener = vi.fn();
    store.watch((state) => state.users.get('ada')?.score ?? fail(), listener);
    users.remove('ada');
    users.add({ id: 'ada', score: 4 });
    expect([errors, listener.mock.calls]).toEqual([[failure], [[4, 3]]]);
  });

  test('has its results compared shallowly, or by isEqual', () => {
    const { store, users } = userStore();
    const listener = vi.fn();
    store.watch((state) => ({ team: state.users.get('ada')!.team }), listener);
    store.watch((state) => state.users.get('ada')!.score!, listener, { isEqual: (a, b) => b - a < 2 });
    for (const score of [4, 5]) users.update('ada', { score });
    expect(listener.mock.calls).toEqual([[5, 3]]);
  });

  test('can neither write nor read the confirmed state, which it could not follow', () => {
    const { store, users } = userStore();
    refusedBy(store, 'misuse', () => store.watch(() => users.remove('ada'), fail));
    refusedBy(store, 'misuse', () => store.watch(() => store.getConfirmedState(), fail));
  });
});

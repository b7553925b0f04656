// Small stores for the core's tests.
import { expect } from 'vitest';
import { refused } from '../../../../test/testing/errors.js';
import { createStore, ignoreCase, table, type KeyfoldError, type Store, type Tables } from '../index.js';

export interface User {
  id: string;
  email?: string | null;
  team?: string | null;
  score?: number;
  tags?: string[];
  bio?: string;
}

export const users = table<User>()
  .unique('email', { normalize: ignoreCase })
  .index('team', { orderBy: '-score', measures: ['score'] })
  .index('tag', { key: 'tags', each: true, sorted: true })
  .index('score', { sorted: true });

export function someUsers(): User[] {
  return [
    { id: 'ada', email: 'ada@example.org', team: 'red', score: 3, tags: ['a', 'b'] },
    { id: 'bob', email: 'bob@example.org', team: 'red', score: 5, tags: ['b'] },
    { id: 'cy', email: 'cy@example.org', team: 'blue', score: 1 },
  ];
}

/** A store of three users, with all that it commits and reports. */
export function userStore() {
  const errors: unknown[] = [];
  const store = createStore(
    { users },
    { initial: { users: someUsers() }, onError: (error) => errors.push(error) },
  );
  return { store, users: store.tables.users, commits: commitsOf(store), errors };
}

/** A store of one table, `items`, that takes any entity. */
export function itemStore(...initial: Record<string, unknown>[]) {
  const store = createStore({ items: table() }, { initial: { items: initial } });
  return { store, items: store.tables.items, commits: commitsOf(store) };
}

export function commitsOf<T extends Tables>(store: Store<T>) {
  const commits: Parameters<Parameters<Store<T>['subscribe']>[0]>[0][] = [];
  store.subscribe((commit) => commits.push(commit));
  return commits;
}

/** Runs something that must be refused with this code and leave the store as it was. Returns the error. */
export function refusedBy<T extends Tables>(store: Store<T>, code: KeyfoldError['code'], run: () => unknown) {
  const before = store.getState();
  const error = refused(code, run);
  expect(store.getState()).toBe(before);
  return error;
}

/** A list of what `make` gives for 0, 1, 2 and so on. */
export function times<T>(count: number, make: (place: number) => T): T[] {
  return Array.from({ length: count }, (_, place) => make(place));
}

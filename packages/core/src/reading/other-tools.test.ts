// Views in the hands of printers, and of libraries that wrap whatever they are given in proxies.
import { inspect } from 'node:util';
import { observable } from 'mobx';
import { expect, test } from 'vitest';
import { reactive, readonly, ref } from 'vue';
import { refused } from '../../../../test/testing/errors.js';
import { createStore } from '../index.js';
import { someUsers, users } from '../testing/stores.js';

const store = createStore({ users }, { initial: { users: someUsers() } });
const state = store.getState();

test.for<[string, <T>(value: T) => T]>([
  ["Vue's ref", (value) => ref(value).value],
  ["Vue's reactive", (value) => reactive({ value }).value as never],
  ["Vue's readonly", (value) => readonly({ value }).value as never],
  ["MobX's observable", (value) => observable({ value }).value],
])('snapshots, tables, indexes and slices work inside %s', ([, wrap]) => {
  expect(wrap(state).users.get('ada')).toBe(state.users.get('ada'));
  expect(wrap(state.users).by.team.get('red').size).toBe(2);
  expect(wrap(state.users.by).team.has('blue')).toBe(true);
  expect(wrap(state.users.by.email).get('ADA@example.org')!.id).toBe('ada');
  expect([...wrap(state.users.by.score.all())].map(({ id }) => id)).toEqual(['cy', 'ada', 'bob']);
  expect(wrap(store.tables.users).update('cy', { score: 1 }).id).toBe('cy');
});

test('a view prints and stringifies as what it holds', () => {
  expect(inspect(state.users)).toMatch(/table: 'users',\s+size: 3,[^]*ada@example\.org/);
  expect(inspect(state.users.by)).toContain("index: 'team'");
  expect(JSON.parse(JSON.stringify(state))).toEqual({ users: someUsers() });
  expect(JSON.parse(JSON.stringify(state.users.by.team.get('blue')))).toEqual([someUsers()[2]]);
  expect(JSON.parse(JSON.stringify(state.users.by)).team.keys).toEqual(['blue', 'red']);
});

test('a name that is no index is refused with those that are, and can still be asked about', async () => {
  const by: Record<string, unknown> = state.users.by;
  expect(refused('misuse', () => by.teams).message).toBe(
    'users has no index "teams". It has: email, team, tag, score.',
  );
  expect(['teams' in by, 'team' in by, Object.keys(by)]).toEqual([
    false,
    true,
    ['email', 'team', 'tag', 'score'],
  ]);
  expect(await by).toBe(by);
});

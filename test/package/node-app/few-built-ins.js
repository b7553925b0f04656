// Uses the library without the built-ins that React Native's Hermes may lack.
import assert from 'node:assert/strict';

for (const name of ['toSorted', 'toReversed', 'toSpliced', 'with', 'findLast', 'findLastIndex']) {
  delete Array.prototype[name];
  delete Object.getPrototypeOf(Int8Array.prototype)[name];
}
for (const name of ['isWellFormed', 'toWellFormed']) delete String.prototype[name];
for (const name of ['structuredClone', 'FinalizationRegistry']) delete globalThis[name];

const { createStore, table } = await import('keyfold');
const { createHistory } = await import('keyfold/history');
const { MultiKeyMap } = await import('keyfold/map');
const { query } = await import('keyfold/query');
const { parse, stringify } = await import('keyfold/serialize');

const users = Array.from({ length: 2000 }, (_, id) => ({ id, team: id % 2, score: id }));
const tables = { users: table().index('team', { orderBy: '-score' }).index('score', { sorted: true }) };
const store = createStore(tables, { initial: { users } });
const history = createHistory(store);
const heard = [];
const hear = (value) => heard.push(value);
store.watch((state) => state.users.by.score.range({ gte: 1999 }).size, hear);
store.watch((state) => query(state, 'users', { where: { team: 1 }, orderBy: '-score' }).at(0).id, hear);

store.tables.users.update(1, (user) => (user.score = 5000));
history.undo();
assert.deepEqual(heard, [2, 1, 1, 1999]);
assert.deepEqual(parse(stringify(store.getState())).users, users);
assert.equal(
  MultiKeyMap.from([
    [['b', 1], 'x'],
    [['a', 2], 'y'],
  ]).size,
  2,
);
console.log('Works');

// Loads each entry point named on the command line both ways, and uses the two together.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

for (const name of process.argv.slice(2)) {
  const names = Object.keys(await import(name));
  assert.notDeepEqual(names, [], name);
  assert.deepEqual(Object.keys(require(name)).sort(), names.sort(), name);
}

const { createStore, KeyfoldError } = await import('keyfold');
assert.equal(require('keyfold').KeyfoldError, KeyfoldError);
const tables = { users: require('keyfold').table() };
const store = createStore(tables);
const history = require('keyfold/history').createHistory(store);
store.tables.users.add({ id: 1 });
assert.equal(history.canUndo, true);
assert.equal((await import('keyfold/query')).query(store.getState(), 'users').size, 1);
assert.equal((await import('keyfold/vue')).useSelector(store, (state) => state.users.size).value, 1);

// The two builds of Yjs do not mix, so the binding must use whichever the application does.
for (const load of [require, (name) => import(name)]) {
  const [Y, { bindYjs }] = [await load('yjs'), await load('keyfold/yjs')];
  const [here, there, copy] = [new Y.Doc(), new Y.Doc(), createStore(tables)];
  bindYjs(store, here).dispose();
  bindYjs(copy, there);
  Y.applyUpdate(there, Y.encodeStateAsUpdate(here));
  assert.deepEqual(copy.getState().users.ids(), [1]);
}
console.log('One core');

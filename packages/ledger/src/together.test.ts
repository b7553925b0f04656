// Undo, optimistic writes, a cache, saving and sync on one store, through the public API alone.
import fc from 'fast-check';
import { createState, createStore, KeyfoldError, table, toPlain } from 'keyfold';
import { createLoader } from 'keyfold/cache';
import { createHistory } from 'keyfold/history';
import { persist } from 'keyfold/persist';
import { bindYjs } from 'keyfold/yjs';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { emptyDisk, giveEachTestAFreshDisk } from '../../persist/src/testing/tabs.js';

const tables = {
  teams: table(),
  users: table().unique('email').index('team', { references: 'teams', onDelete: 'cascade' }),
};

giveEachTestAFreshDisk();

/** A store with undo and a tiny cache, saved in `database` and bound to `doc` if those are given. */
async function openApp({ database, doc }) {
  const errors = [];
  // A pending write that can no longer be replayed is dropped and reported, which is no fault.
  const onStoreError = (error) => isRefusal(error) || errors.push(error);
  const onError = (error) => errors.push(error);
  const store = createStore(tables, { onError: onStoreError });
  const history = createHistory(store);
  const load = async (ids) => ids.map((id) => ({ id, email: `e${id % 4}`, team: null }));
  const loader = createLoader(store, 'users', { load, maxSize: 1 });
  const saving = database && persist(store, { name: database, onError });
  await saving?.ready;
  const binding = doc && bindYjs(store, doc, { onError });
  return { store, history, loader, saving, binding, doc, errors, pending: [] };
}

function isRefusal(error) {
  return error instanceof KeyfoldError && /duplicate-key|broken-reference|not-found/.test(error.code);
}

const writes = {
  addUser: (tx, id, n) => tx.users.set({ id, email: n % 2 ? `e${n % 4}` : null, team: null }),
  insertUser: (tx, id, n) => tx.users.add({ id, email: null, team: null }, { at: n % (tx.users.size + 1) }),
  email: (tx, id, n) => tx.users.update(id, { email: `e${n % 4}` }),
  edit: (tx, id, n) => tx.users.update(id, { [`field${n % 2}`]: { [`part${n % 3}`]: n } }),
  join: (tx, id, n) => tx.users.update(id, { team: n % 2 }),
  move: (tx, id, n) => tx.users.move(id, n % Math.max(1, tx.users.size)),
  rekey: (tx, id, n) => tx.users.rekey(id, n),
  removeUser: (tx, id) => tx.users.remove(id),
  addTeam: (tx, id) => tx.teams.set({ id: id % 2 }),
  removeTeam: (tx, id) => tx.teams.remove(id % 2),
};

const actions = {
  write: ({ store }, { write, id, n }) => store.transact((tx) => void writes[write](tx, id, n)),
  propose: ({ store, pending }, { write, id, n }) =>
    pending.push(store.optimistic((tx) => void writes[write](tx, id, n))),
  confirm: ({ pending }) => pending.shift()?.confirm(),
  rollback: ({ pending }) => pending.pop()?.rollback(),
  undo: ({ history }) => history.undo(),
  redo: ({ history }) => history.redo(),
  load: ({ loader }, { id }) => loader.get(id),
  flush: ({ saving }) => saving?.flush(),
  discard({ binding, saving }) {
    const holder = binding ?? saving;
    if (holder.conflicts.length > 0) holder.discard(holder.conflicts[0]);
  },
  receive: ({ doc }, { n }, apps) => doc && send(apps[n % apps.length].doc, doc),
};

const steps = fc.array(
  fc.record({
    app: fc.nat(2),
    action: fc.constantFrom(...Object.keys(actions), 'write', 'write', 'write', 'load', 'load'),
    write: fc.constantFrom(...Object.keys(writes)),
    id: fc.nat(5),
    n: fc.nat(5),
  }),
  { maxLength: 60, size: 'max' },
);

function send(from, to) {
  Y.applyUpdate(to, Y.encodeStateAsUpdate(from));
}

async function play(apps, script) {
  for (const step of script) {
    const app = apps[step.app % apps.length];
    try {
      await actions[step.action](app, step, apps);
    } catch (error) {
      if (!isRefusal(error)) throw error;
    }
    createState(tables, toPlain(app.store.getState()));
  }
}

const heldIn = ({ conflicts }) => conflicts.map(({ table, id, entity }) => [table, id, entity]);

/** An app must have what a newcomer has, in the same order, less the entities that it evicted. */
function expectLevel(app, newcomer) {
  const [own, all] = [app, newcomer].map(({ store }) => store.getConfirmedState());
  expect(own.teams.toArray()).toEqual(all.teams.toArray());
  expect(own.users.toArray()).toEqual(all.users.toArray().filter(({ id }) => own.users.has(id)));
  expect(heldIn(app.binding ?? app.saving)).toEqual(heldIn(newcomer.binding ?? newcomer.saving));
  expect(app.errors).toEqual([]);
}

async function checkTabs(count, script) {
  emptyDisk();
  const apps = [];
  while (apps.length < count) apps.push(await openApp({ database: 'app' }));
  await play(apps, script);
  for (const { saving } of [...apps, ...apps]) await saving.flush();
  const newcomer = await openApp({ database: 'app' });
  for (const app of apps) expectLevel(app, newcomer);
}

async function checkDevices(isSaved, script) {
  emptyDisk();
  const apps = [];
  for (const clientID of [1, 2, 3]) {
    const doc = Object.assign(new Y.Doc(), { clientID });
    apps.push(await openApp({ doc, database: isSaved ? `device ${clientID}` : undefined }));
  }
  await play(apps, script);
  const doc = new Y.Doc();
  for (const app of apps) send(app.doc, doc);
  for (const app of apps) send(doc, app.doc);
  const newcomer = await openApp({ doc });
  for (const app of apps) {
    await app.saving?.flush();
    expectLevel(app, newcomer);
  }
}

test.each([
  ['one tab saves what it has', (script) => checkTabs(1, script)],
  ['three tabs end up alike', (script) => checkTabs(3, script)],
  ['three devices end up alike', (script) => checkDevices(false, script)],
  ['three devices that also save their rows end up alike', (script) => checkDevices(true, script)],
])('with undo, optimistic writes and evictions, %s', async (_, check) => {
  await fc.assert(fc.asyncProperty(steps, check), { seed: 11, numRuns: 60 });
});

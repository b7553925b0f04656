import { createStore, table, toPlain } from 'keyfold';
import { createHistory } from 'keyfold/history';
import * as Y from 'yjs';
import { ledgerOf, refetched } from '../../../ledger/src/index.js';
import { bindYjs } from '../index.js';

export const notes = { notes: table() };

export const company = {
  teams: table().unique('name'),
  users: table().unique('email').index('team', { references: 'teams', onDelete: 'cascade' }),
};

let lastClientId = 0;

/** A store bound to a document. Later replicas have higher client ids, and so win ties, unless one is given. */
export function replica(tables = notes, { initial, ...options } = {}) {
  const errors = [];
  const store = createStore(tables, { initial, onError: (error) => errors.push(error) });
  return { ...bind(store, options), errors };
}

/** Binds a store to a new document, which has first loaded that of `from`. */
export function bind(store, { clientId = ++lastClientId, from } = {}) {
  const doc = new Y.Doc();
  doc.clientID = clientId;
  if (from) Y.applyUpdate(doc, Y.encodeStateAsUpdate(from.doc));
  const binding = bindYjs(store, doc);
  return {
    store,
    doc,
    binding,
    ...store.tables,
    plain: () => toPlain(store.getConfirmedState()),
    held: () => binding.conflicts.map(({ id, error }) => [id, error.code]),
  };
}

/** Two replicas that start in step. */
export function pair(tables, initial) {
  const a = replica(tables, { initial });
  return [a, replica(tables, { from: a })];
}

export function send(from, to) {
  Y.applyUpdate(to.doc, Y.encodeStateAsUpdate(from.doc, Y.encodeStateVector(to.doc)), 'network');
}

export function sync(...replicas) {
  for (const from of replicas) for (const to of replicas) if (from !== to) send(from, to);
}

/** Delivers every update at once, inside the call that made it. */
export function wire(a, b) {
  a.doc.on('update', (update, origin) => origin !== 'network' && Y.applyUpdate(b.doc, update, 'network'));
  b.doc.on('update', (update, origin) => origin !== 'network' && Y.applyUpdate(a.doc, update, 'network'));
}

export function updatesOf({ doc }) {
  const updates = [];
  doc.on('update', (update, origin) => origin !== 'network' && updates.push(update));
  return updates;
}

export function commitsOf({ store }) {
  const commits = [];
  store.subscribe((commit) => commits.push(commit));
  return commits;
}

/** Client ids for two replicas, both ways round, since Yjs settles a tie by them. */
export const bothWays = [
  [1, 2],
  [2, 1],
];

/** What a loader does with an answer that it asked for at the time `at`. */
export function fetchInto({ store }, table, value, at) {
  const ledger = ledgerOf(store);
  const current = ledger.entityOf(table, value.id);
  const entity = refetched(ledger.traits.of(current).copy?.value, value, current);
  ledger.transact({ kind: 'fetch' }, (tx, puts) => {
    tx[table].set(entity);
    puts.push({ table, id: value.id, copy: { at, value } });
  });
}

export function undoRemoval({ store }, table, id) {
  const history = createHistory(store);
  store.tables[table].remove(id);
  history.undo();
  history.dispose();
}

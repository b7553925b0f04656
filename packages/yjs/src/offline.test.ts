import 'fake-indexeddb/auto';
import { createStore } from 'keyfold';
import { persist } from 'keyfold/persist';
import { expect, test } from 'vitest';
import { IndexeddbPersistence, storeState } from 'y-indexeddb';
import * as Y from 'yjs';
import { bindYjs } from './index.js';
import { company, notes, replica, sync, updatesOf, wire } from './testing/replicas.js';

/** One run of an application, from opening its saved document to closing it. */
async function open(name, tables, initial) {
  const doc = new Y.Doc();
  const disk = new IndexeddbPersistence(name, doc);
  await disk.whenSynced;
  const sent = updatesOf({ doc });
  const store = createStore(tables, { initial });
  const binding = bindYjs(store, doc);
  async function close() {
    await storeState(disk);
    await disk.destroy();
    doc.destroy();
  }
  return { doc, binding, sent, close, ...store.tables };
}

test('edits made offline survive a restart, and merge with what others did meanwhile', async () => {
  const other = replica(notes, { initial: { notes: [{ id: 1, x: 0, y: 0 }, { id: 2 }] } });
  const first = await open('edits', notes);
  sync(first, other);
  first.notes.update(1, { x: 1 });
  first.notes.add({ id: 3, when: new Date(0) }, { at: 0 });
  await first.close();

  other.notes.update(1, { y: 2 });
  other.notes.remove(2);
  const second = await open('edits', notes);
  expect([second.notes.ids(), second.sent]).toEqual([[3, 1, 2], []]);
  sync(second, other);
  expect(other.notes.toArray()).toEqual([
    { id: 3, when: new Date(0) },
    { id: 1, x: 1, y: 2 },
  ]);
  expect(second.notes.toArray()).toEqual(other.notes.toArray());
  await second.close();
});

test('starting again with the same initial data undoes no edit and no removal', async () => {
  const initial = { notes: [{ id: 1, x: 0 }, { id: 2 }] };
  const first = await open('initial', notes, initial);
  first.notes.update(1, { x: 1 });
  first.notes.remove(2);
  await first.close();

  const second = await open('initial', notes, initial);
  expect([second.notes.toArray(), second.sent]).toEqual([[{ id: 1, x: 1 }], []]);
  await second.close();
});

test('a held entity is still held after a restart', async () => {
  const first = await open('held', company, { users: [{ id: 'u2', email: 'ada' }] });
  sync(first, replica(company, { initial: { users: [{ id: 'u1', email: 'ada' }] } }));
  await first.close();

  const second = await open('held', company);
  expect(second.binding.conflicts.map(({ id }) => id)).toEqual(['u2']);
  second.users.remove('u1');
  expect(second.users.ids()).toEqual(['u2']);
  await second.close();
});

async function saveRows(name, rows) {
  const saving = persist(createStore(notes, { initial: { notes: rows } }), { name });
  await saving.ready;
  await saving.dispose();
}

test('rows that keyfold/persist loads after binding enter the document, and yield to newer work', async () => {
  await saveRows('rows', [{ id: 1, text: 'stale' }, { id: 2 }]);
  const [other, a] = [replica(), replica()];
  other.notes.add({ id: 1, text: 'new' });
  const saving = persist(a.store, { name: 'rows' });
  await saving.ready;
  sync(a, other);
  expect([other.notes.toArray(), a.errors]).toEqual([[{ id: 1, text: 'new' }, { id: 2 }], []]);
  await saving.dispose();
});

test('rows that are older than the document undo nothing in it, and syncing goes on', async () => {
  await saveRows('stale', [{ id: 1, text: 'stale' }, { id: 3 }]);
  const a = replica();
  a.notes.addMany([{ id: 1, text: 'new' }, { id: 2 }, { id: 3 }]);
  a.notes.remove(3);
  const sent = updatesOf(a);
  const saving = persist(a.store, { name: 'stale' });
  await saving.ready;
  expect([a.notes.toArray(), sent, a.errors]).toEqual([[{ id: 1, text: 'new' }, { id: 2 }], [], []]);
  a.notes.update(2, { text: 'sent' });
  expect(replica(notes, { from: a }).notes.get(2).text).toBe('sent');
  await saving.dispose();
});

test("once y-indexeddb's database has closed, what it throws is reported and syncing goes on", async () => {
  const [a, b] = [replica(), replica()];
  const disk = await new IndexeddbPersistence('closed', a.doc).whenSynced;
  wire(a, b);
  await storeState(disk);
  disk.db.close();
  a.notes.add({ id: 1 });
  b.notes.add({ id: 2 });
  expect([a.notes.ids(), b.notes.ids()]).toEqual(Array(2).fill([1, 2]));
  expect(a.errors.map(({ name }) => name)).toEqual(Array(2).fill('InvalidStateError'));
});

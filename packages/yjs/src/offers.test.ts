import 'fake-indexeddb/auto';
import { createStore } from 'keyfold';
import { persist } from 'keyfold/persist';
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import { bind, bothWays, notes, replica, send, sync, updatesOf } from './testing/replicas.js';

const initial = { notes: [{ id: 'inbox', text: 'Welcome', tip: 'Hello' }, { id: 'sample' }, { id: 'help' }] };

/** A store that was used before there was any sync. */
function usedStore(edit) {
  const store = createStore(notes, { initial });
  edit(store.tables.notes);
  return store;
}

/** What `keyfold/persist` does when it has read its rows. */
const reload = (store, rows) => store.transact((tx) => tx.notes.setAll(rows), { origin: 'persist' });

describe.each(bothWays)('between clients %i and %i', (first, second) => {
  const had = [{ id: 'help' }, { id: 'own' }, { id: 'inbox', text: 'Two years of notes' }];

  describe.each([
    [
      'written',
      (options) =>
        bind(
          usedStore((notes) => notes.setAll(had)),
          options,
        ),
    ],
    [
      'reloaded after binding',
      (options) => {
        const device = replica(notes, { initial, ...options });
        reload(device.store, had);
        return device;
      },
    ],
  ])('what a user had, %s,', (_, start) => {
    test.each(['before', 'after'])('beats an initial that arrives %s binding', (when) => {
      const phone = replica(notes, { clientId: second, initial });
      const laptop = start({ clientId: first, from: when === 'before' ? phone : undefined });
      sync(laptop, phone);
      const tablet = replica(notes, { clientId: 3, initial });
      sync(laptop, phone, tablet);
      for (const { notes } of [laptop, phone, tablet]) expect(notes.toArray()).toEqual(had);
    });

    test.each(['before', 'after'])('yields to writes that arrive %s binding', (when) => {
      const phone = replica(notes, { clientId: second, initial });
      phone.notes.update('inbox', { text: 'Newer' });
      phone.notes.update('sample', { text: 'In use' });
      phone.notes.remove('help');
      phone.notes.add({ id: 'own', by: 'phone' });
      const laptop = start({ clientId: first, from: when === 'before' ? phone : undefined });
      sync(laptop, phone);
      expect(laptop.plain()).toEqual(phone.plain());
      expect(['inbox', 'sample', 'help', 'own'].map((id) => laptop.notes.get(id))).toEqual([
        { id: 'inbox', text: 'Newer' },
        { id: 'sample', text: 'In use' },
        undefined,
        { id: 'own', by: 'phone' },
      ]);
    });
  });

  test("two users' edits to one initial entity both survive", () => {
    const a = bind(
      usedStore((notes) => notes.update('inbox', { text: 'Mine' })),
      { clientId: first },
    );
    const b = bind(
      usedStore((notes) => notes.update('inbox', { tip: 'Yours' })),
      { clientId: second },
    );
    sync(a, b);
    expect([a, b].map(({ notes }) => notes.get('inbox'))).toEqual(
      Array(2).fill({ id: 'inbox', text: 'Mine', tip: 'Yours' }),
    );
  });

  test('old rows do not bring back a field that was since deleted', () => {
    const phone = replica(notes, { clientId: second, initial });
    phone.notes.update('inbox', { note: 'for now' });
    const rows = phone.notes.toArray();
    phone.notes.update('inbox', (note) => delete note.note);
    const laptop = bind(
      usedStore((notes) => notes.setAll(rows)),
      { clientId: first },
    );
    sync(laptop, phone);
    expect(laptop.plain()).toEqual(initial);
  });
});

test('rows that repeat the document write nothing', () => {
  const a = replica(notes, { initial });
  a.notes.update('inbox', { text: 'Edited' });
  a.notes.remove('sample');
  a.notes.add({ id: 'own' }, { at: 0 });
  a.notes.move('help', 0);
  const b = bind(
    usedStore((notes) => notes.setAll(a.notes.toArray())),
    { from: a },
  );
  expect(Y.encodeStateVector(b.doc)).toEqual(Y.encodeStateVector(a.doc));
});

test('a tab stops putting back its version of a row that another tab keeps putting back', () => {
  const a = replica();
  a.notes.add({ id: 1, text: 'mine' });
  const sent = updatesOf(a);
  const shown = [1, 2].map(() => (reload(a.store, [{ id: 1, text: 'theirs' }]), a.notes.get(1).text));
  expect([shown, sent]).toEqual([['mine', 'theirs'], []]);
});

describe('binding before the document loads', () => {
  const many = Array.from({ length: 500 }, (_, id) => ({ id, text: 'Some text' }));

  test('does not grow it with the same initial data', () => {
    const first = replica(notes, { initial: { notes: many } });
    first.notes.update(1, { text: 'Edited' });
    first.notes.remove(2);
    const next = replica(notes, { initial: { notes: many } });
    send(first, next);
    expect(next.plain()).toEqual(first.plain());
    expect(Y.encodeStateAsUpdate(next.doc).length).toBe(Y.encodeStateAsUpdate(first.doc).length);
  });

  test.each([
    ['edits', (notes, turn) => notes.update(turn * 100, { text: 'Edited' })],
    ['adds', (notes, turn) => notes.add({ id: `new ${turn}` }, { at: turn * 100 })],
    ['removes', (notes, turn) => notes.remove(turn * 100)],
  ])('grows it little and keeps its order with saved rows, when each visit %s one', async (name, edit) => {
    let saved = { doc: new Y.Doc() };
    const sizes = [];
    for (let turn = 0; turn < 5; turn++) {
      const store = createStore(notes);
      const saving = persist(store, { name: `visit that ${name}` });
      await saving.ready;
      if (turn === 0) store.tables.notes.addMany(many);
      await saving.flush();
      const order = store.tables.notes.ids();
      const device = bind(store);
      send(saved, device);
      expect(device.notes.ids()).toEqual(order);
      edit(device.notes, turn);
      await saving.dispose();
      saved = device;
      sizes.push(Y.encodeStateAsUpdate(device.doc).length);
    }
    expect(sizes.at(-1)).toBeLessThan(sizes[0] * 1.2);
  });
});

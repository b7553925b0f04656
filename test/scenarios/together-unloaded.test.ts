import { createStore, table } from 'keyfold';
import { createLoader } from 'keyfold/cache';
import { createHistory } from 'keyfold/history';
import { persist } from 'keyfold/persist';
import { bindYjs } from 'keyfold/yjs';
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import { freshName } from '../testing/replicas';

const tables = { notes: table() };
const note = { id: 1, text: 'Secret', pinned: false };
const send = (from, to) => Y.applyUpdate(to.doc, Y.encodeStateAsUpdate(from.doc));

function bind(store = createStore(tables), doc = new Y.Doc()) {
  return { store, doc, binding: bindYjs(store, doc), ...store.tables };
}

/** A device that has the document, and a visit that has its rows and is bound to a document yet to load. */
async function start(write = ({ notes }) => notes.add(note)) {
  const [name, other, store] = [freshName(), bind(), createStore(tables)];
  const saving = persist(other.store, { name });
  await saving.ready;
  await write(other);
  await saving.dispose();
  const loading = persist(store, { name });
  await loading.ready;
  await loading.dispose();
  return { other, mine: bind(store) };
}

describe.each([
  ['while its binding lives', (mine, other) => (send(other, mine), mine)],
  [
    'under the next binding',
    (mine, other) => (mine.binding.dispose(), send(other, mine), bind(mine.store, mine.doc)),
  ],
  [
    'on the next visit',
    (mine, other) => {
      const next = { doc: new Y.Doc() };
      for (const from of [mine, other]) send(from, next);
      return bind(undefined, next.doc);
    },
  ],
  ['on the device that it is sent to', (mine, other) => (send(mine, other), other)],
])('a removal made before the document loads, %s,', (_, meet) => {
  function notesAfter(mine, other) {
    const met = meet(mine, other);
    const shown = met.notes.toArray();
    send(met, other);
    expect(other.notes.toArray()).toEqual(shown);
    return shown;
  }

  test.each([
    ['is as it was added', ({ notes }) => notes.add(note)],
    ['had been edited', ({ notes }) => (notes.add(note), notes.update(1, { pinned: true }))],
    [
      'had been fetched',
      ({ store, notes }) => {
        notes.add(note);
        return createLoader(store, 'notes', { load: async () => [{ ...note, votes: 1 }] }).refresh(1);
      },
    ],
  ])('holds for an entity that %s', async (_, write) => {
    const { mine, other } = await start(write);
    mine.notes.remove(1);
    expect(notesAfter(mine, other)).toEqual([]);
  });

  test.each([
    ['with other values', 'Draft'],
    ['with the same values', note.text],
  ])('spares what another user added apart %s, and has edited', async (_, text) => {
    const [{ mine }, third] = [await start(), bind()];
    third.notes.add({ ...note, text });
    third.notes.update(1, { text: 'Thesis' });
    mine.notes.remove(1);
    expect(notesAfter(mine, third)).toEqual([{ ...note, text: 'Thesis' }]);
  });

  test('spares what another user added apart, and has fetched', async () => {
    const [{ mine }, third, theirs] = [await start(), bind(), { ...note, text: 'Apart' }];
    third.notes.add(theirs);
    await createLoader(third.store, 'notes', { load: async () => [theirs] }).refresh(1);
    mine.notes.remove(1);
    expect(notesAfter(mine, third)).toEqual([theirs]);
  });

  test('spares an equal entity that was added after a removal', async () => {
    const { mine, other } = await start();
    other.notes.remove(1);
    other.notes.add(note);
    mine.notes.remove(1);
    expect(notesAfter(mine, other)).toEqual([note]);
  });

  test('spares another entity that has taken the id', async () => {
    const { mine, other } = await start();
    other.notes.remove(1);
    other.notes.add({ ...note, text: 'Draft' });
    other.notes.update(1, { text: 'Another' });
    mine.notes.remove(1);
    expect(notesAfter(mine, other)).toEqual([{ ...note, text: 'Another' }]);
  });

  test('can be undone', async () => {
    const { mine, other } = await start();
    const history = createHistory(mine.store);
    mine.notes.remove(1);
    history.undo();
    expect(notesAfter(mine, other)).toEqual([note]);
  });
});

test('a removal made before the document loads spares what another device added apart under that id', async () => {
  const [{ mine }, third] = [await start(), bind()];
  third.notes.add({ ...note, text: 'Apart' });
  mine.notes.remove(1);
  send(mine, third);
  third.notes.update(1, { text: 'Edited' });
  send(third, mine);
  expect([mine, third].map(({ notes }) => notes.get(1)?.text)).toEqual(['Edited', 'Edited']);
});

test('the document does not keep the text of a row that was removed before it loaded', async () => {
  const { mine } = await start();
  mine.notes.remove(1);
  expect(new TextDecoder().decode(Y.encodeStateAsUpdate(mine.doc))).not.toContain('Secret');
});

test('what a removed row leaves in the document does not grow with its fields', () => {
  const [narrow, wide] = [1, 200].map((length) => {
    const store = createStore(tables);
    store.tables.notes.add({ id: 1, ...Array.from({ length }, () => 'value') });
    const { notes, doc } = bind(store);
    notes.remove(1);
    return Y.encodeStateAsUpdate(doc).length;
  });
  expect(wide).toBeLessThan(narrow + 50);
});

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
    ['had been removed once before', ({ notes }) => (notes.add(note), notes.remove(1), notes.add(note))],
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

  test('beats the edits that the row lacks', async () => {
    const { mine, other } = await start();
    other.notes.set({ id: 1, text: 'Edited', tags: [] });
    mine.notes.update(1, { pinned: true });
    mine.notes.remove(1);
    expect(notesAfter(mine, other)).toEqual([]);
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

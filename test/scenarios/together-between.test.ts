import { createStore, table } from 'keyfold';
import { persist } from 'keyfold/persist';
import { bindYjs } from 'keyfold/yjs';
import { describe, expect, onTestFinished, test } from 'vitest';
import * as Y from 'yjs';
import { freshName, replicas } from '../testing/replicas';

const tables = { notes: table(), results: table() };
const nextTask = () => new Promise((resolve) => setTimeout(resolve));
const send = (from, to) => Y.applyUpdate(to, Y.encodeStateAsUpdate(from));

describe.each(['tabs', 'devices'])('between dispose and the next start, on %s', (kind) => {
  /** The notes that another replica has in the end, by id. */
  async function after(write) {
    const { name, open, sync, errors } = replicas(kind);
    const [mine, other] = [await open(tables), await open(tables)];
    mine.notes.addMany([{ id: 1, old: true }, { id: 2 }]);
    mine.results.add({ id: 1 });
    await sync();
    await mine.keeper.dispose();
    await write(mine, other);
    await sync();
    const again = kind === 'tabs' ? persist(mine.store, { name }) : bindYjs(mine.store, mine.doc);
    await again.dispose();
    await sync();
    expect(errors).toEqual([]);
    return [...other.notes.toArray()].sort((a, b) => a.id - b.id);
  }
  const idsAfter = async (write) => (await after(write)).map(({ id }) => id);

  test('notes that a user deletes one by one stay deleted, even the last', async () => {
    const ids = await idsAfter(async ({ notes }) => {
      notes.remove(1);
      await nextTask();
      notes.remove(2);
    });
    expect(ids).toEqual([]);
  });

  test('a sign-out deletes nothing, even if its loop awaits each removal', async () => {
    const ids = await idsAfter(async ({ notes }) => {
      for (const id of notes.ids()) await notes.remove(id);
    });
    expect(ids).toEqual([1, 2]);
  });

  test('a removal that follows a sign-out is part of it', async () => {
    expect(await idsAfter(({ notes, results }) => (results.clear(), notes.remove(1)))).toEqual([1, 2]);
  });

  test('giving every note a new id is no sign-out', async () => {
    const ids = await idsAfter(({ store }) =>
      store.transact((tx) => [1, 2].map((id) => tx.notes.rekey(id, id + 10))),
    );
    expect(ids).toEqual([11, 12]);
  });

  test.each([
    ['another table is cleared', ({ results }) => results.clear(), [2, 9]],
    ['its own table is cleared', ({ notes }) => notes.clear(), [1, 2]],
    ['a sign-out removes it', ({ notes, results }) => (results.clear(), notes.remove(9)), [1, 2]],
  ])('a rekeyed note is there once if %s', async (_, signOut, expected) => {
    const ids = await idsAfter((mine) => {
      mine.notes.rekey(1, 8);
      mine.notes.rekey(8, 9);
      signOut(mine);
    });
    expect(ids).toEqual(expected);
  });

  test.each([
    ['removal', ({ notes }) => notes.remove(1)],
    ['edit', ({ notes }) => notes.update(1, { edited: true })],
  ])("a note added under a removed id is not reached by another's %s of the old one", async (_, write) => {
    const [note] = await after((mine, other) => {
      write(other);
      mine.notes.remove(1);
      mine.notes.add({ id: 1, fresh: true });
    });
    expect(note).toEqual({ id: 1, fresh: true });
  });
});

describe('a store with saved rows', () => {
  async function visit(name, initial) {
    const store = createStore(tables, { initial });
    const saving = persist(store, { name });
    onTestFinished(() => saving.dispose());
    await saving.ready;
    return { store, saving, doc: new Y.Doc(), ...store.tables };
  }

  test('keeps its removals and new ids when the document loads later, and spares what has changed', async () => {
    const name = freshName();
    const first = await visit(name);
    bindYjs(first.store, first.doc);
    first.notes.addMany([1, 2, 3].map((id) => ({ id })));
    await first.saving.dispose();
    first.notes.update(3, { text: 'Not in the rows' });

    const second = await visit(name);
    bindYjs(second.store, second.doc);
    second.notes.removeMany([1, 3]);
    second.notes.rekey(2, 9);
    send(first.doc, second.doc);
    send(second.doc, first.doc);
    for (const { notes } of [first, second]) expect([...notes.ids()].sort()).toEqual([3, 9]);
  });

  const initial = { notes: [{ id: 'inbox' }, { id: 'sample' }] };

  test.each([
    [
      "does not take a logout for the next user's removal of initial",
      ({ store }) => store.reset(),
      ['inbox', 'sample'],
    ],
    [
      'shares a removal from the initial that a logout put back',
      ({ store, notes }) => (store.reset(initial), notes.remove('sample')),
      ['inbox'],
    ],
  ])('%s', async (_, write, expected) => {
    const name = freshName();
    const first = await visit(name, initial);
    write(first);
    await first.saving.dispose();

    const [second, phone] = [await visit(name, initial), await visit(freshName(), initial)];
    for (const { store, doc } of [second, phone]) bindYjs(store, doc);
    send(second.doc, phone.doc);
    expect(phone.notes.ids()).toEqual(expected);
  });
});

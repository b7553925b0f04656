import { createStore } from 'keyfold';
import { createHistory } from 'keyfold/history';
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import { bindYjs } from './index.js';
import { bind, company, notes, pair, replica, send, sync, updatesOf } from './testing/replicas.js';

const link = new URL('https://example.org');
const three = [1, 2, 3].map((id) => ({ id, x: 0, y: 0 }));

describe('work that cannot be shared', () => {
  test('outlives remote edits and a new binding, and is sent without undoing them', () => {
    const [a, b] = pair(notes, { notes: three });
    a.notes.update(1, { link });
    a.notes.update(1, { x: 1 });
    a.notes.add({ id: 4, link });
    b.notes.update(1, { y: 1 });
    sync(a, b);
    a.binding.dispose();
    bindYjs(a.store, a.doc);
    expect([a.notes.get(1), a.notes.get(4)]).toEqual([
      { id: 1, x: 1, y: 1, link },
      { id: 4, link },
    ]);

    b.notes.update(1, { y: 2 });
    for (const id of [1, 4]) a.notes.update(id, { link: null });
    sync(a, b);
    expect([b.notes.get(1), b.notes.get(4)]).toEqual([
      { id: 1, x: 1, y: 2, link: null },
      { id: 4, link: null },
    ]);
  });

  test('goes with an entity that another device removes', () => {
    const [a, b] = pair(notes, { notes: three });
    a.notes.update(1, { link });
    b.notes.remove(1);
    b.notes.add({ id: 1 });
    sync(a, b);
    expect(a.notes.get(1)).toEqual({ id: 1 });
  });
});

describe.each([
  ['seeded', () => pair(notes, { notes: three })],
  [
    'added',
    () => {
      const [a, b] = pair();
      a.notes.addMany(three);
      sync(a, b);
      return [a, b];
    },
  ],
])('with %s entities, between two bindings', (_, start) => {
  describe.each([
    ['the same document', (a) => (bindYjs(a.store, a.doc), a)],
    ['a document that has loaded', (a) => bind(a.store, { from: a })],
    [
      'a document that loads later',
      (a) => {
        const next = bind(a.store, { clientId: 0 });
        send(a, next);
        return next;
      },
    ],
  ])('to %s', (_, bindAgain) => {
    function whileApart(edit) {
      const [a, b] = start();
      a.notes.update(1, { x: -1 });
      a.binding.dispose();
      edit(a, b);
      sync(a, b);
      const next = bindAgain(a);
      sync(next, b);
      expect([next.plain(), a.errors, b.errors]).toEqual([b.plain(), [], []]);
      return b.notes.toArray();
    }

    test("edits, adds, moves and removals are sent, and merge with others'", () => {
      const result = whileApart((a, b) => {
        a.notes.update(1, { x: 1 });
        a.notes.remove(2);
        a.notes.move(3, 0);
        a.notes.add({ id: 4 }, { at: 1 });
        b.notes.update(1, { y: 1 });
      });
      expect(result).toEqual([three[2], { id: 4 }, { id: 1, x: 1, y: 1 }]);
    });

    test("they do not reach an entity that has taken another's id", () => {
      const result = whileApart((a, b) => {
        a.notes.update(1, { x: 1 });
        a.notes.remove(2);
        b.notes.removeMany([1, 2]);
        b.notes.addMany([{ id: 1 }, { id: 2 }]);
      });
      expect(result).toEqual([three[2], { id: 1 }, { id: 2 }]);
    });

    test('a removal that was undone is not sent', () => {
      const result = whileApart((a, b) => {
        const history = createHistory(a.store);
        a.notes.remove(2);
        history.undo();
        b.notes.update(2, { y: 1 });
      });
      expect(result[1]).toEqual({ id: 2, x: 0, y: 1 });
    });

    test.each([
      ['clear', ({ notes }) => notes.clear()],
      ['removing each entity', ({ notes }) => notes.ids().forEach((id) => notes.remove(id))],
      ['setAll', ({ notes }) => notes.setAll([])],
      ['clear and new defaults', ({ notes }) => (notes.clear(), notes.add({ id: 1, x: 'default' }))],
      ['reset', ({ store }) => (store.tables.notes.remove(2), store.reset())],
    ])('signing out with %s removes nothing from the document', (_, signOut) => {
      const result = whileApart(signOut);
      expect(result.map(({ id }) => id).sort()).toEqual([1, 2, 3]);
      expect(result.find(({ id }) => id === 1).x).toBe(-1);
    });
  });
});

test("signing out and in leaves the next user's document as it is", () => {
  const [a] = pair(notes, { notes: three });
  a.notes.add({ id: 'private' });
  a.binding.dispose();
  a.notes.clear();
  const other = replica(notes, { initial: { notes: three } });
  sync(bind(a.store), other);
  expect([a.notes.toArray(), other.notes.toArray()]).toEqual([three, three]);
});

test('putting a table back to its initial entities is a sign-out', () => {
  const [a] = pair(notes, { notes: three });
  a.notes.add({ id: 'private' });
  a.notes.update(1, { x: 1 });
  const before = a.plain();
  a.binding.dispose();
  a.notes.setAll(three);
  bindYjs(a.store, a.doc);
  expect(a.plain()).toEqual(before);
});

test.each([
  ['remove', ({ notes }) => notes.remove(1), []],
  ['clear', ({ notes }) => notes.clear(), [1]],
])("of a table's only entity, %s is told from the other", (_, edit, ids) => {
  const [a] = pair(notes, { notes: [{ id: 1 }] });
  a.binding.dispose();
  edit(a);
  bindYjs(a.store, a.doc);
  expect(a.notes.ids()).toEqual(ids);
});

test('a cascade that empties a table is sent', () => {
  const users = ['u1', 'u2'].map((id) => ({ id, team: 't1' }));
  const [a] = pair(company, { teams: [{ id: 't1' }, { id: 't2' }], users });
  a.binding.dispose();
  a.teams.remove('t1');
  expect(bind(a.store, { from: a }).plain()).toEqual({ teams: [{ id: 't2' }], users: [] });
});

test('a reset ends the binding, and nothing is sent then or at the next', () => {
  const [a, b] = pair(notes, { notes: three });
  a.notes.update(1, { link });
  const sent = updatesOf(a);
  a.store.reset();
  b.notes.add({ id: 4 });
  send(b, a);
  expect(a.notes.size).toBe(0);
  bindYjs(a.store, a.doc);
  expect([a.plain(), sent]).toEqual([b.plain(), []]);
});

test('a listener of the document that throws is reported, and stops neither the others nor later updates', () => {
  const doc = new Y.Doc();
  const broken = new Error('The database connection is closing.');
  doc.on('update', () => {
    throw broken;
  });
  const [errors, store, b] = [[], createStore(notes), replica()];
  bindYjs(store, doc, { onError: (error) => errors.push(error) });
  doc.on('update', (update) => Y.applyUpdate(b.doc, update));
  store.tables.notes.add({ id: 1 });
  b.notes.add({ id: 2 });
  send(b, { doc });
  store.tables.notes.add({ id: 3 });
  expect([store.tables.notes.ids(), b.notes.ids(), errors]).toEqual([
    [1, 2, 3],
    [1, 2, 3],
    Array(3).fill(broken),
  ]);
});

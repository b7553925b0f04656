import { createStore } from 'keyfold';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { bindYjs } from './index.js';
import { everyKindOfValue, fixtureTables, writeFixture } from './testing/fixture-story.js';
import { notes, pair, replica, send, updatesOf } from './testing/replicas.js';

const readFixture = (name) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url));
const recordsOf = (doc) =>
  Object.fromEntries([...doc.share.keys()].map((name) => [name, doc.getMap(name).toJSON()]));

function savedDocument() {
  const doc = new Y.Doc();
  Y.applyUpdate(doc, readFixture('version-1.yjs'));
  return doc;
}

test('a version 1 document opens with its entities, their order and its conflicts', () => {
  const { plain, held, errors } = replica(fixtureTables, { clientId: 3, from: { doc: savedDocument() } });
  expect(plain()).toEqual({
    teams: [
      { id: 7n },
      { id: 't1', name: 'Kernel' },
      { id: 'between' },
      { id: 7 },
      { id: new Date(0) },
      { id: ['a', true], ...everyKindOfValue },
    ],
    users: [
      { id: 'u1', email: 'ada', team: 't1', desk: { room: 'B', number: 2 } },
      { id: 'u2', from: 2, left: true, right: true },
    ],
  });
  expect(held()).toEqual([
    ['u3', 'duplicate-key'],
    ['u4', 'broken-reference'],
  ]);
  expect(errors).toEqual([]);
});

test('what is written today is what version 1 wrote', () => {
  const records = JSON.parse(readFixture('version-1.json').toString());
  expect(recordsOf(savedDocument())).toEqual(records);
  expect(recordsOf(writeFixture())).toEqual(records);
});

const refusal = expect.objectContaining({ code: 'storage', message: expect.stringContaining('version 2') });

test('a newer document is refused, and neither side changes', () => {
  const doc = new Y.Doc();
  doc.getMap('keyfold').set('version:2', true);
  const sent = updatesOf({ doc });
  const store = createStore(notes, { initial: { notes: [{ id: 1 }] } });
  expect(() => bindYjs(store, doc)).toThrow(refusal);
  store.tables.notes.add({ id: 2 });
  expect([store.tables.notes.ids(), sent]).toEqual([[1, 2], []]);
});

test('a newer layout that arrives later stops the sync before any of it reaches the store', () => {
  const [a, newer] = pair(notes, { notes: [{ id: 1 }] });
  newer.binding.dispose();
  newer.doc.transact(() => {
    newer.doc.getMap('keyfold:notes').clear();
    newer.doc.getMap('keyfold').set('version:2', true);
  });
  const sent = updatesOf(a);
  send(newer, a);
  a.notes.add({ id: 2 });
  expect([a.notes.ids(), sent, a.errors]).toEqual([[1, 2], [], [refusal]]);
});

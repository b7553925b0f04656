import { createStore } from 'keyfold';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import { ledgerOf } from '../../ledger/src/index.js';
import { bindYjs } from './index.js';
import { everyKindOfValue, fixtureTables, writeFixture } from './testing/fixture-story.js';
import { notes, pair, replica, send, updatesOf } from './testing/replicas.js';

const readFixture = (name) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url));
const recordsOf = (doc) =>
  Object.fromEntries([...doc.share.keys()].map((name) => [name, doc.getMap(name).toJSON()]));

function savedDocument(version = 1) {
  const doc = new Y.Doc();
  Y.applyUpdate(doc, readFixture(`version-${version}.yjs`));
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

test('a version 2 document opens with its entities, their order, its conflicts and the age of its copy', () => {
  const { store, plain, held, errors } = replica(fixtureTables, {
    clientId: 9,
    from: { doc: savedDocument(2) },
  });
  expect(plain()).toEqual({
    teams: [
      { id: 't1', name: 'Kernel', size: 1 },
      { id: 7n },
      { id: 't4', name: 'Kept' },
      { id: 'between' },
      { id: 7 },
      { id: new Date(0) },
      { id: ['a', true], ...everyKindOfValue },
      { id: 't3', name: 'Fetched', size: 2, pinned: true },
    ],
    users: [
      { id: 'u1', email: 'ada', team: 't1', desk: { room: 'B', number: 2 } },
      { id: 'u2', from: 2, left: true, right: true, both: true, desk: { room: 'A', number: 1 } },
      { id: 'u5', desk: { room: 'A', number: 0 } },
    ],
  });
  expect([held().map(([id]) => id), errors]).toEqual([['u3', 'u4'], []]);
  expect(ledgerOf(store).entries('teams').at(-1).copy.at).toBe(2000);
});

test.each([1, 2])('the two forms of the version %i fixture agree', (version) => {
  expect(recordsOf(savedDocument(version))).toEqual(
    JSON.parse(readFixture(`version-${version}.json`).toString()),
  );
});

test('what is written today is what version 2 wrote', () => {
  expect(recordsOf(writeFixture())).toEqual(recordsOf(savedDocument(2)));
});

describe('a version 1 document', () => {
  const open = () => replica(fixtureTables, { clientId: 3, from: { doc: savedDocument() } });

  /** An update that older code made offline. A record without a value is one that it deleted. */
  function sendLate(to, records) {
    const doc = Object.assign(savedDocument(), { clientID: 8 });
    const map = doc.getMap('keyfold:teams');
    for (const [key, value] of records) {
      if (value) map.set(JSON.stringify(key), JSON.stringify(value));
      else map.delete(JSON.stringify(key));
    }
    send({ doc }, to);
  }

  test('stays version 1 until it is written to', () => {
    const { doc, teams } = open();
    expect([...doc.getMap('keyfold').keys()]).toEqual(['version:1']);
    teams.update(7, { name: 'Seven' });
    expect([...doc.getMap('keyfold').keys()]).toEqual(['version:1', 'version:2']);
  });

  test('takes in the edits, adds, moves and removals that older code made offline', () => {
    const a = open();
    a.teams.update(7, { mine: 1 });
    a.teams.update('between', { mine: 1 });
    sendLate(a, [
      [[7, 'field', 'theirs'], [2]],
      [[7, 'move'], [-5]],
      [
        ['late', 'add', 8],
        [[-4], { id: 'late' }],
      ],
      [['between', 'add', 1]],
      [['between', 'removed'], []],
    ]);
    expect(a.teams.toArray().slice(0, 2)).toEqual([{ id: 7, mine: 1, theirs: 2 }, { id: 'late' }]);
    expect([a.teams.has('between'), a.errors]).toEqual([false, []]);
  });

  test("keeps older code's edit to a removed entity from the next one under its id", () => {
    const a = open();
    a.teams.remove(7);
    a.teams.add({ id: 7, name: 'Second' });
    sendLate(a, [[[7, 'field', 'name'], ['First']]]);
    expect(a.teams.get(7)).toEqual({ id: 7, name: 'Second' });
  });
});

const refusal = expect.objectContaining({ code: 'storage', message: expect.stringContaining('version 3') });

test('a newer document is refused, and neither side changes', () => {
  const doc = new Y.Doc();
  doc.getMap('keyfold').set('version:3', true);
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
    newer.doc.getMap('keyfold').set('version:3', true);
  });
  const sent = updatesOf(a);
  send(newer, a);
  a.notes.add({ id: 2 });
  expect([a.notes.ids(), sent, a.errors]).toEqual([[1, 2], [], [refusal]]);
});

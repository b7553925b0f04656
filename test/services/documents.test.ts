import { expect, test } from 'vitest';
import { Documents } from '../../apps/sync-server/src/documents.js';
import { Saving } from '../../apps/sync-server/src/storage/saving.js';
import { eventually } from './clients.js';

/** Documents over a storage whose saves end when the test says so. */
function setUp() {
  const saves = [];
  const saving = new Saving({
    load: async () => {},
    save: ({ document }) =>
      new Promise((finish, fail) => saves.push({ contents: document.getMap('map').toJSON(), finish, fail })),
  });
  const documents = new Documents(saving, []);
  const open = () =>
    documents.createDocument('list', {}, 'socket', { readOnly: false, isAuthenticated: true });
  const save = async (at) => (await eventually(() => saves.length).toBeGreaterThan(at), saves[at]);
  return { documents, saving, open, save };
}

test('unloading a document that is already gone does not evict its successor', async () => {
  const { documents, open } = setUp();
  const old = await open();
  await eventually(() => old.isDestroyed).toBe(true);
  const live = (await open()).addDirectConnection();
  await new Promise(setImmediate);
  await documents.unloadDocument(old);
  expect(await open()).toBe(live);
});

test('a document that a client has asked for is not unloaded before the client has joined it', async () => {
  const { documents, open } = setUp();
  const document = (await open()).addDirectConnection();
  await new Promise(setImmediate);
  const [joined] = await Promise.all([open(), documents.unloadDocument(document.removeDirectConnection())]);
  expect(joined.isDestroyed).toBe(false);
});

test('a change made during a save gets a save of its own, and only then does the document leave memory', async () => {
  const { documents, open, save } = setUp();
  const document = await open();
  document.getMap('map').set('a', 1);
  const first = await save(0);
  document.getMap('map').set('b', 2);
  first.finish();
  const second = await save(1);
  await documents.unloadDocument(document);
  expect([second.contents, document.isDestroyed]).toEqual([{ a: 1, b: 2 }, false]);
  second.finish();
  await eventually(() => documents.getDocumentsCount()).toBe(0);
});

test('a document whose last save fails is still there to be set aside', async () => {
  const { documents, saving, open, save } = setUp();
  const document = await open();
  document.getMap('map').set('a', 1);
  const stopped = saving.stop();
  for (const at of [0, 1]) (await save(at)).fail(new Error('The disk is full.'));
  await stopped;
  await documents.unloadDocument(document);
  expect(saving.unsaved.map(({ name }) => name)).toEqual(['list']);
});

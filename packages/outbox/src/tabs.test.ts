import { deleteDB, openDB } from 'idb';
import { describe, expect, test, vi } from 'vitest';
import * as fixture from '../fixtures/version-1.js';
import { leftNotes } from '../fixtures/version-1-notes.js';
import { OUTCOME_LIFETIME } from './format.js';
import {
  air,
  became,
  createServer,
  DATABASE,
  giveEachTestABrowser,
  openTab,
  readDisk,
  startTab,
  storedLabels,
  until,
  untilStored,
  wakeTabs,
} from './testing/tabs.js';

giveEachTestABrowser();

const QUEUE_NEWS = `keyfold:${DATABASE}`;

/** Two tabs, of which the first is sending what `start` queues in it. */
async function twoTabs(options, start) {
  const server = createServer();
  const [a, b] = [await openTab({ server, ...options }), await openTab({ server, ...options })];
  const queued = start(a);
  const request = await server.next();
  await until(() => expect(b.labels()).toEqual(a.labels()));
  return { a, b, server, request, queued };
}

/** Makes the writes to some object stores fail, until the result is called. */
function fillDisk(...names) {
  const { put } = IDBObjectStore.prototype;
  const spy = vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(function (...args) {
    if (names.includes(this.name)) throw new DOMException('Full', 'QuotaExceededError');
    return put.apply(this, args);
  });
  return () => spy.mockRestore();
}

describe('the disk', () => {
  test('a mutation is on it before it is sent, and is sent again with its key after a reload', async () => {
    const seen = [];
    const first = await openTab({
      send: async () => (seen.push(await storedLabels()), new Promise(() => {})),
    });
    const { key } = first.retitle(1, 'a');
    await until(() => expect(seen).toEqual([['a']]));
    first.retitle(2, 'b');
    await first.close();

    const second = await openTab();
    expect(second.issues().map(({ title }) => title)).toEqual(['a', 'b']);
    expect((await second.server.next()).key).toBe(key);
  });

  test('what is queued before the stored queue has loaded goes behind it', async () => {
    const first = await openTab();
    first.retitle(1, 'old');
    await first.close();
    const second = startTab({ name: 'app' });
    second.retitle(1, 'new');
    await second.outbox.ready;
    expect([second.labels(), second.issue(1).title]).toEqual([['old', 'new'], 'new']);
  });

  test('new ids survive a reload, and an id that is used again is a new entity', async () => {
    const first = await openTab();
    first.create(-1);
    first.comment('c', -1);
    (await first.server.next()).resolve({ ids: became(-1, 7) });
    await first.server.next();
    await first.close();

    const second = await openTab();
    expect([second.outbox.pending[0].changes[0].after.issueId, second.outbox.idOf('issues', -1)]).toEqual([
      7, 7,
    ]);
    second.outbox.transact((tx) => tx.issues.set({ id: -1 }));
    expect([second.outbox.pending[1].changes[0].id, second.outbox.idOf('issues', -1)]).toEqual([-1, -1]);
  });

  test.each([
    ['a function', (tx) => tx.issues.update(1, { run() {} })],
    ['a class', (tx) => tx.issues.update(1, { link: new (class Link {})() })],
    ['a Proxy', (tx) => tx.issues.remove(1), new Proxy({}, {})],
  ])('%s is refused before anything is shown', async (_, run, meta) => {
    const { outbox, store } = await openTab();
    const before = store.getState();
    expect(() => outbox.transact(run, { meta })).toThrow(expect.objectContaining({ code: 'storage' }));
    expect([store.getState() === before, outbox.pending]).toEqual([true, []]);
  });

  test('while it is full nothing is sent, and nothing is lost', async () => {
    const { outbox, server, retitle } = await openTab();
    const makeRoom = fillDisk('mutations');
    retitle(1, 'a');
    await until(() => expect(outbox.status).toBe('retrying'));
    expect([outbox.error.message, server.requests]).toEqual([expect.stringMatching(/out of space/), []]);
    makeRoom();
    outbox.retry();
    (await server.next()).resolve();
    await outbox.flush();
    expect([outbox.error, await storedLabels()]).toEqual([undefined, []]);
  });

  test('if it is deleted, the queue is stored again, once', async () => {
    const { a, b } = await twoTabs({}, (a) => a.retitle(1, 'a'));
    await deleteDB(DATABASE);
    b.retitle(2, 'b');
    await until(() => expect(a.labels()).toEqual(['a', 'b']));
    expect(await storedLabels()).toEqual(['a', 'b']);
  });

  test.each([
    ['absent', undefined],
    [
      'denied',
      {
        open() {
          throw new DOMException('Blocked', 'SecurityError');
        },
      },
    ],
  ])('where IndexedDB is %s, the outbox works in memory and says so', async (_, factory) => {
    vi.stubGlobal('indexedDB', factory);
    const { outbox, retitle } = startTab({ name: 'app', send() {} });
    const { settled } = retitle(1, 'a');
    await outbox.ready;
    expect([await settled, outbox.error.message]).toEqual([
      'confirmed',
      expect.stringMatching(/in memory only/),
    ]);
  });

  test('the notes of pages that left are queued once, unless a reset came since', async () => {
    await (await openTab()).close();
    const database = await openDB(DATABASE);
    for (const [key, note] of leftNotes) await database.put('meta', note, key);
    database.close();
    const [a, b] = await Promise.all([openTab(), openTab()]);
    await untilStored(['left']);
    expect([a.labels(), b.labels(), (await readDisk()).meta.length]).toEqual([['left'], ['left'], 1]);
  });

  test('a queue in a newer format is left alone', async () => {
    (await openDB(DATABASE, 2)).close();
    await expect(startTab({ name: 'app' }).outbox.ready).rejects.toThrow(/newer Keyfold/);
  });

  test('version 1 of the format opens, and is what is written', async () => {
    const database = await openDB(DATABASE, 1, {
      upgrade: (created) => Object.keys(fixture).forEach((name) => created.createObjectStore(name)),
    });
    for (const [name, records] of Object.entries(fixture)) {
      for (const record of records)
        await database.put(name, record, record.revision && name !== 'meta' ? record.revision : 'header');
    }
    database.close();

    const { outbox, store, server, retitle } = await openTab();
    expect(outbox.pending).toEqual(fixture.mutations.map(({ mutation }) => mutation));
    expect(store.getState().issues.toArray()).toEqual([
      { id: 'draft', due: new Date(0), tags: new Set(['bug']) },
      { id: 1, title: 'Uno', open: true },
    ]);
    expect(outbox.idOf('issues', 'old')).toBe(2);

    (await server.next()).resolve({ refused: 'Too long' });
    await server.next();
    const { key } = retitle(1, 'Last');
    await untilStored(['plan', 'Last']);
    const { meta, mutations, outcomes } = await readDisk();
    expect(meta).toEqual([{ ...fixture.meta[0], revision: 8 }]);
    expect(outcomes.at(-1)).toEqual({ revision: 7, key: 'k-retitle', result: 'refused', reason: 'Too long' });
    expect(mutations.at(-1)).toEqual({ revision: 8, mutation: outbox.pending[1], places: [] });
    expect(mutations.at(-1).mutation.key).toBe(key);
  });
});

describe.each([
  ['without persist', {}],
  ['with persist under the same name', { saved: 'app' }],
  ['with persist under another name', { saved: 'rows' }],
])('two tabs %s', (_, options) => {
  test('both show the queue, one sends, and both get the answer and its ids', async () => {
    const { a, b, server, request } = await twoTabs(options, (a) =>
      a.create('new', { token: 't', title: 'Draft' }),
    );
    const { settled } = b.retitle('new', 'Edited');
    const screens = new Set();
    b.store.subscribe(({ state }) =>
      screens.add(
        state.issues
          .toArray()
          .map(({ title }) => title)
          .join(),
      ),
    );
    request.resolve({
      ids: became('new', 7),
      write: (tx) => tx.issues.set({ id: 7, token: 't', title: 'Draft', by: 'ada' }),
    });
    const edit = await server.next();
    expect(edit.changes[0].id).toBe(7);
    edit.resolve();
    expect(await settled).toBe('confirmed');
    for (const tab of [a, b]) {
      await tab.outbox.flush();
      expect(tab.store.getConfirmedState().issues.get(7)).toEqual({
        id: 7,
        token: 't',
        title: 'Edited',
        by: 'ada',
      });
      expect([tab.store.getState().issues.ids(), tab.outbox.idOf('issues', 'new')]).toEqual([[1, 2, 7], 7]);
    }
    expect([server.requests.length, [...screens]]).toEqual([2, ['One,Two,Edited']]);
  });

  test('a tab that has not heard of the new id queues with it all the same', async () => {
    const { a, b, server, request } = await twoTabs(options, (a) => [a.create('new'), a.retitle(1, 'hold')]);
    air.muted.add(QUEUE_NEWS);
    request.resolve({ ids: became('new', 7) });
    const held = await server.next();
    b.comment('c', 'new');
    await untilStored(['hold', 'comment']);
    held.resolve();
    expect((await server.next()).changes[0].after).toEqual({ id: 'c', issueId: 7 });
    expect(a.store.getState().comments.get('c').issueId).toBe(7);
  });

  test('a refusal reaches the tab that queued a dependant, even one that the sender had not heard of', async () => {
    const { a, b, server, request } = await twoTabs(options, (a) => a.create('new'));
    air.muted.add(QUEUE_NEWS);
    const { settled } = b.comment('c', 'new');
    await untilStored(['create', 'comment']);
    request.resolve({
      refused: new (class Problem extends Object {
        toString = () => 'Taken';
      })(),
    });
    await untilStored([]);
    wakeTabs();
    expect(await settled).toBe('refused');
    expect(b.refusals).toEqual([
      ['create', expect.any(String)],
      ['comment', expect.any(String)],
    ]);
    expect([a.issues().length, b.issues().length, server.requests.length]).toEqual([2, 2, 1]);
  });

  test('mutations made at once get one order', async () => {
    const server = createServer();
    const [a, b] = [await openTab({ server, ...options }), await openTab({ server, ...options })];
    a.retitle(1, 'a');
    b.retitle(1, 'b');
    await until(() =>
      expect([a.labels(), b.labels()]).toEqual([
        ['a', 'b'],
        ['a', 'b'],
      ]),
    );
    expect([a.issue(1).title, b.issue(1).title]).toEqual(['b', 'b']);
  });

  test('when the sending tab closes, the other sends the same mutation', async () => {
    const { a, b, server, request } = await twoTabs(options, (a) => a.retitle(1, 'a'));
    await a.close();
    const again = await server.next();
    expect(again.key).toBe(request.key);
    again.resolve();
    await b.outbox.flush();
    expect(b.store.getConfirmedState().issues.get(1).title).toBe('a');
  });

  test('a discard in one tab aborts the request in the other', async () => {
    const { a, b, request, queued } = await twoTabs(options, (a) => a.retitle(1, 'a'));
    b.outbox.discard(queued.key);
    expect([await queued.settled, a.issue(1).title]).toEqual(['discarded', 'One']);
    expect(request.signal.aborted).toBe(true);
  });

  test.for([
    [0, 1],
    [1, 0],
  ])(
    'an entity that was added again outlives discards of its first add and its removal (%i, %i)',
    async (order) => {
      const a = await openTab(options);
      const keys = [a.create('new').key, a.outbox.transact((tx) => tx.issues.remove('new')).key];
      a.create('new', { title: 'Again' });
      a.retitle('new', 'Edited');
      a.outbox.discard(keys[order[0]]);
      await until(async () => expect((await storedLabels()).length).toBe(a.labels().length));
      // This tab has only the stored queue to go by.
      const b = await openTab({ ...options, server: a.server });
      b.outbox.discard(keys[order[1]]);
      await untilStored(['create', 'Edited']);
      for (const tab of [a, b]) {
        await until(() => expect(tab.labels()).toEqual(['create', 'Edited']));
        expect(tab.outbox.pending[0].changes).toMatchObject([
          { before: undefined, after: { title: 'Again' } },
        ]);
        expect(tab.issue('new').title).toBe('Edited');
      }
    },
  );

  test('an echo that only the sender got reaches the other', async () => {
    const { a, b, request } = await twoTabs(options, (a) => a.retitle(1, 'mine'));
    const write = (tx) => tx.issues.update(1, { title: 'MINE' });
    a.store.transact(write);
    request.resolve({ write });
    await b.outbox.flush();
    expect(b.issue(1).title).toBe('MINE');
  });

  test('a tab that hears of an answer late keeps the newer value that it has', async () => {
    const { a, b, request } = await twoTabs(options, (a) => a.retitle(1, 'mine'));
    air.muted.add(QUEUE_NEWS);
    request.resolve({ write: (tx) => tx.issues.update(1, { title: 'mine', version: 1 }) });
    await a.outbox.flush();
    await b.saving?.flush();
    b.store.tables.issues.update(1, { title: 'newer' });
    await b.outbox.flush();
    expect(b.issue(1)).toEqual({ id: 1, title: 'newer', open: true, version: 1 });
  });

  test('a reset in one tab empties the queue in both, and aborts the request', async () => {
    const { a, b, server, request, queued } = await twoTabs(options, (a) => a.retitle(1, 'secret'));
    b.store.reset();
    await b.outbox.flush();
    expect([await queued.settled, request.signal.aborted, a.labels()]).toEqual(['discarded', true, []]);
    request.resolve({ write: (tx) => tx.issues.set({ id: 'secret' }) });
    await a.saving?.flush();
    a.create('next');
    expect((await server.next()).label).toBe('create');
    expect(a.issue('secret')).toBeUndefined();
    expect(JSON.stringify(await readDisk())).not.toContain('secret');
  });
});

describe('with persist', () => {
  test('a confirmed mutation stays on disk until its rows are saved', async () => {
    const { outbox, server, retitle } = await openTab({ saved: 'app' });
    retitle(1, 'a');
    const request = await server.next();
    const rows = await openDB('app');
    const { store: blocker } = rows.transaction('meta', 'readwrite');
    let isBlocked = true;
    const blocking = (async () => {
      while (isBlocked) await blocker.count();
    })();
    request.resolve();
    await until(() => expect(outbox.pending).toEqual([]));
    retitle(2, 'b');
    await untilStored(['a', 'b']);
    isBlocked = false;
    await blocking;
    rows.close();
    await untilStored(['b']);
    expect((await openTab({ saved: 'app' })).store.getConfirmedState().issues.get(1).title).toBe('a');
  });

  test('a queue that loads before the rows is shown over them, and answered after them', async () => {
    const first = await openTab({ saved: 'app', rows: {} });
    first.store.tables.issues.addMany(Array.from({ length: 3000 }, (_, id) => ({ id })));
    first.retitle(2999, 'a');
    await first.close();
    const second = startTab({ name: 'app', saved: 'app', rows: {}, send() {} });
    await second.outbox.flush();
    expect(second.store.getConfirmedState().issues.get(2999)).toEqual({ id: 2999, title: 'a' });
  });

  test("a reset that a tab repeats late spares the next user's mutations", async () => {
    const { a, b, server } = await twoTabs({ saved: 'app' }, (a) => a.retitle(1, 'old'));
    air.muted.add('keyfold:app');
    a.store.reset();
    await a.saving.flush();
    a.create('next');
    await until(() => expect(b.labels()).toEqual(['create']));
    await b.saving.flush();
    await until(() => expect(b.issues()).toEqual([{ id: 'next' }]));
    expect([await storedLabels(), (await server.next()).label]).toEqual([['create'], 'create']);
  });

  test("a tab that hears of the store's reset first keeps what is queued after it", async () => {
    const { a, b } = await twoTabs({ saved: 'app' }, (a) => a.retitle(1, 'old'));
    air.muted.add('keyfold:app').add(QUEUE_NEWS);
    const stop = b.store.subscribe(({ label }) => label === 'reset' && (stop(), b.create('next')));
    a.store.reset();
    await a.saving.flush();
    await b.saving.flush();
    await untilStored(['create']);
    expect([b.labels(), b.issues()]).toEqual([['create'], [{ id: 'next' }]]);
  });
});

test('without Web Locks, the tab that queued sends, and another takes over if it closes', async () => {
  vi.stubGlobal('navigator', {});
  const { a, b, server, request } = await twoTabs({}, (a) => a.retitle(1, 'a'));
  await a.close();
  const again = await server.next();
  expect(again.key).toBe(request.key);
  again.resolve();
  await b.outbox.flush();
  expect(b.store.getConfirmedState().issues.get(1).title).toBe('a');
});

test('a tab that hears of an add late does not bring back what was pushed and removed meanwhile', async () => {
  const { a, b, request } = await twoTabs({}, (a) => a.create('new'));
  air.muted.add(QUEUE_NEWS);
  request.resolve({ ids: became('new', 7) });
  await a.outbox.flush();
  b.store.tables.issues.add({ id: 7 });
  b.store.tables.issues.remove(7);
  await b.outbox.flush();
  expect(b.store.getState().issues.ids()).toEqual([1, 2]);
});

test('old outcomes are forgotten, and a tab that slept through them still catches up', async () => {
  const { a, b, request } = await twoTabs({}, (a) => a.retitle(1, 'a'));
  air.muted.add(QUEUE_NEWS);
  request.resolve();
  await a.outbox.flush();
  const database = await openDB(DATABASE);
  const header = await database.get('meta', 'header');
  await database.put('meta', { ...header, revision: header.revision + OUTCOME_LIFETIME }, 'header');
  database.close();
  a.retitle(2, 'b');
  await untilStored(['b']);
  wakeTabs();
  await until(() => expect(b.labels()).toEqual(['b']));
  await until(() => expect(b.store.getConfirmedState().issues.get(1).title).toBe('a'));
  expect((await readDisk()).outcomes).toEqual([]);
});

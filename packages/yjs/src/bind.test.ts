import { createStore, table } from 'keyfold';
import { describe, expect, test, vi } from 'vitest';
import * as Y from 'yjs';
import { z } from 'zod';
import { bindYjs } from './index.js';
import { commitsOf, company, notes, pair, replica, send, sync, updatesOf, wire } from './testing/replicas.js';

const failure = (code) => expect.objectContaining({ name: 'KeyfoldError', code });

describe('what is sent', () => {
  test('a commit is one Yjs update, which becomes one commit and is not echoed', () => {
    const [a, b] = pair(company);
    wire(a, b);
    const [fromA, fromB, atA, atB] = [updatesOf(a), updatesOf(b), commitsOf(a), commitsOf(b)];
    a.store.transact((tx) => {
      tx.users.add({ id: 'u1', email: 'ada', team: 't1' });
      tx.teams.add({ id: 't1', name: 'Core' });
    });
    expect([fromA.length, fromB.length]).toEqual([1, 0]);
    expect([atA, atB].map((commits) => commits.map(({ origin }) => origin))).toEqual([['local'], ['yjs']]);
    expect(b.store.getState().users.by.email.get('ada').id).toBe('u1');
  });

  test('a replica that only reads writes nothing', () => {
    const a = replica(notes, { initial: { notes: [{ id: 1 }] } });
    const b = replica();
    sync(a, b);
    expect(Y.decodeStateVector(Y.encodeStateVector(b.doc)).has(b.doc.clientID)).toBe(false);
  });

  test('the binding is the origin of its Yjs transactions', () => {
    const a = replica();
    const origins = [];
    a.doc.on('update', (_, origin) => origins.push(origin));
    a.notes.add({ id: 1 });
    expect(origins).toEqual([a.binding]);
  });

  test('a pending write is sent only once it is confirmed, and stays on top of remote ones', () => {
    const [a, b] = pair(notes, { notes: [{ id: 1, x: 0, y: 0 }] });
    wire(a, b);
    const sent = updatesOf(a);
    a.store.optimistic((tx) => tx.notes.add({ id: 2 })).rollback();
    const pending = a.store.optimistic((tx) => tx.notes.update(1, { x: 1 }));
    b.notes.update(1, { y: 1 });
    expect(sent).toEqual([]);
    expect(a.notes.get(1)).toEqual({ id: 1, x: 1, y: 1 });
    pending.confirm();
    expect(b.notes.toArray()).toEqual([{ id: 1, x: 1, y: 1 }]);
  });

  test('evicting an entity and loading it again sends nothing, and it keeps its place', () => {
    const [a] = pair(notes, { notes: [{ id: 1 }, { id: 2 }] });
    const sent = updatesOf(a);
    a.store.transact((tx) => tx.notes.remove(1), { origin: 'cache' });
    expect(a.notes.ids()).toEqual([2]);
    a.store.transact((tx) => tx.notes.add({ id: 1 }), { origin: 'cache' });
    expect(a.notes.ids()).toEqual([1, 2]);
    expect(sent).toEqual([]);
  });

  test('an evicted entity comes back whole when another replica edits it', () => {
    const [a, b] = pair(notes, { notes: [{ id: 1, x: 0, y: 0 }, { id: 2 }] });
    a.store.transact((tx) => tx.notes.remove(1), { origin: 'cache' });
    b.notes.update(1, { x: 1 });
    sync(a, b);
    expect(a.notes.toArray()).toEqual([{ id: 1, x: 1, y: 0 }, { id: 2 }]);
  });

  test('an entity that cannot be shared is reported, kept, and sent once it can be', () => {
    const [a, b] = pair();
    wire(a, b);
    a.notes.addMany([{ id: 1, link: new URL('https://example.org') }, { id: 2 }]);
    expect(a.errors).toEqual([failure('invalid-entity')]);
    expect([a.notes.ids(), b.notes.ids()]).toEqual([[1, 2], [2]]);

    a.notes.update(2, { text: 'kept', run: () => {} });
    expect(a.errors[1].message).toContain('"run"');
    expect(b.notes.get(2)).toEqual({ id: 2 });

    a.notes.update(1, { link: 'https://example.org' });
    a.notes.update(2, { run: null });
    expect(b.plain()).toEqual(a.plain());
  });
});

describe('what arrives', () => {
  test('ids keep their types', () => {
    const ids = [7, '7', 7n, true, 'true', new Date(7), [7, '7'], [[7], 7n], ['$date', 'x'], '__proto__'];
    ids.push('', '\ud800', '\ud801', Infinity, 1.5, -0);
    const [a, b] = pair();
    a.notes.addMany(ids.map((id) => ({ id })));
    a.notes.update(0, { text: 'zero' });
    sync(a, b);
    expect(b.notes.toArray()).toEqual(a.notes.toArray());
    expect(b.notes.size).toBe(ids.length);
  });

  test('values arrive intact, whether added or edited', () => {
    const values = {
      ...JSON.parse('{"__proto__": {"polluted": 1}, "constructor": "c"}'),
      when: new Date(86_400_000),
      numbers: [NaN, -Infinity, 10n ** 30n],
      map: new Map([[1, new Set([new Date(0)])]]),
      missing: undefined,
      text: 'half a pair: \ud83d',
    };
    const [a, b] = pair(notes, { notes: [{ id: 1 }] });
    a.notes.set({ id: 1, ...values });
    a.notes.add({ id: 2, ...values });
    sync(a, b);
    for (const id of [1, 2])
      expect(new Map(Object.entries(b.notes.get(id)))).toEqual(new Map(Object.entries({ id, ...values })));
    expect({}.polluted).toBeUndefined();
  });

  test('a remote edit leaves other entities and other fields with their identity', () => {
    const [a, b] = pair(notes, { notes: [{ id: 1, tags: ['x'], n: 0 }, { id: 2 }] });
    const before = a.store.getState().notes;
    b.notes.update(1, { n: 1 });
    sync(a, b);
    expect(a.notes.get(1).tags).toBe(before.get(1).tags);
    expect(a.notes.get(2)).toBe(before.get(2));
  });

  test('a remote edit validates and reads one entity, however many there are', () => {
    const checked = vi.fn(() => true);
    const tables = { notes: table(z.object({ id: z.number(), n: z.number() }).refine(checked)) };
    const [a, b] = pair(tables, { notes: Array.from({ length: 2000 }, (_, id) => ({ id, n: 0 })) });
    a.notes.update(1000, { n: 1 });
    checked.mockClear();
    const reads = vi.spyOn(b.doc.getMap('keyfold:notes'), 'get');
    send(a, b);
    expect([checked.mock.calls.length, reads.mock.calls.length]).toEqual([1, 1]);
  });

  test('fields and tables that only newer application code knows are left alone', () => {
    const newer = replica({ notes: table(), tags: table() });
    const older = replica({ notes: table(z.object({ id: z.number(), text: z.string() })) });
    wire(newer, older);
    newer.notes.add({ id: 1, text: 'a', colour: 'red' });
    newer.tags.add({ id: 1 });
    older.notes.update(1, { text: 'b' });
    expect(newer.plain()).toEqual({ notes: [{ id: 1, text: 'b', colour: 'red' }], tags: [{ id: 1 }] });
  });

  test('an edit inside an object that the schema filled in is sent', () => {
    const schema = z.object({
      id: z.number(),
      view: z.object({ x: z.number(), y: z.number() }).default({ x: 0, y: 0 }),
    });
    const older = replica(notes, { initial: { notes: [{ id: 1 }] } });
    const newer = replica({ notes: table(schema) }, { from: older });
    newer.notes.update(1, (note) => note.view.x++);
    sync(older, newer);
    expect(older.notes.get(1)).toEqual({ id: 1, view: { x: 1, y: 0 } });
  });
});

describe('writes that overlap', () => {
  test('a listener may answer a remote commit with a write', () => {
    const [a, b] = pair();
    wire(a, b);
    b.store.subscribe(({ origin }) => origin === 'yjs' && b.notes.update(1, { seen: true }));
    a.notes.add({ id: 1 });
    expect(a.notes.get(1)).toEqual({ id: 1, seen: true });
    expect([...a.errors, ...b.errors]).toEqual([]);
  });

  test('an update that arrives before the binding has heard of a commit overwrites nothing', () => {
    const b = replica(notes, { initial: { notes: [{ id: 1 }, { id: 2 }, { id: 3 }] } });
    const store = createStore(notes);
    const a = { store, doc: new Y.Doc() };
    store.subscribe(({ origin }) => origin === 'local' && send(b, a));
    send(b, a);
    bindYjs(store, a.doc);

    b.notes.update(1, { y: 1 });
    b.notes.move(1, -1);
    b.notes.remove(3);
    store.transact((tx) => {
      tx.notes.update(1, { x: 1 });
      tx.notes.update(3, { x: 1 });
      tx.notes.add({ id: 4 }, { at: 1 });
    });
    sync(a, b);
    expect(store.tables.notes.toArray()).toEqual([{ id: 4 }, { id: 2 }, { id: 1, x: 1, y: 1 }]);
    expect(b.notes.toArray()).toEqual(store.tables.notes.toArray());
  });

  test('an update applied inside a transaction that fails is neither lost nor echoed', async () => {
    const [a, b] = pair();
    b.notes.add({ id: 1 });
    const [sent, commits] = [updatesOf(a), commitsOf(a)];
    const failing = () => {
      send(b, a);
      throw new Error('stop');
    };
    expect(() => a.store.transact(failing)).toThrow('stop');
    await Promise.resolve();
    expect(a.notes.ids()).toEqual([1]);
    expect(commits.map(({ origin }) => origin)).toEqual(['yjs']);
    expect(sent).toEqual([]);
  });

  test("commits inside the application's own Yjs transaction go out as one update", () => {
    const [a, b] = pair();
    const sent = updatesOf(a);
    a.doc.transact(() => {
      a.notes.add({ id: 1 });
      a.notes.update(1, { x: 1 });
    });
    sync(a, b);
    expect(sent).toHaveLength(1);
    expect(b.plain()).toEqual({ notes: [{ id: 1, x: 1 }] });
  });

  test('a listener may bind, and later dispose, while commits are queued', () => {
    const store = createStore(notes);
    const doc = new Y.Doc();
    let binding;
    store.subscribe(({ label }) => {
      if (label === 'start') {
        store.tables.notes.add({ id: 2 }, { at: 0 });
        binding = bindYjs(store, doc);
        store.tables.notes.add({ id: 3 }, { at: 1 });
      } else if (label === 'stop') {
        binding.dispose();
        store.tables.notes.remove(1);
      }
    });
    store.transact((tx) => tx.notes.add({ id: 1 }), { label: 'start' });
    store.transact((tx) => tx.notes.add({ id: 4 }), { label: 'stop' });
    expect(replica(notes, { from: { doc } }).notes.ids()).toEqual([2, 3, 1, 4]);
  });

  test('two stores may share one document', () => {
    const a = replica();
    const other = createStore(notes);
    bindYjs(other, a.doc);
    a.notes.add({ id: 1 });
    other.tables.notes.update(1, { x: 1 });
    expect(a.notes.toArray()).toEqual([{ id: 1, x: 1 }]);
  });
});

describe('starting and stopping', () => {
  test.each([
    ['disposing', (a) => a.binding.dispose()],
    ['destroying the document', (a) => a.doc.destroy()],
  ])('after %s nothing passes, and the store can be bound again', (_, stop) => {
    const [a, b] = pair();
    stop(a);
    a.notes.add({ id: 'a' });
    b.notes.add({ id: 'b' });
    sync(a, b);
    expect([a.notes.ids(), b.notes.ids()]).toEqual([['a'], ['b']]);
    bindYjs(a.store, b.doc);
    expect([a.notes.ids(), b.notes.ids()]).toEqual([
      ['b', 'a'],
      ['b', 'a'],
    ]);
  });

  test('a store with an entity that cannot be shared is not bound, and nothing is written', () => {
    const store = createStore(notes, { initial: { notes: [{ id: 1 }, { id: 2, pattern: /x/ }] } });
    const doc = new Y.Doc();
    expect(() => bindYjs(store, doc)).toThrow(failure('invalid-entity'));
    store.tables.notes.remove(2);
    expect(doc.store.clients.size).toBe(0);
    bindYjs(store, doc);
    expect(replica(notes, { from: { doc } }).notes.ids()).toEqual([1]);
  });

  test('mistakes are refused as misuse', () => {
    const a = replica();
    const store = createStore(notes);
    const destroyed = new Y.Doc();
    destroyed.destroy();
    const mistakes = [
      () => bindYjs({}, new Y.Doc()),
      () => bindYjs(store),
      () => bindYjs(store, new Y.Map()),
      () => bindYjs(store, destroyed),
      () => bindYjs(store, new Y.Doc(), null),
      () => bindYjs(store, new Y.Doc(), { onerror() {} }),
      () => bindYjs(store, new Y.Doc(), { onError: true }),
      () => bindYjs(a.store, new Y.Doc()),
      () => store.transact(() => bindYjs(store, new Y.Doc())),
      () => a.binding.subscribe(),
      () => a.binding.discard(),
      () => a.binding.discard({ table: 'other', id: 1 }),
    ];
    for (const mistake of mistakes) expect(mistake).toThrow(failure('misuse'));
  });

  test('a large batch is added, reordered and removed without overflow', () => {
    const [a, b] = pair();
    wire(a, b);
    const entities = Array.from({ length: 150_000 }, (_, id) => ({ id }));
    a.notes.addMany(entities);
    expect([b.notes.size, b.notes.at(-1).id]).toEqual([150_000, 149_999]);
    a.notes.move(0, -1);
    expect(b.notes.at(-1).id).toBe(0);
    a.notes.clear();
    expect([b.notes.size, a.errors, b.errors]).toEqual([0, [], []]);
  });
});

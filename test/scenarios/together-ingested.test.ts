import { createStore, table } from 'keyfold';
import { createLoader } from 'keyfold/cache';
import { ingest } from 'keyfold/ingest';
import { bindYjs } from 'keyfold/yjs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import * as Y from 'yjs';
import { replicas } from '../testing/replicas';

const tables = { issues: table() };
const first = { id: 1, title: 'Crash', votes: 0, owner: 'ada' };
const latest = { id: 1, title: 'Fixed', votes: 9, owner: 'lin' };

const push = ({ store }, fields) => ingest(store.tables, 'issues', { id: 1, ...fields });
const refresh = ({ store }) => createLoader(store, 'issues', { load: async () => [latest] }).refresh(1);

async function start(kind) {
  const { open, sync } = replicas(kind);
  const [a, b] = [await open(tables), await open(tables)];
  async function both() {
    await sync();
    expect(b.issues.get(1)).toEqual(a.issues.get(1));
    return a.issues.get(1);
  }
  return { a, b, both };
}

describe.each(['tabs', 'devices'])(
  "an entity that ingest added follows the server's answer, on %s",
  (kind) => {
    test.each([
      ['in an empty table', (a) => push(a, first)],
      ['beside others', (a) => (a.issues.add({ id: 2 }), push(a, first))],
      [
        'after later payloads',
        (a) => [first, { votes: 1 }, { owner: 'eve' }].map((fields) => push(a, fields)),
      ],
      [
        'after two payloads in one transaction',
        (a) => a.store.transact(() => [first, { votes: 1 }].map((fields) => push(a, fields))),
      ],
      [
        'after a confirmed write',
        (a) => (push(a, first), a.store.optimistic((tx) => tx.issues.update(1, { votes: 1 })).confirm()),
      ],
      ['after its removal was undone', (a) => (push(a, first), a.issues.remove(1), a.history.undo())],
    ])('%s', async (_, write) => {
      const { a, b, both } = await start(kind);
      write(a);
      await both();
      await refresh(b);
      expect(await both()).toEqual(latest);
    });
  },
);

describe('in a document', () => {
  test("a user's edit to an ingested entity outlives the answer", async () => {
    const { a, b, both } = await start('devices');
    push(a, first);
    a.issues.update(1, { owner: 'me' });
    push(a, { title: 'Pushed', votes: 1 });
    a.issues.update(1, { title: 'Mine' });
    await both();
    await refresh(b);
    expect(await both()).toEqual({ ...latest, title: 'Mine', owner: 'me' });
  });

  test('what two devices ingest apart is merged, until an answer', async () => {
    const { a, b, both } = await start('devices');
    push(a, { title: 'Crash' });
    push(a, { votes: 1 });
    push(b, { owner: 'ada' });
    push(b, { owner: 'eve' });
    expect(await both()).toEqual({ id: 1, title: 'Crash', votes: 1, owner: 'eve' });
    await refresh(a);
    expect(await both()).toEqual(latest);
  });

  test('what a user added still outlives the answer', async () => {
    const { a, both } = await start('devices');
    a.issues.upsert({ id: 1, title: 'Mine' });
    push(a, { votes: 1 });
    await refresh(a);
    expect(await both()).toEqual({ ...latest, title: 'Mine' });
  });

  test('what was ingested before binding follows the answer', async () => {
    const store = createStore(tables);
    push({ store }, first);
    bindYjs(store, new Y.Doc());
    await refresh({ store });
    expect(store.tables.issues.get(1)).toEqual(latest);
  });
});

test('an edit inside an object that ingest added outlives an answer that lacks the object', async () => {
  const { a, b, both } = await start('devices');
  push(a, { draft: { text: '', size: 1 } });
  a.issues.update(1, { draft: { text: 'Mine', size: 1 } });
  await both();
  await refresh(b);
  expect(await both()).toEqual({ ...latest, draft: { text: 'Mine', size: 1 } });
});

test('what ingest added yields to a later answer, and not to an earlier one that it had not heard of', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const { a, b, both } = await start('devices');
  await refresh(b);
  vi.advanceTimersByTime(1);
  push(a, first);
  expect(await both()).toEqual(first);
  await refresh(b);
  expect(await both()).toEqual(latest);
});

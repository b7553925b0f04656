import 'fake-indexeddb/auto';
import { IDBFactory } from 'fake-indexeddb';
import { openDB } from 'idb';
import { createStore, table } from 'keyfold';
import { createOutbox } from 'keyfold/outbox';
import { persist } from 'keyfold/persist';
import { afterEach, beforeEach, expect, vi } from 'vitest';

export const DATABASE = 'keyfold-outbox:app';

export const tables = {
  issues: table().unique('token'),
  comments: table().index('issueId', { references: 'issues', onDelete: 'cascade' }),
};
export const initial = {
  issues: [
    { id: 1, title: 'One', open: true },
    { id: 2, title: 'Two', open: true },
  ],
};
const reducers = { close: (tx, id) => tx.issues.update(id, { open: false }) };

const opened = [];

/** Exclusive Web Locks, which Node 20 lacks. */
function createLocks() {
  const tails = new Map();
  return {
    request(name, { signal }, run) {
      return new Promise((resolve, reject) => {
        const giveUp = () => reject(signal.reason);
        signal.addEventListener('abort', giveUp);
        const turn = (tails.get(name) ?? Promise.resolve()).then(() => {
          signal.removeEventListener('abort', giveUp);
          return signal.aborted ? undefined : run().then(resolve, reject);
        });
        tails.set(name, turn);
      });
    },
  };
}

/** The messages between tabs. Those on a channel that is `muted` are lost. */
export const air = { channels: new Set(), muted: new Set() };

class Channel extends EventTarget {
  constructor(name) {
    super();
    this.name = name;
    air.channels.add(this);
  }
  postMessage() {
    if (air.muted.has(this.name)) return;
    for (const other of air.channels) if (other !== this && other.name === this.name) other.hear();
  }
  hear() {
    setImmediate(() => this.dispatchEvent(new Event('message')));
  }
  close() {
    air.channels.delete(this);
  }
}

/** Has every tab read the disk, as when it wakes. */
export function wakeTabs() {
  air.muted.clear();
  for (const channel of air.channels) channel.hear();
}

/** Gives each test an empty disk and its own locks, and fails it if a store was told of an error. */
export function giveEachTestABrowser() {
  beforeEach(() => {
    air.muted.clear();
    vi.stubGlobal('indexedDB', new IDBFactory());
    vi.stubGlobal('BroadcastChannel', Channel);
    vi.stubGlobal('navigator', { locks: createLocks() });
  });
  afterEach(async () => {
    vi.restoreAllMocks();
    vi.useRealTimers();
    const tabs = opened.splice(0);
    await Promise.allSettled(tabs.map((tab) => tab.close()));
    vi.unstubAllGlobals();
    expect(tabs.flatMap((tab) => tab.errors)).toEqual([]);
  });
}

export const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 2 });

/** A server that the test answers by hand. */
export function createServer() {
  const requests = [];
  let taken = 0;
  return {
    requests,
    send: (mutation, { signal }) =>
      new Promise((resolve, reject) => requests.push({ ...mutation, signal, resolve, reject })),
    async next() {
      await until(() => expect(requests.length).toBeGreaterThan(taken));
      return requests[taken++];
    },
  };
}

/** A store with an outbox, and with `persist` if `saved` names a database. */
export function startTab({
  server = createServer(),
  saved,
  definitions = tables,
  rows = initial,
  ...options
} = {}) {
  const [errors, refusals] = [[], []];
  const onError = (error) => errors.push(error);
  const store = createStore(definitions, { initial: rows, reducers, onError });
  const tab = {
    store,
    server,
    errors,
    refusals,
    saving: saved && persist(store, { name: saved, onError }),
    outbox: createOutbox(store, {
      send: server.send,
      onRefused: ({ mutation, reason }) => refusals.push([mutation.label, reason]),
      ...options,
    }),
    issues: () => store.getState().issues.toArray(),
    issue: (id) => store.getState().issues.get(id),
    labels: () => tab.outbox.pending.map(({ label }) => label),
    retitle: (id, title) => tab.outbox.transact((tx) => tx.issues.update(id, { title }), { label: title }),
    create: (id, fields) =>
      tab.outbox.transact((tx) => tx.issues.add({ id, ...fields }), { label: 'create' }),
    comment: (id, issueId) =>
      tab.outbox.transact((tx) => tx.comments.add({ id, issueId }), { label: 'comment' }),
    async close() {
      await tab.outbox.dispose();
      await tab.saving?.dispose();
    },
  };
  opened.push(tab);
  return tab;
}

export async function openTab(options) {
  const tab = startTab({ name: 'app', ...options });
  await Promise.all([tab.outbox.ready, tab.saving?.ready]);
  return tab;
}

export async function readDisk() {
  const database = await openDB(DATABASE);
  try {
    const access = database.transaction(['meta', 'mutations', 'outcomes']);
    const [meta, mutations, outcomes] = await Promise.all(
      ['meta', 'mutations', 'outcomes'].map((name) => access.objectStore(name).getAll()),
    );
    return { meta, mutations, outcomes };
  } finally {
    database.close();
  }
}

export const storedLabels = async () => (await readDisk()).mutations.map(({ mutation }) => mutation.label);
export const untilStored = (labels) => until(async () => expect(await storedLabels()).toEqual(labels));
export const became = (from, to) => [{ table: 'issues', from, to }];

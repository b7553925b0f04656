import { table } from 'keyfold';
import { createLoader } from 'keyfold/cache';
import { ingest } from 'keyfold/ingest';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { replicas } from '../testing/replicas';

const tables = { issues: table() };

// With the clock stopped, no answer is told from an invalidation by its time.
beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'] }));
afterEach(() => void vi.useRealTimers());

describe.each(['tabs', 'devices'])('an invalidated entity, among %s,', (kind) => {
  async function start(options) {
    const { open, sync, errors } = replicas(kind);
    let version = 0;
    async function load(ids) {
      version++;
      return ids.map((id) => ({ id, title: 'Crash', version }));
    }
    async function visit() {
      const app = await open(tables);
      return { ...app, loader: createLoader(app.store, 'issues', { load, ...options }) };
    }
    const first = await visit();
    await first.loader.get(1);
    await sync();
    const versionOnNextVisit = async () => (await (await visit()).loader.get(1)).version;
    return { ...first, visit, versionOnNextVisit, sync, errors };
  }

  test.each([
    ['as it is', () => {}],
    ['after an edit', ({ issues }) => issues.update(1, { title: 'Mine' })],
    ['after a payload', ({ store }) => ingest(store.tables, 'issues', { id: 1, votes: 1 })],
  ])('is loaded by the next visit %s, and by none after that', async (_, write) => {
    const app = await start();
    app.loader.invalidate(1);
    write(app);
    expect([await app.versionOnNextVisit(), await app.versionOnNextVisit()]).toEqual([2, 2]);
    expect(app.errors).toEqual([]);
  });

  test('is fresh for the next visit once it has been loaded again', async () => {
    const app = await start();
    app.loader.invalidate(1);
    await app.loader.get(1);
    expect(await app.versionOnNextVisit()).toBe(2);
  });

  test('keeps its edits, and makes no commit or step', async () => {
    const app = await start();
    app.issues.update(1, { title: 'Mine' });
    app.history.clear();
    const listener = vi.fn();
    app.store.subscribe(listener);
    app.loader.invalidate(1);
    await app.sync();
    expect([listener.mock.calls, app.history.canUndo]).toEqual([[], false]);
    expect(await (await app.visit()).loader.get(1)).toEqual({ id: 1, title: 'Mine', version: 2 });
  });

  test('is stale in one that is already open', async () => {
    const app = await start();
    const other = await app.visit();
    app.loader.invalidate(1);
    await app.sync();
    expect((await other.loader.get(1)).version).toBe(2);
  });

  test('is stale though it was evicted', async () => {
    const app = await start({ maxSize: 1 });
    await app.loader.get(2);
    app.loader.invalidate(1);
    expect(app.issues.ids()).toEqual([2]);
    expect(await app.versionOnNextVisit()).toBe(3);
  });

  test('is stale though an answer was on its way', async () => {
    const app = await start();
    const answer = app.loader.refresh(1);
    app.loader.invalidate(1);
    await answer;
    expect(await app.versionOnNextVisit()).toBe(3);
  });

  test('is stale though a transaction invalidated it', async () => {
    const app = await start();
    app.store.transact(() => app.loader.invalidate(1));
    expect(await app.versionOnNextVisit()).toBe(2);
  });

  test('does not displace a later answer that it had not heard of', async () => {
    const app = await start();
    const other = await app.visit();
    vi.advanceTimersByTime(1);
    await other.loader.refresh(1);
    app.loader.invalidate(1);
    expect(await app.versionOnNextVisit()).toBe(2);
  });
});

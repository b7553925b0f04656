import { once } from 'node:events';
import { appendFile, mkdtemp, readdir, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { build } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { sourceAliases } from '../../vite.config.js';
import { chromiumOptions, launchChromium } from './chromium.js';
import { newProfile, startKillable } from './killable.js';

const PATIENCE = { timeout: 30_000 };

let server;
let origin;

beforeAll(async () => {
  const entry = fileURLToPath(new URL('persist-page.js', import.meta.url));
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'warn',
    resolve: { alias: sourceAliases },
    define: { 'process.env.NODE_ENV': '"production"' },
    build: { write: false, minify: false, lib: { entry, formats: ['es'] } },
  });
  server = createServer(({ url }, response) => {
    const isScript = url === '/page.js';
    response.setHeader('Content-Type', isScript ? 'text/javascript' : 'text/html');
    response.end(isScript ? output[0].code : '<!doctype html><script type="module" src="/page.js"></script>');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  origin = `http://127.0.0.1:${server.address().port}`;
});

afterAll(() => server?.close());

async function openTab(context) {
  const page = await context.newPage();
  await page.goto(origin);
  await page.evaluate('app.saving.ready');
  return page;
}

async function reload(page) {
  await page.reload();
  await page.evaluate('app.saving.ready');
}

describe('in one browser', () => {
  let browser;
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser?.close());

  test('entities, their order and the types of their ids survive a reload', async () => {
    const page = await openTab(await browser.newContext());
    const before = await page.evaluate(async () => {
      const { users, saving } = window.app;
      const ids = ['7', 7, 7n, true, new Date(7), ['room', [false]], '\ud800', Infinity, 'gone'];
      users.addMany(ids.map((id) => ({ id, seen: new Date(1), score: NaN })));
      users.move(7n, 0);
      users.remove('gone');
      users.add({ id: 'rich', tags: new Set(['a']), counts: new Map([[1, 2n]]), file: new Blob(['text']) });
      await saving.flush();
      return users.slice(0, -1).toArray();
    });
    await reload(page);
    expect(await page.evaluate('app.users.slice(0, -1).toArray()')).toEqual(before);
    const rich = await page.evaluate(async () => {
      const { tags, counts, file } = window.app.users.at(-1);
      return [tags.has('a'), counts.get(1), await file.text()];
    });
    expect(rich).toEqual([true, 2n, 'text']);
  });

  test('two tabs stay in step, and agree on a key that both took', async () => {
    const context = await browser.newContext();
    const [a, b] = [await openTab(context), await openTab(context)];
    await a.evaluate(`app.users.add({ id: 'ada' })`);
    await b.waitForFunction(`app.users.has('ada')`);

    // Nothing can be saved meanwhile, so each tab writes before it can hear of the other.
    await a.evaluate('app.lockDatabase()');
    const write = (id) => {
      window.app.users.update('ada', { [id]: true });
      window.app.users.add({ id, email: 'same' });
    };
    await a.evaluate(write, 'a');
    await b.evaluate(write, 'b');
    await a.evaluate('app.unlockDatabase()');

    const view = (page) => page.evaluate('[app.users.toArray(), app.saving.conflicts.map(({ id }) => id)]');
    const users = [
      { id: 'ada', a: true, b: true },
      { id: 'a', email: 'same' },
    ];
    for (const page of [a, b, await openTab(context)]) {
      await expect.poll(() => view(page), PATIENCE).toEqual([users, ['b']]);
    }
    await b.evaluate('app.saving.discard(app.saving.conflicts[0])');
    await expect.poll(() => view(a), PATIENCE).toEqual([users, []]);
  });

  test('a commit that exceeds the quota is reported, and saved once there is room', async () => {
    const context = await browser.newContext();
    const page = await context.newPage();
    const devtools = await context.newCDPSession(page);
    await devtools.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 500_000 });
    await page.goto(origin);
    await page.evaluate(async () => {
      await window.app.saving.ready;
      const noise = () => crypto.getRandomValues(new Uint8Array(50_000));
      window.app.users.addMany(Array.from({ length: 40 }, (_, id) => ({ id, noise: noise() })));
    });
    await page.waitForFunction(`app.saving.status === 'error'`);
    expect(await page.evaluate('app.errors')).toEqual([expect.stringMatching(/out of space/)]);
    expect(await (await openTab(context)).evaluate('app.users.size')).toBe(0);

    await devtools.send('Storage.overrideQuotaForOrigin', { origin });
    await page.waitForFunction(`app.saving.status === 'saved'`);
    await reload(page);
    expect(await page.evaluate('app.users.size')).toBe(40);
  });

  async function twoTabsWithLittleRoom() {
    const context = await browser.newContext();
    const devtools = await context.newCDPSession(await context.newPage());
    await devtools.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 3_000_000 });
    return [await openTab(context), await openTab(context)];
  }

  test('on a full disk, removing an entity frees its space, and other tabs hear of it', async () => {
    const [page, other] = await twoTabsWithLittleRoom();
    const kept = await page.evaluate('app.fillDisk()');
    expect(await page.evaluate('app.errors.at(-1)')).toMatch(/out of space/);

    await page.evaluate(`app.users.remove('large'), app.saving.flush().catch(() => {})`);
    await other.waitForFunction(`!app.users.has('large') && app.users.size >= ${kept}`);
    await page.waitForFunction(`app.saving.status === 'saved'`);
    await reload(page);
    expect(await page.evaluate(`[app.users.has('large'), app.users.size]`)).toEqual([false, kept + 1]);
  });

  test('on a full disk, a reset empties the database and resets other tabs', async () => {
    const [page, other] = await twoTabsWithLittleRoom();
    await page.evaluate('app.fillDisk()');

    await page.evaluate('app.store.reset(), app.saving.flush().catch(() => {})');
    expect(await page.evaluate('app.savedIds()')).toEqual([]);
    await other.waitForFunction('app.store.tables.accounts.size === 0');
    await page.waitForFunction(`app.saving.status === 'saved'`);
  });

  test.each([
    ['a Proxy', `{ tags: new Proxy(['a'], {}) }`, /1 in users cannot be saved: it has a Proxy.* at tags/],
    [
      'a WebAssembly module',
      '{ code: new WebAssembly.Module(new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0])) }',
      /1 in users cannot be saved/,
    ],
  ])('%s holds back only its own commit, and is named', async (_, fields, message) => {
    const context = await browser.newContext();
    const page = await openTab(context);
    await page.evaluate(`app.users.add({ id: 1, ...${fields} }), app.users.add({ id: 2 }), 0`);
    await expect(page.evaluate('app.saving.flush()')).rejects.toThrow(message);
    expect(await page.evaluate('app.savedIds()')).toEqual([2]);
    await page.evaluate('app.users.set({ id: 1 }), app.saving.flush()');
    expect(await page.evaluate('app.savedIds()')).toEqual([1, 2]);
  });

  test('a file that is gone from the disk holds back only its own commit, and is named', async () => {
    const path = join(await newProfile(), 'photo.txt');
    await appendFile(path, 'pixels');
    // A private window keeps its Blobs in memory, and never reads the file.
    const context = await chromium.launchPersistentContext(await newProfile(), chromiumOptions());
    onTestFinished(() => context.close());
    const page = await openTab(context);
    await page.evaluate(`document.body.innerHTML = '<input type="file">'`);
    await page.setInputFiles('input', path);
    await page.evaluate(`(window.file = document.querySelector('input').files[0]).size`);
    await rm(path);
    await page.evaluate(
      `app.users.add({ id: 0 }), app.users.add({ id: 1, file }), app.users.add({ id: 2 }), 0`,
    );
    await expect(page.evaluate('app.saving.flush()')).rejects.toThrow(/1 in users cannot be saved/);
    expect(await page.evaluate('app.savedIds()')).toEqual([0, 2]);
  });

  test('undo puts back a Blob after another tab has edited a different field', async () => {
    const context = await browser.newContext();
    const [a, b] = [await openTab(context), await openTab(context)];
    await a.evaluate(`app.users.add({ id: 1, file: new Blob(['old']) }), 0`);
    await a.evaluate(
      `app.startHistory(), app.users.update(1, { file: new Blob(['new']) }), app.saving.flush()`,
    );
    await b.evaluate(
      `app.saving.flush().then(() => app.users.update(1, { name: 'Ada' })).then(app.saving.flush)`,
    );
    await a.evaluate('app.saving.flush().then(() => app.history.undo()).then(app.saving.flush)');
    await b.evaluate('app.saving.flush()');
    for (const page of [a, b]) {
      expect(
        await page.evaluate('Promise.all([app.users.get(1).name, app.users.get(1).file.text()])'),
      ).toEqual(['Ada', 'old']);
    }
  });

  test('scratch databases that an earlier release left are deleted', async () => {
    const page = await openTab(await browser.newContext());
    await page.evaluate(`app.openDB('keyfold-scratch-left').then((database) => database.close())`);
    await reload(page);
    const names = () => page.evaluate('indexedDB.databases().then((all) => all.map(({ name }) => name))');
    await expect.poll(names, PATIENCE).toEqual(['app']);
  });

  test('200,000 entities are saved in one commit, loaded and removed', async () => {
    const page = await openTab(await browser.newContext());
    await page.evaluate(() => {
      window.app.store.tables.transfers.addMany(
        Array.from({ length: 200_000 }, (_, id) => ({ id, from: 0 })),
      );
      return window.app.saving.flush();
    });
    await reload(page);
    expect(await page.evaluate('app.store.tables.transfers.by.from.get(0).size')).toBe(200_000);
    await page.evaluate('app.store.tables.transfers.clear(), app.saving.flush()');
    await reload(page);
    expect(await page.evaluate('app.store.tables.transfers.size')).toBe(0);
  });
});

describe('a page that leaves', () => {
  const TRIES = 8;
  let browser;
  let profile;
  beforeAll(async () => {
    profile = await mkdtemp(join(tmpdir(), 'keyfold-persist-'));
    browser = await chromium.launchPersistentContext(profile, chromiumOptions());
  });
  afterAll(async () => {
    await browser?.close();
    await rm(profile, { recursive: true, force: true, maxRetries: 3 });
  });

  /** Runs a script that ends in a navigation, and waits for the next page to load. */
  async function leave(page, script) {
    await page.evaluate(
      `window.isOld = true, setTimeout(async () => { ${script}; location.href = '/?' + Math.random() })`,
    );
    await page.waitForFunction('!window.isOld && window.app');
    await page.evaluate('app.saving.ready');
  }

  test.each([
    ['just before it navigates', 'app.users.add({ id })'],
    [
      'while an earlier save is running',
      `app.users.add({ id, n: 1 }); await new Promise(setTimeout); app.users.update(id, { n: undefined })`,
    ],
    ['in pagehide', `addEventListener('pagehide', () => app.users.add({ id }))`],
  ])('keeps a write made %s', async (name, script) => {
    const page = await openTab(browser);
    const kept = [];
    for (let count = 0; count < TRIES; count++) {
      const id = `${name} ${count}`;
      await leave(page, `const id = '${id}'; ${script}`);
      kept.push(await page.evaluate((id) => window.app.users.has(id) && !window.app.users.get(id).n, id));
    }
    await page.close();
    expect(kept).toEqual(Array(TRIES).fill(true));
  });

  test('does not overwrite what another tab has saved, unheard', async () => {
    const [a, b] = [await openTab(browser), await openTab(browser)];
    await a.evaluate(`app.users.addMany([{ id: 'both' }, { id: 'gone' }]), app.saving.flush()`);
    await b.evaluate('app.saving.flush()');
    await a.evaluate('BroadcastChannel.prototype.postMessage = () => {}');
    await a.evaluate(`app.users.update('both', { a: 1 }), app.users.remove('gone'), app.saving.flush()`);
    await leave(b, `app.users.update('both', { b: 1 }); app.users.upsert({ id: 'gone', b: 1 })`);
    expect(await b.evaluate(`[app.users.get('both'), app.users.has('gone')]`)).toEqual([
      { id: 'both', a: 1, b: 1 },
      false,
    ]);
    await Promise.all([a.close(), b.close()]);
  });

  test('has logged out', async () => {
    const page = await openTab(browser);
    for (let count = 0; count < TRIES; count++) {
      // Deleting this many takes longer than the page has.
      await page.evaluate(
        `app.users.addMany([...Array(2000).keys()].map((id) => ({ id }))), app.saving.flush()`,
      );
      await leave(page, `app.store.reset({ users: [{ id: 'guest' }] })`);
      expect(await page.evaluate('app.savedIds()')).toEqual(['guest']);
    }
    await page.close();
  });
});

test.skipIf(process.platform === 'win32')(
  'after the browser is killed, 20 times, every flushed commit is there and none is partial',
  { timeout: 600_000 },
  async () => {
    const profile = await newProfile();
    let flushed = 0;

    for (let kills = 0; kills <= 20; kills++) {
      const { context, kill } = await startKillable(profile);
      const page = await openTab(context);
      const saved = await page.evaluate('app.lastTransfer()');
      expect(saved).toBeGreaterThanOrEqual(flushed);
      const { loaded, replayed } = await page.evaluate('app.audit()');
      expect(loaded).toEqual(replayed);
      expect(await page.evaluate('[app.errors, app.saving.conflicts]')).toEqual([[], []]);

      // The kill comes straight after a flush or some milliseconds into later saves, differently each time.
      await new Promise((resolve, reject) => {
        const onFlushed = (id) => {
          flushed = Math.max(flushed, id);
          if (id === saved + 10 + kills) setTimeout(resolve, kills % 7);
        };
        page
          .exposeFunction('onFlushed', onFlushed)
          .then(() => page.evaluate('app.stream(onFlushed)'))
          .catch(reject);
      });
      await kill();
    }
  },
);

test.skipIf(process.platform === 'win32')(
  'a record that a kill tore does not cost the database, and a database that the browser deleted is reported',
  async ({ skip }) => {
    const profile = await newProfile();

    async function addAndKill(id) {
      const { context, kill } = await startKillable(profile);
      const page = await openTab(context);
      await page.evaluate(`app.users.add({ id: '${id}' }), app.saving.flush()`);
      const found = await page.evaluate('({ ids: app.users.ids(), errors: app.errors })');
      await kill();
      return found;
    }

    /** Appends the header of a LevelDB record: a wrong checksum, a length of 100 and a type. */
    async function damageLog(bytesThatFollow) {
      const folder = join(profile, 'Default', 'IndexedDB');
      const logs = (await readdir(folder, { recursive: true })).filter((name) => name.endsWith('.log'));
      skip(logs.length === 0, 'This browser does not keep IndexedDB in LevelDB.');
      const record = Buffer.concat([Buffer.from([1, 2, 3, 4, 100, 0, 1]), Buffer.alloc(bytesThatFollow)]);
      await appendFile(join(folder, logs.sort().at(-1)), record);
    }

    await addAndKill('a');
    await damageLog(0);
    await addAndKill('b');
    expect(await addAndKill('c')).toEqual({ ids: ['a', 'b', 'c'], errors: [] });

    await damageLog(100);
    expect(await addAndKill('d')).toEqual({
      ids: ['d'],
      errors: [expect.stringMatching(/corrupt and deleted/)],
    });
  },
);

import { once } from 'node:events';
import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { sourceAliases } from '../../vite.config.js';
import { launchFirefox } from './firefox.js';

const PATIENCE = { timeout: 60_000 };
const HTML = '<!doctype html><meta charset="utf-8"><script type="module" src="/page.js"></script>';

let server;

beforeAll(async () => {
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'error',
    resolve: { alias: sourceAliases },
    define: { 'process.env.NODE_ENV': '"production"' },
    oxc: { jsx: { development: false } },
    build: {
      write: false,
      minify: false,
      // The manifest says that no file has side effects, which would drop the page's first import.
      rolldownOptions: { treeshake: false },
      lib: { entry: join(import.meta.dirname, 'page.jsx'), formats: ['es'] },
    },
  });
  server = createServer(({ url }, response) => {
    const isScript = url === '/page.js';
    response.setHeader('Content-Type', isScript ? 'text/javascript' : 'text/html');
    response.end(isScript ? output[0].code : HTML);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
});

afterAll(() => server?.close());

async function openTab(context) {
  const page = await context.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}`, PATIENCE);
  await page.evaluate('app.saving.ready');
  return page;
}

async function reload(page) {
  await page.reload(PATIENCE);
  await page.evaluate('app.saving.ready');
}

const eventually = (page, expression) => expect.poll(() => page.evaluate(expression), PATIENCE);

describe('in one browser', () => {
  let browser;
  beforeAll(async () => void (browser = await launchFirefox()));
  afterAll(() => browser?.close());

  async function newContext() {
    const context = await browser.createBrowserContext();
    onTestFinished(() => context.close());
    return context;
  }

  test('entities, their order and the types of their values survive a reload', async () => {
    const page = await openTab(await newContext());
    const describeIds = `app.users.ids().map((id) => typeof id + JSON.stringify(String(id)))`;
    await page.evaluate(async () => {
      const { users, saving } = window.app;
      const ids = ['7', 7, 7n, true, new Date(7), ['room', [false]], '\ud800', Infinity, 'gone'];
      users.addMany(ids.map((id) => ({ id })));
      users.move(7n, 0);
      users.remove('gone');
      users.add({ id: 'rich', tags: new Set(['a']), counts: new Map([[1, 2n]]), file: new Blob(['text']) });
      await saving.flush();
    });
    const before = await page.evaluate(describeIds);
    await reload(page);
    expect([before.length, await page.evaluate(describeIds)]).toEqual([9, before]);
    const rich = await page.evaluate(async () => {
      const { tags, counts, file } = window.app.users.at(-1);
      return [tags.has('a'), counts.get(1) === 2n, await file.text(), window.app.errors];
    });
    expect(rich).toEqual([true, true, 'text', []]);
  });

  test('a large commit is saved, loaded and removed', async () => {
    const page = await openTab(await newContext());
    await page.evaluate(() => {
      window.app.store.tables.transfers.addMany(Array.from({ length: 20_000 }, (_, id) => ({ id, from: 0 })));
      return window.app.saving.flush();
    });
    await reload(page);
    expect(await page.evaluate('app.store.tables.transfers.by.from.get(0).size')).toBe(20_000);
    await page.evaluate('app.store.tables.transfers.clear(), app.saving.flush()');
    await reload(page);
    expect(await page.evaluate('app.store.tables.transfers.size')).toBe(0);
  });

  test('two tabs stay in step, and agree on a key that both took', async () => {
    const context = await newContext();
    const [a, b] = [await openTab(context), await openTab(context)];
    await a.evaluate(`void app.users.add({ id: 'ada' })`);
    await eventually(b, `app.users.has('ada')`).toBe(true);

    // Nothing can be saved meanwhile, so each tab writes before it can hear of the other.
    await a.evaluate('app.lockDatabase()');
    const write = (id) => {
      window.app.users.update('ada', { [id]: true });
      window.app.users.add({ id, email: 'same' });
    };
    await a.evaluate(write, 'a');
    await b.evaluate(write, 'b');
    await a.evaluate('app.unlockDatabase()');

    const view = '[app.users.toArray(), app.saving.conflicts.map(({ id }) => id)]';
    const users = [
      { id: 'ada', a: true, b: true },
      { id: 'a', email: 'same' },
    ];
    for (const page of [a, b, await openTab(context)]) await eventually(page, view).toEqual([users, ['b']]);
    await b.evaluate('app.saving.discard(app.saving.conflicts[0])');
    await eventually(a, view).toEqual([users, []]);
  });

  test('the hooks render one row for a click, follow another tab, load, undo and let go', async () => {
    const context = await newContext();
    const [other, page] = [await openTab(context), await openTab(context)];
    const texts = `Array.from(document.querySelectorAll('p, li'), (element) => element.textContent)`;
    await page.evaluate('app.render()');
    await other.evaluate(`app.users.addMany([{ id: 'ada', clicks: 0 }, { id: 'bo', clicks: 0 }])`);
    await eventually(page, texts).toEqual(['Loaded', 'ada: 0', 'bo: 0']);

    await page.evaluate('app.rendered.length = 0');
    await page.click('#bo');
    await eventually(page, texts).toEqual(['Loaded', 'ada: 0', 'bo: 1']);
    expect(await page.evaluate('app.rendered')).toEqual(['bo']);
    await eventually(other, `app.users.get('bo').clicks`).toBe(1);

    await other.evaluate(`void app.users.remove('ada')`);
    await page.click('button');
    await eventually(page, texts).toEqual(['Loaded', 'bo: 0']);
    expect(await page.evaluate('app.root.unmount(), [app.watcherCount(), app.errors]')).toEqual([0, []]);
  });
});

test.skipIf(process.platform === 'win32')(
  'after the browser is killed, every flushed commit is there and none is partial',
  async () => {
    const profile = await mkdtemp(join(tmpdir(), 'keyfold-firefox-'));
    let browser;
    onTestFinished(async () => {
      await browser?.close();
      await rm(profile, { recursive: true, force: true, maxRetries: 3 });
    });
    let flushed = 0;

    for (let kills = 0; ; kills++) {
      browser = await launchFirefox(profile);
      const page = await openTab(browser);
      expect(await page.evaluate('app.lastTransfer()')).toBeGreaterThanOrEqual(flushed);
      const { loaded, replayed } = JSON.parse(await page.evaluate('JSON.stringify(app.audit())'));
      expect([loaded, await page.evaluate('app.errors')]).toEqual([replayed, []]);
      if (kills === 2) return;

      await page.evaluate('window.flushed = 0, void app.stream((id) => (window.flushed = id))');
      await eventually(page, 'flushed').toBeGreaterThan(flushed + 20);
      flushed = await page.evaluate('flushed');
      // Puppeteer starts the browser in a process group of its own, so this ends all of it and nothing else.
      const exit = once(browser.process(), 'exit');
      process.kill(-browser.process().pid, 'SIGKILL');
      await exit;
      // Puppeteer now moves its backups of the profile's settings back, which a new launch must not race.
      await expect.poll(async () => (await readdir(profile)).join(), PATIENCE).not.toContain('.puppeteer');
    }
  },
);

import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { sourceAliases } from '../../vite.config.js';
import { launchChromium } from './chromium.js';
import { newProfile, startKillable } from './killable.js';

const PATIENCE = { timeout: 60_000 };

const bundle = build({
  build: {
    write: false,
    lib: { entry: fileURLToPath(new URL('outbox-page.js', import.meta.url)), formats: ['es'] },
  },
  configFile: false,
  define: { 'process.env.NODE_ENV': '"production"' },
  logLevel: 'warn',
  resolve: { alias: sourceAliases },
});

/** Serves the page, and stores each note once, under an id of its own. While `isSilent` it does not answer. */
async function startSite() {
  const script = (await bundle)[0].output[0].code;
  const site = { notes: new Map(), requests: [], isSilent: false };
  const server = createServer(async (request, response) => {
    if (request.method === 'GET') {
      response.setHeader('Content-Type', request.url === '/page.js' ? 'text/javascript' : 'text/html');
      return response.end(
        request.url === '/page.js' ? script : '<script type="module" src="/page.js"></script>',
      );
    }
    const { key, note } = await json(request).catch(() => ({}));
    if (!key) return; // The browser died in mid-request.
    site.requests.push(key);
    if (!site.notes.has(key)) site.notes.set(key, { ...note, id: site.notes.size + 1 });
    if (!site.isSilent) response.end(String(site.notes.get(key).id));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return Object.assign(site, {
    async open(context) {
      const page = await context.newPage();
      await page.goto(`http://127.0.0.1:${server.address().port}`, PATIENCE);
      await page.evaluate('app.ready');
      return page;
    },
    async expectShownIn(page) {
      await page.evaluate('app.outbox.flush()');
      const notes = await page.evaluate('app.notes()');
      expect(notes.sort((a, b) => a.id - b.id)).toEqual([...site.notes.values()]);
      expect(await page.evaluate('app.errors')).toEqual([]);
    },
  });
}

test('closing the sending tab in mid-request loses nothing, and repeats only that request', async () => {
  const [site, browser] = await Promise.all([startSite(), launchChromium()]);
  onTestFinished(() => browser.close());
  const context = await browser.newContext();
  const [a, b] = [await site.open(context), await site.open(context)];

  site.isSilent = true;
  const first = await a.evaluate(`app.add('parent').key`);
  await b.waitForFunction('app.notes().length === 1');
  const second = await b.evaluate(`app.add('child', 'new parent').key`);
  await a.waitForFunction('app.outbox.pending.length === 2');
  await expect.poll(() => site.requests, PATIENCE).toEqual([first]);
  // The lock goes to whichever tab asked first.
  const { held } = await a.evaluate('navigator.locks.query()');
  const isASending = await a.evaluate(
    async (clientId) => {
      const own = await navigator.locks.request('own', () => navigator.locks.query());
      return own.held.find(({ name }) => name === 'own').clientId === clientId;
    },
    held.find(({ name }) => name === 'keyfold-outbox:app').clientId,
  );

  site.isSilent = false;
  await (isASending ? a : b).close();
  await site.expectShownIn(isASending ? b : a);
  expect(site.requests).toEqual([first, first, second]);
  expect(site.notes.get(second)).toEqual({ id: 2, text: 'child', parent: 1 });
});

test('a mutation made just before a navigation is sent by the next page', async () => {
  const [site, browser] = await Promise.all([startSite(), launchChromium()]);
  onTestFinished(() => browser.close());
  const page = await site.open(await browser.newContext());
  for (let count = 1; count <= 5; count++) {
    await page.evaluate(`setTimeout(() => { app.add('${count}'); location.href = '/?${count}'; })`);
    await page.waitForURL(new RegExp(`\\?${count}$`), PATIENCE);
    await page.evaluate('app.ready');
  }
  await site.expectShownIn(page);
  expect([...site.notes.values()].map(({ text }) => text)).toEqual(['1', '2', '3', '4', '5']);
});

test.skipIf(process.platform === 'win32')(
  'twenty kills lose no mutation that was on disk, and no row that an answer confirmed',
  { timeout: 900_000 },
  async () => {
    const [site, profile] = await Promise.all([startSite(), newProfile()]);
    const stored = new Set();
    for (let kills = 0; kills < 20; kills++) {
      const { context, kill } = await startKillable(profile);
      const page = await site.open(context);
      // Some runs die waiting for the server, and the others at any point of sending, saving or queuing.
      site.isSilent = kills % 4 === 0;
      const enough = stored.size + 3 + (kills % 5);
      await new Promise((resolve, reject) => {
        const onStored = (keys) => {
          for (const key of keys) stored.add(key);
          if (stored.size >= enough) setTimeout(resolve, kills % 7);
        };
        page
          .exposeFunction('onStored', onStored)
          .then(() => page.evaluate(`app.stream(${kills}, onStored)`))
          .catch(reject);
      });
      await kill();
    }

    site.isSilent = false;
    await site.expectShownIn(await site.open((await startKillable(profile)).context));
    expect([...site.notes.keys()].filter((key) => stored.has(key))).toEqual([...stored]);
    expect([...site.notes.values()].filter(({ parent }) => typeof parent === 'string')).toEqual([]);
  },
);

import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createServer } from 'vite';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { sourceAliases } from '../../vite.config.js';
import { root } from '../testing/type-check.js';
import { launchChromium } from './chromium.js';

const PATIENCE = { timeout: 60_000 };

const RECIPE = /## Hot reload.*?```ts norun\n(.*?)```/s.exec(
  readFileSync(join(root, 'docs/guide.md'), 'utf8'),
)[1];
const WITHOUT_SAVING = RECIPE.replace(/^.*(persist|saving).*\n/gm, '');

/** Like a component under any framework's plugin, it accepts the updates of what it imports. */
const VIEW = `import * as app from './store.ts';
  await app.saving?.ready;
  (window.apps ??= []).push(app);
  import.meta.hot.accept();`;

let browser;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

async function serve(source) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'keyfold-hot-')));
  const write = (name, text) => writeFileSync(join(folder, name), text);
  write('index.html', '<link rel="icon" href="data:,"><script type="module" src="/view.js"></script>');
  write('view.js', VIEW);
  write('store.ts', source);
  const server = await createServer({
    configFile: false,
    root: folder,
    logLevel: 'error',
    resolve: { alias: sourceAliases },
    optimizeDeps: { noDiscovery: true },
    // Vite's own watcher drops a change that comes within 50 ms of the last, so `edit` reports each itself.
    server: { host: '127.0.0.1', port: 0, watch: null, fs: { allow: [folder, root] } },
  });
  const context = await browser.newContext();
  onTestFinished(async () => {
    await context.close();
    await server.close();
    rmSync(folder, { recursive: true, force: true });
  });
  await server.listen();

  const errors = [];
  async function open() {
    const page = await context.newPage();
    page.on('pageerror', (error) => errors.push(error.message));
    await page.goto(server.resolvedUrls.local[0]);
    await page.waitForFunction('window.apps', null, PATIENCE);
    return page;
  }
  /** Adds an index to the table, and waits for the store that has it. */
  async function edit(page, index) {
    write('store.ts', source.replace('>() }', `>().index('${index}', { key: 'text' }) }`));
    server.watcher.emit('change', join(folder, 'store.ts'));
    await page.waitForFunction(`'${index}' in apps.at(-1).store.tables.notes.by`, null, PATIENCE);
  }
  return { open, edit, errors };
}

const add = (page, id) => page.evaluate(`apps.at(-1).store.tables.notes.add({ id: ${id}, text: 'note' })`);
const idsByStore = (page) => page.evaluate('apps.map(({ store }) => store.getState().notes.ids())');

test("the guide's recipe keeps the data of a store that is not saved", async () => {
  const { open, edit, errors } = await serve(WITHOUT_SAVING);
  const page = await open();
  await add(page, 1);
  await edit(page, 'first');
  await add(page, 2);
  await edit(page, 'second');
  expect([await idsByStore(page), errors]).toEqual([[[1], [1, 2], [1, 2]], []]);
});

test('with saving, only the newest store follows the database', async () => {
  const { open, edit, errors } = await serve(RECIPE);
  const page = await open();
  await add(page, 1);
  await edit(page, 'first');
  await add(page, 2);
  await edit(page, 'second');

  await add(await open(), 3);
  await expect.poll(() => idsByStore(page), PATIENCE).toEqual([[1], [1, 2], [1, 2, 3]]);
  await page.reload();
  await page.waitForFunction('window.apps', null, PATIENCE);
  expect([await idsByStore(page), errors]).toEqual([[[1, 2, 3]], []]);
});

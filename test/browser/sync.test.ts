import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from './chromium.js';
import {
  axeViolations,
  collectErrors,
  collectForeignRequests,
  DESKTOP,
  startExplorer,
} from './explorer-server.js';
import { scratchFolder, startSyncServer } from './sync-process.js';

const PATIENCE = 60_000;
const eventually = (read) => expect.poll(read, { timeout: PATIENCE });

let explorer;
let browser;
beforeAll(async () => {
  [explorer, browser] = await Promise.all([startExplorer(), launchChromium()]);
});
afterAll(() => Promise.all([browser?.close(), explorer?.close()]));

/** The explorer in a browser context of its own, which shares no storage with any other. */
async function openDevice() {
  const context = await browser.newContext({ viewport: DESKTOP });
  onTestFinished(() => context.close());
  context.setDefaultTimeout(PATIENCE);
  const page = await context.newPage();
  const errors = collectErrors(page);
  const foreign = collectForeignRequests(page, explorer.url);
  await page.goto(explorer.url);

  const panel = page.getByRole('region', { name: 'Saved places' });
  const press = (name) => panel.getByRole('button', { name, exact: true }).click();
  const shows = (state) => eventually(() => panel.getByRole('status').innerText()).toBe(state);
  return {
    context,
    page,
    panel,
    errors,
    foreign,
    press,
    shows,
    lists: (...names) => eventually(() => panel.locator('ol strong').allInnerTexts()).toEqual(names),
    async save(city) {
      await page.locator('.browser').getByRole('link', { name: city, exact: true }).click();
      await page
        .getByRole('region', { name: city, exact: true })
        .getByRole('button', { name: 'Save place', exact: true })
        .click();
    },
    async nickname(city, text) {
      await panel.getByLabel(`Nickname for ${city}`).fill(text);
      await page.keyboard.press('Enter');
    },
    async connect({ url, token }, state = 'Connected') {
      await panel.getByLabel('Server address').fill(url);
      await panel.getByLabel('Token').fill(token);
      await press('Connect');
      await shows(state);
    },
  };
}

test('with no server the list works, survives a reload and makes no request', async () => {
  const a = await openDevice();
  await a.save('Shanghai');
  await a.save('Mumbai');
  await a.press('Move up Mumbai');
  await a.nickname('Mumbai', '<b>Home</b>');
  await a.nickname('Shanghai', '<B>HOME</B>');
  expect(await a.panel.getByRole('alert').innerText()).toBe('Mumbai already has that nickname.');
  expect(await axeViolations(a.page)).toEqual([]);

  await a.page.reload();
  await a.lists('Mumbai', 'Shanghai');
  expect(await a.panel.getByLabel('Nickname for Mumbai').inputValue()).toBe('<b>Home</b>');
  await a.shows('On this device only');
  expect([a.errors, a.foreign]).toEqual([[], []]);
});

test('two browsers stay in step, through one going offline and through a restart of the server', async () => {
  const folder = await scratchFolder();
  const server = await startSyncServer(folder);
  const [a, b] = await Promise.all([openDevice(), openDevice()]);
  await a.save('Shanghai');
  await a.connect(server);
  await b.connect(server);
  await b.lists('Shanghai');
  await b.save('Mumbai');
  await a.lists('Shanghai', 'Mumbai');

  // Apart, they edit different fields of one place, and give one nickname to two places.
  await b.context.setOffline(true);
  await b.shows('Offline, retrying');
  await a.nickname('Mumbai', 'Home');
  await b.panel.getByLabel('Visited Mumbai').check();
  await b.nickname('Shanghai', 'home');
  expect(await b.panel.getByLabel('Nickname for Mumbai').inputValue()).toBe('');
  await b.context.setOffline(false);
  for (const device of [a, b]) {
    await device.lists('Mumbai');
    expect(await device.panel.getByRole('list', { name: 'Conflicts' }).innerText()).toContain(
      'Shanghai is off the list',
    );
    expect(await device.panel.getByLabel('Nickname for Mumbai').inputValue()).toBe('Home');
    expect(await device.panel.getByLabel('Visited Mumbai').isChecked()).toBe(true);
  }
  expect(await axeViolations(a.page)).toEqual([]);
  await a.press('Keep without nickname');
  await b.lists('Mumbai', 'Shanghai');
  expect(await b.panel.getByRole('list', { name: 'Conflicts' }).count()).toBe(0);

  await server.stop();
  await a.shows('Offline, retrying');
  await a.save('Beijing');
  await b.press('Remove Mumbai');
  await a.page.reload();
  await a.lists('Mumbai', 'Shanghai', 'Beijing');
  await startSyncServer(folder, { port: server.port });
  for (const device of [a, b]) {
    await device.lists('Shanghai', 'Beijing');
    await device.shows('Connected');
    expect(device.errors.filter((error) => !error.includes('WebSocket'))).toEqual([]);
  }
});

test('a wrong token reads and writes nothing, and the right one can then be given', async () => {
  const server = await startSyncServer(await scratchFolder());
  const [a, b] = await Promise.all([openDevice(), openDevice()]);
  await a.connect(server);
  await a.save('Shanghai');
  await b.save('Mumbai');
  await b.connect({ ...server, token: 'wrong' }, 'Refused');
  expect(await b.panel.getByRole('alert').innerText()).toContain('refused that token');
  expect(await axeViolations(b.page)).toEqual([]);

  // Connecting afresh fetches all that the server has.
  await a.press('Disconnect');
  await a.connect(server);
  await a.lists('Shanghai');
  await b.lists('Mumbai');

  await b.connect(server);
  await a.lists('Mumbai', 'Shanghai');
  await b.lists('Mumbai', 'Shanghai');
  expect([a.errors, b.errors]).toEqual([[], []]);
});

test("after the site's data is cleared, syncing and saving go on", async () => {
  const server = await startSyncServer(await scratchFolder());
  const [a, b] = await Promise.all([openDevice(), openDevice()]);
  await a.save('Shanghai');
  await a.connect(server);
  await b.connect(server);
  await b.lists('Shanghai');

  const devtools = await a.context.newCDPSession(a.page);
  const origin = new URL(explorer.url).origin;
  await devtools.send('Storage.clearDataForOrigin', { origin, storageTypes: 'indexeddb' });
  await a.save('Mumbai');
  await b.lists('Shanghai', 'Mumbai');
  await b.save('Beijing');
  await a.lists('Shanghai', 'Mumbai', 'Beijing');

  await a.press('Disconnect');
  await a.page.reload();
  await a.lists('Shanghai', 'Mumbai', 'Beijing');
  expect([a.errors, b.errors]).toEqual([[], []]);
});

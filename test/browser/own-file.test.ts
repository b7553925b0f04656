import { mkdtemp, readFile, rm, truncate, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from './chromium.js';
import { eventually, PATIENCE } from './explorer-page.js';
import {
  axeViolations,
  collectErrors,
  collectForeignRequests,
  DESKTOP,
  PHONE,
  startExplorer,
} from './explorer-server.js';

let explorer: Awaited<ReturnType<typeof startExplorer>>;
let browser: Browser;
let page: Page;
let complaints: string[][];

beforeAll(async () => {
  [explorer, browser] = await Promise.all([startExplorer(), launchChromium()]);
});
afterAll(() => Promise.all([browser?.close(), explorer?.close()]));
afterEach(async () => {
  await page.context().close();
  expect(complaints.flat()).toEqual([]);
});

async function visit(options = {}, hash = '#view=file') {
  const permissions = ['clipboard-read', 'clipboard-write'];
  page = await (await browser.newContext({ viewport: DESKTOP, permissions, ...options })).newPage();
  page.setDefaultTimeout(PATIENCE);
  complaints = [collectErrors(page), collectForeignRequests(page, explorer.url)];
  await page.goto(explorer.url + hash);
  await page.getByLabel('File to open').waitFor({ state: 'attached' });
}

const button = (name) => page.getByRole('button', { name });
const select = (name) => page.getByRole('combobox', { name, exact: true });
const region = (name) => page.getByRole('region', { name, exact: true });
const alerts = () => page.getByRole('alert').allTextContents();
const searchBox = () => region('Rows').getByRole('searchbox');
const pick = (name, content) =>
  page
    .getByLabel('File to open')
    .setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(content) });
const cellsOf = (name) =>
  region(name)
    .locator('tbody tr')
    .evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent)));

async function explore() {
  await button(/^Explore/).click();
  await region('Rows in the store').waitFor({ timeout: 120_000 });
}

async function download(format) {
  const [file] = await Promise.all([page.waitForEvent('download'), button(`Export ${format}`).click()]);
  return { name: file.suggestedFilename(), text: await readFile(await file.path(), 'utf8') };
}

const STAFF = 'id,name,team,balance\n007,Ada,red,-1.5\n012,Adam,blue,20\n\n031,Lin,red,3\n';
const FROM_EXCEL = Buffer.from(
  'Preisliste;;;\r\n;;;\r\n Nr ;Name;Preis;Seit\r\n007;Müller;1.234;01/02/2024\r\n012;Café;2.500;03/04/2024\r\n',
  'latin1',
);

test('a file dropped on any view is previewed, explored, defined and exported', async () => {
  await visit({}, '');
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], 'staff.csv'));
    return transfer;
  }, STAFF);
  await page.dispatchEvent('main', 'drop', { dataTransfer });
  await eventually(() => cellsOf('First rows')).toContainEqual(['5', '031', 'Lin', 'red', '3']);
  const unique = region('Keys').locator('tr:has(.badge) th');
  expect(await unique.allTextContents()).toEqual(['id text', 'name text', 'balance number']);
  await select('Index on name').selectOption('Unique');
  await explore();

  await searchBox().fill('ADA');
  await eventually(async () => (await cellsOf('Rows in the store')).map((row) => row[2])).toEqual([
    'Ada',
    'Adam',
  ]);
  expect(await region('Rows').getByRole('status').textContent()).toContain('2 by index name');
  await searchBox().fill('..5');
  await eventually(async () => (await cellsOf('Rows in the store')).map((row) => row[2])).toEqual([
    'Ada',
    'Lin',
  ]);
  await select('By').selectOption('team');
  await page.getByText('No key matches “..5”').waitFor();

  await button('Copy definition').click();
  await page.getByText('Copied').waitFor();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(
    /\.id\('id'\)[^]*\.unique\('name'/,
  );
  expect(await download('CSV')).toEqual({
    name: 'staff-export.csv',
    text: `\ufeff${STAFF.replace('\n\n', '\n').replaceAll('\n', '\r\n')}`,
  });
  expect(JSON.parse((await download('JSON')).text)[0]).toEqual({
    id: '007',
    name: 'Ada',
    team: 'red',
    balance: -1.5,
  });

  await button('Change keys').click();
  expect(await select('Index on name').inputValue()).toBe('unique');
});

test('what is ambiguous is shown, and an answer changes the preview', async () => {
  await visit();
  await pick('preise.csv', FROM_EXCEL);
  await eventually(() => cellsOf('First rows')).toContainEqual(['4', '007', 'Müller', '1.234', '01/02/2024']);
  expect(await page.getByRole('list', { name: 'To check' }).locator('p').allTextContents()).toEqual(
    ['line 4 has “Müller”', 'Line 1 (“Preisliste”)', '1.234 or 1234', '2024-02-01 or 2024-01-02'].map(
      (text) => expect.stringContaining(text),
    ),
  );
  await select('Read “Preis” as').selectOption('Numbers like 1.234,5');
  await select('Read “Seit” as').selectOption('Dates, day first');
  await explore();
  expect((await cellsOf('Rows in the store'))[0]).toEqual(['1', '007', 'Müller', '1234', '2024-02-01']);
});

test('a file gets filters, orders and groups, on nested fields too', async () => {
  const row = (code, zone, n) => ({ place: { code, zone }, 'n.total': n });
  const names = async () => (await cellsOf('Rows in the store')).map(([, code]) => code);
  await visit();
  await pick(
    'places.json',
    JSON.stringify([{ page: 1 }, [row('AA', 'x', 5), row('BB', 'y', 20), row('AC', 'x', 7.5)]]),
  );
  await explore();
  expect(await region('TypeScript code').textContent()).toContain('.id((row) => row.place?.code)');
  await region('Rows').getByRole('button', { name: 'n.total' }).click();
  await eventually(names).toEqual(['BB', 'AC', 'AA']);
  await region('Rows').getByRole('textbox', { name: 'n.total' }).fill('< 10');
  await eventually(names).toEqual(['AC', 'AA']);
  await searchBox().fill('aa');
  await eventually(names).toEqual(['AA']);
  await searchBox().fill('');
  await button('Clear filters').click();
  await region('Rows').getByLabel('Group by').selectOption('place.zone');
  await eventually(() => cellsOf('Groups')).toEqual([
    ['x', '2', '12.5'],
    ['y', '1', '20'],
  ]);
  await region('Groups').getByRole('button', { name: 'y', exact: true }).click();
  await eventually(names).toEqual(['BB']);
});

test.each([DESKTOP, PHONE])('at %o, filters keep apart and no figure is cut short', async (viewport) => {
  const overflowing = (selector) =>
    page
      .locator(selector)
      .evaluateAll((all) =>
        all.filter((one) => one.scrollWidth > one.clientWidth).map((one) => one.textContent),
      );
  const rows = Array.from(
    { length: 60 },
    (_, at) => `Land ${at},${'NS'[at % 2]},${at < 59 ? at : 98765432109876.5}`,
  );
  await visit({ viewport });
  await pick('output.csv', ['The name of the country or area in full,Zone,GDP', ...rows].join('\n'));
  await explore();
  expect(await overflowing('.own-file .filter')).toEqual([]);
  await region('Rows in the store').press('End');
  await region('Rows in the store').getByText('98765432109876.5').waitFor();
  expect(await overflowing('.own-file .scroller td.number')).toEqual([]);
  await region('Rows').getByLabel('Group by').selectOption('Zone');
  await region('Groups').waitFor();
  expect(await overflowing('.own-file .scroller td.number')).toEqual([]);
});

test('columns with the same doubt share one question', async () => {
  await visit();
  await pick('shares.csv', 'land,a,b,c\nPeru,1%,2.5%,3%\n');
  await select('Read these 3 columns as').selectOption('Numbers like 1,234.5');
  await eventually(() => cellsOf('First rows')).toEqual([['2', 'Peru', '1', '2.5', '3']]);
  expect(await page.getByRole('list', { name: 'To check' }).getByRole('listitem').count()).toBe(1);
});

test('a duplicate key names both lines, and there are ids for a file with no unique column', async () => {
  await visit();
  await pick('seats.jsonl', '{"room":"A","desk":1}\n{"room":"B","desk":1}\n\n{"room":"A","desk":2}\n');
  await page.getByText('No column has a different value in every row').waitFor();
  await select('Together with').selectOption('No other column');
  await eventually(alerts).toEqual([expect.stringContaining('line 1 and line 4 both have “A”')]);
  expect(await button(/^Explore/).isDisabled()).toBe(true);

  await select('Id').selectOption('Row number');
  await select('Index on desk').selectOption('Unique');
  await eventually(alerts).toEqual([expect.stringContaining('line 1 and line 2 both have “1”')]);
  await select('Index on desk').selectOption('Plain');
  await explore();
  expect(await region('TypeScript code').textContent()).toContain(".id('row')");
});

test('a file that cannot be read says why, and offers any way to read on', async () => {
  await visit();
  await pick('book.xlsx', 'PK\x03\x04');
  await eventually(alerts).toEqual([expect.stringContaining('Save As')]);
  await pick('pipes.csv', 'id,size\n1,"12 inch\n2,small\n');
  await eventually(alerts).toEqual([expect.stringMatching(/Line 2 .*12 inch/)]);
  await select('Quotes').selectOption('Are ordinary characters');
  await eventually(() => cellsOf('First rows')).toContainEqual(['2', '1', '"12 inch']);
});

test('a file over 200 MB is refused without being read', async () => {
  const folder = await mkdtemp(join(tmpdir(), 'keyfold-file-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const path = join(folder, 'huge.csv');
  await writeFile(path, '');
  await truncate(path, 200_000_001);
  await visit();
  const workers: string[] = [];
  page.on('worker', (worker) => workers.push(worker.url()));
  await page.getByLabel('File to open').setInputFiles(path);
  await eventually(alerts).toEqual([expect.stringContaining('the limit is 200 MB')]);
  expect(workers.filter((url) => url.includes('own-file'))).toEqual([]);
});

test('markup and formulas stay text in the page, the code and the export', async () => {
  await visit();
  await pick('<b>x.csv', '__proto__,<img src=x>,=A1\n<script>throw 1</script>,<b>bold</b>,=1+1\n');
  await explore();
  expect(await cellsOf('Rows in the store')).toEqual([
    ['1', '<script>throw 1</script>', '<b>bold</b>', '=1+1'],
  ]);
  expect(await page.locator('.own-file :is(img, b, script)').count()).toBe(0);
  expect(await region('TypeScript code').textContent()).toContain("'\\u{3c}img src=x>': string");
  expect((await download('CSV')).text).toMatch(/,'=A1\r\n.*,'=1\+1\r\n$/);
});

test('a large file shows its progress, can be cancelled, and scrolls to its last row', async () => {
  const size = 300_000;
  await visit();
  await pick(
    'large.csv',
    `id,name\n${Array.from({ length: size }, (_, at) => `${at},name ${at}`).join('\n')}`,
  );
  await page.getByRole('progressbar', { name: 'Reading the file' }).waitFor();
  await button('Explore 300,000 rows').click();
  await page.waitForFunction(() => {
    const { value = 0, max = 0 } = document.querySelector<HTMLProgressElement>('.own-file progress') ?? {};
    return value > 0 && value < max;
  });
  await page.keyboard.press('Enter');
  await explore();

  await region('Rows in the store').press('End');
  await eventually(async () => (await cellsOf('Rows in the store')).at(-1)).toEqual([
    '300,000',
    '299999',
    'name 299999',
  ]);
  expect((await cellsOf('Rows in the store')).length).toBeLessThan(20);
  await searchBox().fill('name 123456');
  await eventually(() => cellsOf('Rows in the store')).toEqual([['1', '123456', 'name 123456']]);
});

test('an edit in the devtools shows in the rows and the export, and is not dropped unasked', async () => {
  await visit();
  await pick('staff.csv', STAFF);
  await explore();
  await page.locator('.own-file').getByText("'blue'").dblclick();
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.type('green');
  await page.keyboard.press('Enter');
  await eventually(() => cellsOf('Rows in the store')).toContainEqual(['2', '012', 'Adam', 'green', '20']);

  const asked = page.waitForEvent('dialog').then((dialog) => dialog.dismiss().then(() => dialog.message()));
  await button('Change keys').click();
  expect(await asked).toContain('without your edits');
  expect((await download('CSV')).text).toContain('012,Adam,green,20');
});

test('the keyboard alone gets from choosing a file to searching it', async () => {
  async function tabTo(target) {
    await target.waitFor();
    for (
      let presses = 0;
      !(await target.evaluate((element) => element === document.activeElement));
      presses++
    ) {
      expect(presses).toBeLessThan(20);
      await page.keyboard.press('Tab');
    }
  }
  await visit();
  // Listening takes a round trip to the browser, which a key pressed at the same moment can overtake.
  const opening = page.waitForEvent('filechooser');
  await tabTo(button('Choose a file'));
  await page.keyboard.press('Enter');
  const chooser = await opening;
  await chooser.setFiles({ name: 'staff.csv', mimeType: 'text/csv', buffer: Buffer.from(STAFF) });
  await tabTo(button(/^Explore/));
  await page.keyboard.press('Enter');
  await eventually(() => region('Rows').locator('h3:focus').count()).toBe(1);
  await tabTo(searchBox());
  await page.keyboard.type('031');
  await eventually(() => cellsOf('Rows in the store')).toEqual([['1', '031', 'Lin', 'red', '3']]);
});

test.each([
  ['light', 'desktop', DESKTOP],
  ['dark', 'desktop', DESKTOP],
  ['light', 'phone', PHONE],
  ['dark', 'phone', PHONE],
])('every step is accessible and fits the page: %s, %s', async (colorScheme, _, viewport) => {
  async function check() {
    expect(await axeViolations(page)).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
      viewport.width,
    );
  }
  await visit({ colorScheme, viewport });
  await check();
  await pick(`${'long'.repeat(20)}.csv`, Buffer.concat([FROM_EXCEL, Buffer.from('013;Lin;2.500\r\n')]));
  await page.getByText('Reading options').click();
  await select('Index on Preis').selectOption('Unique');
  await page.getByRole('alert').waitFor();
  await check();
  await select('Index on Preis').selectOption('Plain');
  await explore();
  await check();
});

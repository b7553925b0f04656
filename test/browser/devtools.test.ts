import axe from 'axe-core';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { createServer, type ViteDevServer } from 'vite';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { sourceAliases } from '../../vite.config.js';
import { launchChromium } from './chromium.js';
import { eventually, PATIENCE } from './explorer-page.js';

const WIDE = { width: 1200, height: 640 };
const PHONE = { width: 340, height: 700 };

let cacheDir: string;
let server: ViteDevServer;
let browser: Browser;
let page: Page;
let errors: string[];

// The development build, since only that warns.
beforeAll(async () => {
  cacheDir = mkdtempSync(join(tmpdir(), 'keyfold-devtools-'));
  server = await createServer({
    root: fileURLToPath(new URL('devtools-page', import.meta.url)),
    configFile: false,
    cacheDir,
    logLevel: 'error',
    resolve: { alias: sourceAliases },
    server: { host: '127.0.0.1', port: 0, hmr: false, watch: null },
  });
  await server.listen();
  browser = await launchChromium();
});

afterAll(async () => {
  await browser?.close();
  await server?.close();
  rmSync(cacheDir, { recursive: true, force: true });
});

afterEach(async () => {
  await page.context().close();
  expect(errors).toEqual([]);
});

async function open(search = 'placement=inline', options = {}) {
  const permissions = ['clipboard-read', 'clipboard-write'];
  page = await (await browser.newContext({ viewport: WIDE, permissions, ...options })).newPage();
  page.setDefaultTimeout(PATIENCE);
  errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => /error|warning/.test(message.type()) && errors.push(message.text()));
  await page.goto(`${server.resolvedUrls!.local[0]}?${search}`, { timeout: 120_000 });
  await page.getByRole('region', { name: 'Keyfold devtools' }).waitFor();
}

const role = (name, accessibleName) => page.getByRole(name, { name: accessibleName, exact: true });
const textOf = (selector) => eventually(() => page.locator(selector).first().innerText());
const focused = () => eventually(() => page.locator('.root :focus').evaluateAll(namesOf));
const namesOf = (elements) => elements.map((element) => element.ariaLabel ?? element.textContent).join();

async function press(...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

async function enter(text) {
  await press('ControlOrMeta+A');
  await page.keyboard.insertText(text);
  await press('Enter');
}

async function showIndex(name) {
  await role('tab', 'Indexes').click();
  if (await role('combobox', 'Index').isHidden()) return page.getByRole('button', { name }).click();
  await role('combobox', 'Index').selectOption(
    await page.locator('option', { hasText: name }).getAttribute('value'),
  );
}

/** The ids of the rows that are wholly in view. */
function idsInView() {
  return page.getByRole('grid').evaluate((grid) => {
    const top = grid.firstElementChild!.getBoundingClientRect().bottom;
    const bottom = grid.getBoundingClientRect().bottom;
    return [...grid.querySelectorAll('[role=rowheader]')]
      .filter(
        (cell) =>
          cell.getBoundingClientRect().top >= top - 1 && cell.getBoundingClientRect().bottom <= bottom,
      )
      .map((cell) => Number(cell.textContent));
  });
}

describe('tables', () => {
  test('500,000 rows: the scrollbar reaches any, the wheel skips none, and few are rendered', async () => {
    await open('placement=inline&users=500000', { deviceScaleFactor: 3 });
    const grid = page.getByRole('grid');
    const drag = (share) =>
      grid.evaluate((element, to) => (element.scrollTop = to * element.scrollHeight), share);

    await drag(1);
    await eventually(async () => (await idsInView()).at(-1)).toBe(500_000);
    await drag(0.5);
    await eventually(async () => Math.round((await idsInView())[0]! / 1000)).toBe(250);
    expect(await page.getByRole('row').count()).toBeLessThan(45);

    const [first] = await idsInView();
    await grid.hover();
    for (let turn = 1; turn <= 3; turn++) {
      await page.mouse.wheel(0, 280);
      await page.waitForTimeout(400); // Long enough for the scrollbar to settle.
      await eventually(async () => (await idsInView())[0]).toBe(first! + 10 * turn);
    }

    await grid.focus();
    await press('End', 'ArrowUp', 'ArrowRight', 'Enter');
    await enter('Last but one');
    expect(await page.evaluate('store.getState().users.get(499999).name')).toBe('Last but one');
    await eventually(idsInView).toContain(499_999);
    await press('Home');
    await eventually(async () => (await idsInView())[0]).toBe(1);
  });

  test('a cell is edited in place, and a broken constraint is explained', async () => {
    await open();
    await role('gridcell', "'ada1@example.org'").dblclick();
    await enter('BO2@example.org');
    await textOf('[role=alert]').toContain('users.email must be unique');
    expect(await page.evaluate('store.getState().users.get(1).email')).toBe('ada1@example.org');
    await enter('new@example.org');
    await textOf('#active-cell').toBe("'new@example.org'");

    await press('ArrowRight', 'F2');
    await enter('nowhere');
    await textOf('[role=alert]').toContain('nowhere');
    await role('checkbox', 'Plain text').uncheck();
    await role('textbox', 'Value of teamId').fill('null');
    await role('button', 'Save').click();
    await textOf('#active-cell').toBe('null');

    await press('ArrowRight', 'Enter');
    await enter('new Map([[1n, new Date(0)]]');
    await textOf('[role=alert]').toBe('Expected ) at the end.');
    await press('Escape');
    await focused().toBe('Entities of users');
    await textOf('#active-cell').toBe('1000');
  });

  test('an edit reaches its entity though commits move the rows meanwhile', async () => {
    await open();
    await role('gridcell', "'cy3@example.org'").dblclick();
    await page.evaluate('store.tables.users.removeMany([1, 2])');
    await page.getByRole('button', { name: 'users 28' }).waitFor();
    await enter('moved@example.org');
    expect(await page.evaluate('store.getState().users.get(3).email')).toBe('moved@example.org');
  });

  test('a column is wide enough for its title', async () => {
    await open();
    await page.evaluate('store.tables.users.update(1, { MEMO_NUMBER: 1 })');
    await role('columnheader', 'MEMO_NUMBER').waitFor();
    const cut = await page
      .getByRole('columnheader')
      .evaluateAll((all) =>
        all.filter((cell) => cell.scrollWidth > cell.clientWidth).map((cell) => cell.title),
      );
    expect(cut).toEqual([]);
  });

  test('an entity is found by id or unique key', async () => {
    await open();
    await role('textbox', 'Id or unique key').fill('DEE25@example.org');
    await eventually(idsInView).toEqual([25]);
    await role('textbox', 'Id or unique key').fill('nobody');
    await textOf('.empty').toContain('No match');
  });
});

describe('indexes', () => {
  test('an index shows its definition, keys and bucket sizes, and a key runs its query', async () => {
    await open();
    await showIndex('users.team');
    await textOf('.definition code').toBe(".index('team', { key: 'teamId', references: 'teams' })");
    expect(await page.getByRole('img').getAttribute('aria-label')).toContain('1 key with 16 to 31 entities');
    await page.getByRole('option', { name: 'data' }).click();
    await eventually(idsInView).toEqual([4, 9, 14, 19, 24, 29]);
    await press('ArrowDown');
    await role('button', 'Copy the query').click();
    await textOf('.code [role=status]').toBe('Copied');
    expect(await page.evaluate('navigator.clipboard.readText()')).toBe(
      "store.getState().users.by.team.get('web')",
    );
    await page.evaluate('store.tables.users.update(1, { teamId: null })');
    await page.getByRole('option', { name: 'null' }).waitFor();
  });

  test('queries by key, prefix and range mind the type of what is typed', async () => {
    await open('placement=inline&users=12');
    await showIndex('users.tag');
    await role('textbox', 'Key').fill('7');
    await role('button', "'7'").click();
    await eventually(idsInView).toEqual([1, 4, 7, 10]);

    await showIndex('users.seat');
    await role('button', 'Prefix').click();
    await role('textbox', 'Prefix').fill('B2');
    await eventually(idsInView).toEqual([11, 12]);

    await showIndex('users.joined');
    await role('button', 'Range').click();
    await role('textbox', 'From').fill("new Date('2024-01-03')");
    await role('textbox', 'To').fill("new Date('2024-01-05')");
    await role('combobox', 'To comparison').selectOption('<');
    await eventually(idsInView).toEqual([3, 4]);
  });

  test('the keys of a large table are counted again only on request', async () => {
    await open('placement=inline&users=6000');
    await showIndex('users.team');
    await textOf('.figures').toContain('6,000');
    await page.evaluate('store.tables.users.remove(1)');
    await role('button', 'Table changed: recount').click();
    await textOf('.figures').toContain('5,999');
  });
});

test('an entity links to its keys, to what it refers to and to what refers to it', async () => {
  await open('placement=inline', { viewport: PHONE });
  await page.getByRole('grid').focus();
  await press('ArrowDown', 'Enter');
  await focused().toBe('users 2');
  await textOf('[aria-label="Filed under"]').toMatch(/\['B1', 2\][^]*left out by where/);
  await role('list', 'Refers to').getByRole('button').click();
  await focused().toBe("teams 'web'");
  await role('list', 'Referred to by').getByRole('button', { name: '12' }).click();
  await focused().toBe('users 12');
  await role('button', 'Previous entity').click();
  await focused().toBe("teams 'web'");
  await press('Escape');
  await focused().toBe('Entities of users');

  await press('Enter');
  await role('button', "['B1', 2]").click();
  await textOf('.code code').toBe("store.getState().users.by.seat.get(['B1', 2])");
  await focused().toBe('Indexes');
});

describe('timeline', () => {
  test('a commit shows its diff, keys and watchers, and the page can travel to it and back', async () => {
    await open();
    await page.evaluate('store.actions.reward(1, 5); store.actions.reward(1, 10)');
    await role('tab', 'Timeline').click();
    await page.getByRole('option', { name: '#2' }).click();
    await textOf('.commit-head').toMatch(/#2 reward[^]*Origin local.*woke 1 of 1 watcher/);
    await textOf('del').toBe('1005');
    await textOf('ins').toBe('1015');
    await textOf('[aria-label="Index keys touched"]').toMatch(/users\.score\s+1005 −1\s+1015 \+1/);

    await role('button', 'Travel to before').click();
    await textOf('h1').toBe('Score 1005');
    await page.getByRole('listbox').press('ArrowDown');
    await textOf('h1').toBe('Score 1000');
    await page.evaluate('store.actions.reward(1, 100)');
    await role('tab', 'Tables').click();
    await role('gridcell', '1000').dblclick();
    expect(await role('textbox', 'Value of score').count()).toBe(0);
    await role('button', 'Back to the present').click();
    await textOf('h1').toBe('Score 1115');
  });

  test('under a stream of commits the history is bounded, and a selected commit stays', async () => {
    await open();
    await role('tab', 'Timeline').click();
    await page.evaluate(
      'setInterval(() => { for (let n = 0; n < 20; n++) store.actions.reward(2, 1); }, 20)',
    );
    await textOf('.commits .toolbar').toContain('Last 200 of');
    await page.getByRole('option').first().click();
    const title = await page.locator('.commit h3').innerText();
    await textOf('.commits .toolbar').toMatch(/Paused, [\d,]+ newer/);
    await textOf('[role=option][aria-selected=true] .number').toBe(title.split(' ')[0]);
    await role('button', 'Resume').click();
    await textOf('.commits .toolbar').toContain('Last 200 of');
  });

  test('a huge commit is compared only on request', async () => {
    await open('placement=inline&users=20000');
    await page.evaluate('store.tables.users.clear()');
    await role('tab', 'Timeline').click();
    await page.getByRole('option', { name: 'users −20,000' }).click();
    await role('button', 'Show the changes').click();
    await role('heading', '20,000 changes').waitFor();
    expect(await page.locator('.change-head').count()).toBe(10);
  });
});

test('the Redux extension is sent little, and its jump moves the page until the panel ends it', async () => {
  await open('placement=inline&users=20000');
  await page.evaluate(`{
    window.sent = [];
    const keep = (state) => sent.push(JSON.stringify(state));
    const connection = { init: keep, send: (_, state) => keep(state), subscribe(to) { window.tell = to; } };
    window.__REDUX_DEVTOOLS_EXTENSION__ = { connect: () => connection };
    connectReduxDevtools(store);
    store.actions.reward(1, 5);
  }`);
  await textOf('h1').toBe('Score 1005');
  await page.evaluate("tell({ type: 'DISPATCH', payload: { type: 'JUMP_TO_STATE' }, state: sent[0] })");
  await textOf('h1').toBe('Score 1000');
  await role('button', 'Back to the present').click();
  await textOf('h1').toBe('Score 1005');
  expect(await page.evaluate('sent.map((state) => state.length < 1000)')).toEqual([true, true]);
});

describe('in the page', () => {
  test('the dock opens, resizes and closes by keyboard, and keeps the way back in view', async () => {
    await open('');
    await press('Tab', 'Enter');
    await focused().toBe('Tables');
    await press('ArrowLeft');
    await textOf('.empty').toContain('No commits yet');
    await press('Shift+Tab', 'ArrowUp');
    expect((await page.locator('.dock').boundingBox())!.height).toBeCloseTo(0.55 * WIDE.height, 0);

    await page.evaluate('store.actions.reward(1, 5)');
    await page.getByRole('option').click();
    await role('button', 'Travel to before').click();
    await role('button', 'Close Keyfold devtools').press('Enter');
    await focused().toBe('Open Keyfold devtools');
    await role('button', 'Back to the present').click();
    await textOf('h1').toBe('Score 1005');
  });

  test.each(['docked', 'inline'])('%s, neither styles nor typing cross its edge', async (placement) => {
    await open(`placement=${placement}`);
    if (placement === 'docked') await role('button', 'Open Keyfold devtools').click();
    expect(await page.evaluate('document.styleSheets.length + document.adoptedStyleSheets.length')).toBe(1);
    const look = () =>
      role('gridcell', "'ada1@example.org'").evaluate((cell) => {
        const { font, color, letterSpacing, textTransform, direction, width } = getComputedStyle(cell);
        return { font, color, letterSpacing, textTransform, direction, width };
      });
    const before = await look();
    await page.addStyleTag({
      content: `html { font-size: 40px; direction: rtl } main { transform: scale(1) }
        *, .cell { color: red !important; letter-spacing: 3px !important; text-transform: uppercase !important }`,
    });
    expect(await look()).toEqual(before);

    await page.evaluate("addEventListener('keydown', (event) => event.preventDefault())");
    await role('textbox', 'Id or unique key').pressSequentially('12');
    await eventually(idsInView).toEqual([12]);
  });

  test('the theme follows the system unless one is given', async () => {
    const scheme = () => page.locator('.panel').evaluate((panel) => getComputedStyle(panel).colorScheme);
    await open('placement=inline', { colorScheme: 'dark' });
    expect(await scheme()).toBe('dark');
    await page.goto(`${page.url()}&theme=light`);
    expect(await scheme()).toBe('light');
  });

  test.each([
    ['light', 'docked', WIDE],
    ['dark', 'inline', WIDE],
    ['light', 'inline', PHONE],
    ['dark', 'docked', PHONE],
  ])('%s and %s at %j, every view passes axe and fits', async (theme, placement, viewport) => {
    await open(`placement=${placement}&theme=${theme}`, { viewport });
    await page.evaluate(axe.source);
    async function check() {
      const { violations } = await page.evaluate<axe.AxeResults>('axe.run()');
      expect(violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`))).toEqual([]);
      const overflowing = await page
        .locator('html, .panel, .index-layout, .details, .commit')
        .evaluateAll((all) =>
          all.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.className),
        );
      expect(overflowing).toEqual([]);
    }

    await check();
    if (placement === 'docked') await role('button', 'Open Keyfold devtools').click();
    await role('gridcell', "'ada1@example.org'").dblclick();
    await enter('bo2@example.org');
    await check();
    await enter('new@example.org');
    await role('rowheader', '1').click();
    await check();
    await showIndex('users.score');
    await role('button', 'Range').click();
    await page.getByRole('img').waitFor();
    await check();
    await role('tab', 'Timeline').click();
    await page.getByRole('option').click();
    await role('button', 'Travel to before').click();
    await check();
    await role('button', 'Back to the present').click();

    await page.evaluate(`
      store.watch((state) => query(state, 'users', { where: { name: 'Ada' }, orderBy: 'team.title' }), () => {});
      store.watch((state) => groupBy(state, 'users', 'team'), () => {});
      void store.optimistic((tx) => tx.users.update(1, { score: 2_956_500 }), { label: 'guess' });`);
    await role('button', '1 pending, 0 queued').click();
    await check();
    await role('tab', 'Queries').click();
    await role('button', 'Copy the index').waitFor();
    await check();
    await role('button', 'Open in the console').click();
    await role('grid', 'Rows').waitFor();
    await check();
  });
});

test('a number that the edge of the grid would cut shows as an ellipsis until it is in view', async () => {
  await open();
  await page.evaluate('void store.tables.users.update(1, { score: 2_956_500 })');
  const number = role('gridcell', '2956500').locator('.value');
  const { x, width } = await number.boundingBox();
  const fontSize = () => eventually(() => number.evaluate((element) => getComputedStyle(element).fontSize));
  await page.locator('.grid').evaluate(
    (grid, edge) => {
      grid.style.maxWidth = `${edge - grid.getBoundingClientRect().x}px`;
    },
    x + width / 2,
  );
  await fontSize().toBe('0px');
  await page.locator('.grid').evaluate((grid) => (grid.scrollLeft = 60));
  await fontSize().toBe('12px');
});

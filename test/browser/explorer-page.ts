import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { launchChromium } from './chromium.js';
import { collectErrors, collectForeignRequests, DESKTOP, startExplorer } from './explorer-server.js';

/** How long to wait for the page, in milliseconds. */
export const PATIENCE = 60_000;

/** `expect.poll`, with time for a slow machine. */
export function eventually<Value>(read: () => Value) {
  return expect.poll(read, { timeout: PATIENCE });
}

/** The parts of the explorer's page, as a user would name them. */
function partsOf(page: Page) {
  const browser = page.locator('.browser');
  const search = page.getByRole('search', { name: 'Countries and cities' });
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  return {
    page,
    browser,
    search,
    button,
    searchBox: search.getByRole('searchbox'),
    list: browser.getByRole('region', { name: 'All the cities found' }),
    filter: (label: string) =>
      browser.getByRole('group', { name: 'Filters' }).getByLabel(label, { exact: true }),
    dialog: page.getByRole('dialog'),
    heading: () => page.locator('#scope-heading').innerText(),
    total: (label: string) => page.locator(`.totals dt:text-is("${label}") + dd`).innerText(),
    cityNames: () => browser.getByRole('rowheader').allInnerTexts(),
    saveStatus: () => page.locator('.save-status').innerText(),
    go: (hash: string) => page.evaluate((hash) => void (location.hash = hash), hash),
    loaded: () => page.locator('#scope-heading').waitFor(),

    async setPopulation(name: string, population: string) {
      await browser.getByRole('button', { name: `Edit the population of ${name}` }).click();
      await browser.getByRole('spinbutton').fill(population);
      await page.keyboard.press('Enter');
    },

    async submit(fields: Record<string, string>) {
      const dialog = page.getByRole('dialog');
      for (const [label, value] of Object.entries(fields))
        await dialog.getByLabel(label, { exact: true }).fill(value);
      await dialog.getByRole('button', { name: 'Save' }).click();
    },
  };
}

/** An open tab of the explorer. */
export type Explorer = ReturnType<typeof partsOf>;

interface OpenOptions extends BrowserContextOptions {
  /** Opens a second tab, which shares this one's storage. */
  readonly beside?: Explorer;
  /** Runs before the page loads. With it, the world is not waited for. */
  readonly prepare?: (page: Page) => Promise<unknown>;
}

/**
 * Runs a server and a browser for a test file, and returns what opens the explorer with empty storage.
 * Every test fails on a console error or a request to another host.
 */
export function setUpExplorer() {
  let server: Awaited<ReturnType<typeof startExplorer>>;
  let browser: Browser;
  const faults: string[][] = [];

  beforeAll(async () => {
    [server, browser] = await Promise.all([startExplorer(), launchChromium()]);
  });
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    expect(faults.splice(0).flat()).toEqual([]);
  });
  afterAll(() => Promise.all([browser?.close(), server?.close()]));

  return async function open(hash = '', { beside, prepare, ...options }: OpenOptions = {}) {
    const context = beside?.page.context() ?? (await browser.newContext({ viewport: DESKTOP, ...options }));
    context.setDefaultTimeout(PATIENCE);
    const explorer = partsOf(await context.newPage());
    faults.push(collectErrors(explorer.page), collectForeignRequests(explorer.page, server.url));
    await prepare?.(explorer.page);
    await explorer.page.goto(server.url + hash);
    if (!prepare) await explorer.loaded();
    return explorer;
  };
}

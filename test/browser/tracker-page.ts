import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Browser, BrowserContextOptions, Page, Route } from 'playwright-core';
import { build, createServer, preview } from 'vite';
import { afterAll, beforeAll, expect, onTestFinished, vi } from 'vitest';
import type { Payload } from '../../apps/tracker/src/model.js';
import { launchChromium } from './chromium.js';

const root = fileURLToPath(new URL('../../apps/tracker', import.meta.url));
const PATIENCE = 45_000;

export const eventually = <T>(read: () => T) => expect.poll(read, { timeout: PATIENCE });

function tabOf(page: Page) {
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const link = (name: string) => page.getByRole('link', { name, exact: true });
  const field = (name: string) => page.getByRole('textbox', { name, exact: true });
  return {
    page,
    button,
    link,
    field,
    marks: page.locator('.pending'),
    comments: () => page.locator('.comments p').allTextContents(),
    titles: () => page.locator('.issue a').allTextContents(),
    flip: (name: string) => page.getByRole('switch', { name }).click(),
    shows: (progress: string) => eventually(() => page.locator('header output').textContent()).toBe(progress),
    async create(title: string) {
      await link('New issue').click();
      await page.locator('input[name=text]').fill(title);
      await button('Create').click();
      await field('New comment').waitFor();
    },
    async retitle(title: string) {
      await field('Title').fill(title);
      await field('Title').press('Enter');
    },
    async comment(text: string) {
      await field('New comment').fill(text);
      await button('Comment').click();
      await page.locator('.comments').getByText(text).waitFor();
    },
  };
}

/** Builds the tracker once. Each call of the result starts a server of its own and a new browser profile. */
export function setUpTracker() {
  let browser: Browser;
  let folder: string;
  let runs = 0;
  const config = () => ({ root, cacheDir: join(folder, 'cache'), build: { outDir: join(folder, 'dist') } });

  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), 'keyfold-tracker-'));
    vi.stubEnv('NODE_ENV', 'production');
    [browser] = await Promise.all([launchChromium(), build({ ...config(), logLevel: 'error' })]);
    vi.unstubAllEnvs();
  });
  afterAll(async () => {
    await browser?.close();
    await rm(folder, { recursive: true, force: true });
  });

  async function serve(development: boolean) {
    vi.stubEnv('TRACKER_JOURNAL', join(folder, `${runs++}.jsonl`));
    if (!development) vi.stubEnv('TRACKER_ISSUES', '200');
    const options = { ...config(), logLevel: 'error' as const };
    const server = development
      ? await (
          await createServer({ ...options, server: { port: 0, watch: { ignored: () => true } } })
        ).listen()
      : await preview({ ...options, preview: { port: 0 } });
    vi.unstubAllEnvs();
    return server;
  }

  /** With `development`, it is served as by `npm run tracker`. Otherwise it is the build, with 200 issues. */
  return async ({
    development = false,
    ...options
  }: BrowserContextOptions & { development?: boolean } = {}) => {
    const server = await serve(development);
    const url = server.resolvedUrls!.local[0]!;
    const context = await browser.newContext(options);
    context.setDefaultTimeout(PATIENCE);
    const errors: string[] = [];
    context.on('weberror', (error) => errors.push(error.error().stack ?? error.error().message));
    context.on('console', (message) => {
      // The browser itself logs each request that fails or is refused.
      if (message.type() === 'error' && !message.text().startsWith('Failed to load'))
        errors.push(message.text());
    });
    /** The idempotency key of each request to `/api/mutations`. */
    const sent: string[] = [];
    context.on('request', (request) => {
      if (request.method() === 'POST') sent.push(request.headers()['idempotency-key']!);
    });
    onTestFinished(async () => {
      await context.close();
      await server.close();
      expect(errors).toEqual([]);
    });

    async function open(path = '') {
      const page = await context.newPage();
      page.on('dialog', (dialog) => void dialog.accept());
      await page.goto(url + path);
      return tabOf(page);
    }

    /** Gives the next request for `path` to the test, which answers it when it likes, or never. */
    async function intercept(path: string) {
      let resolve: (route: Route) => void;
      const caught = new Promise<Route>((settle) => (resolve = settle));
      let taken = false;
      await context.route(`${url}api/${path}`, (route) => {
        if (taken) return route.fallback();
        taken = true;
        resolve(route);
      });
      return { caught };
    }

    async function onServer(id: number) {
      const { issues } = (await (await fetch(`${url}api/issues/${id}`)).json()) as Payload;
      return issues[0];
    }

    const first = await open();
    await first.button('dev-01').click();
    await first.shows('Up to date');
    return { first, open, intercept, onServer, sent, context, url };
  };
}

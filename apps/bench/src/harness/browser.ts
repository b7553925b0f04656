import { once } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium, type BrowserContext, type Page } from 'playwright-core';
import { chromiumOptions, launchChromium } from '../../../../test/browser/chromium.js';
import { bundleToFile } from './bundle.js';

/** A browser tab that has loaded the measuring module. */
export interface Tab {
  readonly page: Page;
  /** Calls an export of the module, and waits for its result. */
  call<Output>(name: string, input?: unknown): Promise<Output>;
  /** Loads the page afresh. Its storage stays. */
  reload(): Promise<void>;
}

type PageGlobals = { measuring: Record<string, (input: unknown) => unknown> };

const HTML = `<!doctype html>
<meta charset="utf-8"><title>Keyfold benchmark</title><link rel="icon" href="data:,">
<div id="root"></div>
<script type="module">import * as measuring from '/page.js'; globalThis.measuring = measuring;</script>`;

// Only a cross-origin isolated page gets a clock that ticks in 5 µs rather than 100 µs.
const ISOLATION = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

/** Why no browser can be started here, or `undefined` if one can. */
export function whyNoBrowser(): string | undefined {
  try {
    chromiumOptions();
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

/** The version of the Chromium that measures. */
export async function browserVersion(): Promise<string> {
  const browser = await launchChromium();
  const version = browser.version();
  await browser.close();
  return version;
}

/**
 * Bundles a module for production and lends `measure` a way to open it in tabs of a fresh Chromium. The profile
 * is on disk, as a user's is. Each value of `data` is served as JSON at `/<name>.json`.
 */
export async function withBrowser<Result>(
  entry: URL,
  measure: (openTab: () => Promise<Tab>) => Promise<Result>,
  data: Readonly<Record<string, unknown>> = {},
): Promise<Result> {
  const options = chromiumOptions();
  const server = await serve(await readFile(await bundleToFile(entry), 'utf8'), data);
  const profile = await mkdtemp(join(tmpdir(), 'keyfold-bench-'));
  let context: BrowserContext | undefined;
  try {
    const args = [...options.args, '--js-flags=--expose-gc'];
    context = await chromium.launchPersistentContext(profile, { ...options, args });
    const { port } = server.address() as AddressInfo;
    return await measure(() => openTab(context!, `http://127.0.0.1:${port}/`));
  } finally {
    await context?.close();
    server.close();
    await rm(profile, { recursive: true, force: true, maxRetries: 3 });
  }
}

async function serve(script: string, data: Readonly<Record<string, unknown>>): Promise<Server> {
  const files = new Map([
    ['/', { type: 'text/html', body: HTML }],
    ['/page.js', { type: 'text/javascript', body: script }],
  ]);
  for (const [name, value] of Object.entries(data)) {
    files.set(`/${name}.json`, { type: 'application/json', body: JSON.stringify(value) });
  }
  const server = createServer((request, response) => {
    const file = files.get(request.url ?? '');
    response.writeHead(file ? 200 : 404, { ...ISOLATION, 'Content-Type': file?.type ?? 'text/plain' });
    response.end(file?.body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

async function openTab(context: BrowserContext, url: string): Promise<Tab> {
  const page = await context.newPage();
  page.on('pageerror', (error) => console.error(`Error in the page: ${error.stack}`));
  await page.goto(url);
  return {
    page,
    call: <Output>(name: string, input?: unknown) =>
      page.evaluate((call) => (globalThis as unknown as PageGlobals).measuring[call.name]!(call.input), {
        name,
        input,
      }) as Promise<Output>,
    reload: async () => void (await page.reload()),
  };
}

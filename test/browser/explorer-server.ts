import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import axe from 'axe-core';
import type { Page } from 'playwright-core';
import { createServer } from 'vite';

/** Viewports for `browser.newContext`. */
export const DESKTOP = { width: 1440, height: 900 };
export const PHONE = { width: 375, height: 740 };

/** Serves the explorer as `npm start` does on a fresh clone, but on a free loopback port. */
export async function startExplorer() {
  const cacheDir = await mkdtemp(join(tmpdir(), 'keyfold-explorer-'));
  const server = await createServer({
    root: fileURLToPath(new URL('../../apps/demo', import.meta.url)),
    cacheDir,
    logLevel: 'warn',
    // A file saved during a test must not reload its page.
    server: { port: 0, watch: { ignored: () => true } },
  });
  await server.listen();
  return {
    /** Ends in a slash. The view for the user's own file is at `${url}#view=file`. */
    url: server.resolvedUrls!.local[0]!,
    async close() {
      await server.close();
      await rm(cacheDir, { recursive: true, force: true });
    },
  };
}

/** A list that fills with the page's console errors, console warnings and uncaught exceptions. */
export function collectErrors(page: Page) {
  const errors: string[] = [];
  page.on('console', (message) => {
    if (['error', 'warning'].includes(message.type())) errors.push(message.text());
  });
  page.on('pageerror', (error) => errors.push(error.stack ?? error.message));
  return errors;
}

/** A list that fills with the page's requests and sockets to any host and port but those of `ownUrls`. */
export function collectForeignRequests(page: Page, ...ownUrls: string[]) {
  const ownHosts = ownUrls.map((url) => new URL(url).host);
  const foreign: string[] = [];
  function check(url: string) {
    const { host } = new URL(url);
    if (host !== '' && !ownHosts.includes(host)) foreign.push(url);
  }
  page.on('request', (request) => check(request.url()));
  page.on('websocket', (socket) => check(socket.url()));
  return foreign;
}

/** What axe finds wrong with the page as it stands, one line for each rule and element. */
export async function axeViolations(page: Page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>(`axe.run({ resultTypes: ['violations'] })`);
  return violations.flatMap(({ id, nodes }) =>
    nodes.map(({ target, failureSummary }) => `${id} at ${target.join(' ')}: ${failureSummary}`),
  );
}

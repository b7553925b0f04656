import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { build, preview } from 'vite';
import { launchChromium } from '../../../../test/browser/chromium.js';
import { formatCount, formatDuration } from '../harness/format.js';
import { OUTPUT, REPOSITORY } from '../harness/paths.js';
import type { Findings, RunOptions, Suite } from '../harness/suite.js';
import { watchFrames } from './frames.js';

/** Filtered and sorted through the join, and in an order that every update can change. */
const SPEC = {
  where: { 'country.region': { in: ['Asia', 'Europe'] } },
  orderBy: ['country.region', '-population'],
};

/** A display's 60 frames and the stream's 1,000 updates, less the error of counting them for a few seconds. */
const GOALS = { frames: 59, updates: 980 };

const WARM_UP_MS = 2500;

const NOTE =
  'The explorer’s production build at 1440 × 900, in headless Chromium with no GPU. It lists the cities of Asia ' +
  'and Europe, joined to their countries and sorted by the country’s region and then by population, with live ' +
  'totals for the list and for each country. Scrolling moves about a row in each frame.';

const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b) / values.length;

async function measure(page: Page, { quick, progress }: RunOptions): Promise<Findings> {
  await page.getByRole('switch', { name: 'Stream' }).check();
  const tabs = await page.locator('.world-devtools').getByRole('tab').allInnerTexts();
  const cases = [
    { label: 'Panel closed', tab: undefined, scrollBy: 0 },
    { label: 'Panel closed, scrolling', tab: undefined, scrollBy: 40 },
    ...tabs.map((tab) => ({ label: `Panel open on ${tab}`, tab, scrollBy: 0 })),
  ];
  const results = [];
  for (const { label, tab, scrollBy } of cases) {
    progress(label);
    await page.getByRole('switch', { name: 'Devtools' }).setChecked(tab !== undefined);
    if (tab) await page.getByRole('tab', { name: tab }).click();
    await page.locator('.results .scroller').evaluate((list) => {
      list.scrollTop = 0;
      list.scrollIntoView({ block: 'end' });
    });
    await page.waitForTimeout(WARM_UP_MS);
    const { gaps, rates, redrawn, busy } = await watchFrames(page, quick ? 3000 : 8000, scrollBy);
    if (redrawn === 0) throw new Error(`The list stood still under the stream: ${label}.`);
    results.push({
      label,
      frames: 1000 / mean(gaps),
      updates: mean(rates),
      longest: Math.max(...gaps),
      busy,
    });
  }
  const cities = await page.locator('.totals dd').first().innerText();
  return {
    tables: [
      {
        title: `A live list of ${cities} cities`,
        columns: ['', 'Frames a second', 'Longest frame', 'Updates a second', 'Thread busy'],
        rows: results.map(({ label, frames, longest, updates, busy }) => [
          label,
          frames.toFixed(1),
          formatDuration(longest),
          formatCount(Math.round(updates)),
          `${Math.round(100 * busy)}%`,
        ]),
        note: NOTE,
      },
    ],
    targets: results.map(({ label, frames, updates }) => ({
      name: `The explorer under its stream: ${label.replace('Panel', 'panel')}`,
      goal: `≥ ${GOALS.frames} frames and ${GOALS.updates} updates a second`,
      measured: `${frames.toFixed(1)} and ${formatCount(Math.round(updates))}`,
      met: frames >= GOALS.frames && updates >= GOALS.updates,
    })),
  };
}

/** Whether the explorer holds 60 frames a second while 1,000 updates a second pass through a joined list. */
export const suite: Suite = {
  name: 'explorer',
  title: 'The explorer’s frame rate',
  needsBrowser: true,
  async run(options) {
    options.progress('building the explorer');
    process.env.NODE_ENV = 'production';
    const config = {
      root: join(REPOSITORY, 'apps/demo'),
      logLevel: 'error',
      build: { outDir: join(OUTPUT, 'explorer'), emptyOutDir: true },
    } as const;
    await build(config);
    const server = await preview({ ...config, preview: { port: 0 } });
    const browser = await launchChromium();
    try {
      const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
      await page.goto(`${server.resolvedUrls!.local[0]}#spec=${encodeURIComponent(JSON.stringify(SPEC))}`);
      return await measure(page, options);
    } finally {
      await browser.close();
      await server.close();
    }
  },
};

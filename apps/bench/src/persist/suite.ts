import { withBrowser, type Tab } from '../harness/browser.js';
import { formatCount, formatDuration, formatRatio, formatSummary } from '../harness/format.js';
import { summarize } from '../harness/statistics.js';
import type { Findings, RunOptions, Suite } from '../harness/suite.js';
import { readCities } from '../workloads/cities.js';

const REOPEN_GOAL = 1.5;

/** "The same cost", with room for the disk's own variation. */
const EDIT_GOAL = 1.25;

const WARM_UP_EDITS = 20;

const NOTE =
  'The cities have three indexes, and the browser profile is on disk. The bare read takes the same rows in ' +
  'pages of the same size and restores no order; it and the reopening take turns, each in a freshly loaded ' +
  'page. An edit is timed from the write to the end of `flush()`, with strict durability.';

async function measure(tab: Tab, size: number, { quick, runs = 3, progress }: RunOptions): Promise<Findings> {
  const tenth = Math.round(size / 10);
  progress('saving the cities');
  await tab.call('seed', tenth);
  const firstSave = await tab.call<number>('seed', size);

  progress('reopening them');
  const bare: { read: number; load: number }[] = [];
  const reopenings: number[] = [];
  for (let round = 0; round < runs; round++) {
    await tab.reload();
    bare.push(await tab.call('readBare', size));
    await tab.reload();
    reopenings.push(await tab.call('reopen', size));
  }
  const floor = summarize(bare.map(({ read, load }) => read + load));
  const reopen = summarize(reopenings);

  progress('saving edits');
  const edits = await tab.call<number[][]>('saveEdits', { sizes: [tenth, size], count: quick ? 50 : 150 });
  const [small, large] = edits.map((samples) => summarize(samples.slice(WARM_UP_EDITS)));

  const rows = [
    ['First save', formatDuration(firstSave)],
    ['Bare paged read', formatSummary(summarize(bare.map(({ read }) => read)))],
    ['Bare paged read, then in-memory load', formatSummary(floor)],
    ['Reopen with `persist`', formatSummary(reopen)],
    [`Save one edit, ${formatCount(tenth)} cities`, formatSummary(small!)],
    [`Save one edit, ${formatCount(size)} cities`, formatSummary(large!)],
  ];
  const ratios = [
    ['Reopen the cities, against a bare read and load', reopen.median / floor.median, REOPEN_GOAL],
    ['Save one edit, at ten times the size', large!.median / small!.median, EDIT_GOAL],
  ] as const;
  return {
    tables: [{ title: `${formatCount(size)} cities in IndexedDB`, columns: ['', 'Time'], rows, note: NOTE }],
    targets: ratios.map(([name, ratio, goal]) => ({
      name,
      goal: `≤ ${formatRatio(goal)}`,
      measured: formatRatio(ratio),
      met: ratio <= goal,
    })),
  };
}

/** What keyfold/persist adds to reading IndexedDB, and whether saving an edit depends on the table's size. */
export const suite: Suite = {
  name: 'persist',
  title: 'Saving to IndexedDB',
  needsBrowser: true,
  run(options) {
    const cities = readCities().slice(0, options.quick ? 10_000 : undefined);
    const page = new URL('page.ts', import.meta.url);
    return withBrowser(page, async (openTab) => measure(await openTab(), cities.length, options), { cities });
  },
};

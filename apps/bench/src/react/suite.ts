import { FLOOR, KEYFOLD, REDUX, TANSTACK, TINYBASE, type Entrant } from '../contenders/entrants.js';
import { withBrowser } from '../harness/browser.js';
import { formatCount, formatSummary } from '../harness/format.js';
import { summarize } from '../harness/statistics.js';
import { isSelected, type Suite, type Target } from '../harness/suite.js';
import { atLeast, atMost, ratioOf } from '../harness/targets.js';
import { createDataset } from '../workloads/datasets.js';
import type { PageJob, PageResults, Scenario } from './measure.js';

const MOUNTED_ROWS = 2000;
const COLD_ROWS = 5000;

const SCENARIOS: [Scenario, string][] = [
  ['edit', 'Edit one row'],
  ['editMany', 'Edit 100 rows at once'],
  ['reorder', 'Move one row in the order'],
];

/** The time from a write to React's commit, in Chromium. */
export const suite: Suite = {
  name: 'react',
  title: 'From a write to React’s commit',
  needsBrowser: true,
  async run({ quick, contenders, progress }) {
    const job: PageJob = {
      rows: createDataset({ shape: 'spread', size: MOUNTED_ROWS }).rows,
      samples: quick ? 10 : 50,
    };
    const entrants = [KEYFOLD, FLOOR, TINYBASE, TANSTACK, REDUX].filter(({ name }) =>
      isSelected(contenders, name),
    );
    const coldRows = createDataset({ shape: 'spread', size: COLD_ROWS }).rows;
    const measured: PageResults[] = [];
    const coldLoads: number[][] = [];
    for (const { name, label } of entrants) {
      progress(label);
      const page = new URL(`pages/${name}.ts`, import.meta.url);
      await withBrowser(page, async (openTab) => {
        const list = await openTab();
        measured.push(await list.call<PageResults>('measure', job));
        await list.page.close();
        const times: number[] = [];
        // Each tab has a process of its own, in which nothing has been compiled yet.
        while (times.length < (quick ? 3 : 7)) {
          const tab = await openTab();
          times.push(await tab.call<number>('measureLoad', coldRows));
          await tab.page.close();
        }
        coldLoads.push(times);
      });
    }

    const medianOf = (entrant: Entrant, scenario: Scenario): number | undefined => {
      const timings = measured[entrants.indexOf(entrant)]?.[scenario];
      return timings && summarize(timings.map(({ time }) => time)).median;
    };
    const aheadOf = (rivals: Entrant[], [scenario, label]: (typeof SCENARIOS)[number]): Target[] =>
      rivals.flatMap((rival) =>
        atLeast(
          `${label}: ahead of ${rival.label}`,
          1,
          ratioOf(medianOf(rival, scenario), medianOf(KEYFOLD, scenario)),
        ),
      );

    const columns = ['', ...entrants.map(({ label }) => label)];
    const rowsOf = (cell: (timings: PageResults[Scenario]) => string): string[][] =>
      SCENARIOS.map(([scenario, label]) => [label, ...measured.map((results) => cell(results[scenario]))]);
    return {
      targets: [
        ...atMost(
          `Edit one row: times the ${FLOOR.label}`,
          1.4,
          ratioOf(medianOf(KEYFOLD, 'edit'), medianOf(FLOOR, 'edit')),
        ),
        ...aheadOf([TINYBASE, TANSTACK, REDUX], SCENARIOS[0]!),
        ...aheadOf([TINYBASE, REDUX], SCENARIOS[1]!),
      ],
      tables: [
        {
          title: `Time, with ${formatCount(MOUNTED_ROWS)} mounted rows`,
          columns,
          rows: rowsOf((timings) => formatSummary(summarize(timings.map(({ time }) => time)))),
        },
        {
          title: 'Components rendered',
          columns,
          rows: rowsOf((timings) =>
            formatCount(summarize(timings.map(({ components }) => components)).median),
          ),
        },
        {
          title: 'On a cold page',
          columns,
          rows: [
            [
              `Load ${formatCount(COLD_ROWS)} rows`,
              ...coldLoads.map((times) => formatSummary(summarize(times))),
            ],
          ],
        },
      ],
    };
  },
};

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
const COLD_LOADS = 3;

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
  async run({ quick, runs, contenders, progress }) {
    const job: PageJob = {
      rows: createDataset({ shape: 'spread', size: MOUNTED_ROWS }).rows,
      samples: quick ? 10 : 50,
    };
    const entrants = [KEYFOLD, FLOOR, TINYBASE, TANSTACK, REDUX].filter(({ name }) =>
      isSelected(contenders, name),
    );
    const coldRows = createDataset({ shape: 'spread', size: COLD_ROWS }).rows;
    const measured = entrants.map((): PageResults => ({ edit: [], editMany: [], reorder: [] }));
    const coldLoads = entrants.map((): number[] => []);
    // The contenders take turns, so that a slow spell of the machine does not fall on one of them alone.
    for (let run = 0; run < (runs ?? (quick ? 1 : 3)); run++) {
      for (const [place, { name, label }] of entrants.entries()) {
        progress(`${label}, run ${run + 1}`);
        await withBrowser(new URL(`pages/${name}.ts`, import.meta.url), async (openTab) => {
          const list = await openTab();
          const results = await list.call<PageResults>('measure', job);
          for (const [scenario] of SCENARIOS) measured[place]![scenario].push(...results[scenario]);
          await list.page.close();
          // Each tab has a process of its own, in which nothing has been compiled yet.
          for (let load = 0; load < COLD_LOADS; load++) {
            const tab = await openTab();
            coldLoads[place]!.push(await tab.call<number>('measureLoad', coldRows));
            await tab.page.close();
          }
        });
      }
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

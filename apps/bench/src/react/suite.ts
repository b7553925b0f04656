import { FLOOR, KEYFOLD, REDUX, TANSTACK, TINYBASE } from '../contenders/entrants.js';
import { withBrowser } from '../harness/browser.js';
import { formatCount, formatSummary } from '../harness/format.js';
import { summarize } from '../harness/statistics.js';
import { isSelected, type Suite } from '../harness/suite.js';
import { createDataset } from '../workloads/datasets.js';
import type { PageJob, PageResults, Scenario } from './measure.js';

const MOUNTED_ROWS = 2000;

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
    const measured: PageResults[] = [];
    for (const { name, label } of entrants) {
      progress(label);
      const page = new URL(`pages/${name}.ts`, import.meta.url);
      measured.push(
        await withBrowser(page, async (openTab) => (await openTab()).call<PageResults>('measure', job)),
      );
    }

    const columns = ['', ...entrants.map(({ label }) => label)];
    const rowsOf = (cell: (timings: PageResults[Scenario]) => string): string[][] =>
      SCENARIOS.map(([scenario, label]) => [label, ...measured.map((results) => cell(results[scenario]))]);
    return {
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
      ],
    };
  },
};

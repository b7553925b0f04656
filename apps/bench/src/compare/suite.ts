import { isDeepStrictEqual } from 'node:util';
import { ENTRANTS, FLOOR, KEYFOLD } from '../contenders/entrants.js';
import { isSelected, type RunOptions, type Suite } from '../harness/suite.js';
import type { Job } from '../measure/measure.js';
import { Results } from '../measure/results.js';
import { ROW_NAMES } from '../measure/rows.js';
import { effortFor, labelOf, runJob, runsFor, sizeOf } from '../measure/run.js';
import type { DatasetName } from '../workloads/datasets.js';
import { drawChart } from './chart.js';
import { tabulate, type Comparison } from './comparison.js';
import { HEADLINE_ROWS, judge, judgeSmall, SMALL_SIZE, TARGET_SIZE } from './targets.js';

const SIZES = [String(TARGET_SIZE), '50000', '5000', 'cities'];
const QUICK_SIZES = ['5000'];
const WATCHERS = 10_000;

/** These two are worst cases for one store, which the scaling suite measures. */
const ROWS = ROW_NAMES.filter((row) => row !== 'insert-same' && row !== 'rejoin');

/** A peer gets another process only while those before have taken fewer milliseconds than this. */
const PEER_ALLOWANCE = 6000;

async function compare(job: Job, options: RunOptions): Promise<Comparison> {
  const entrants = ENTRANTS.filter(({ name }) => isSelected(options.contenders, name));
  const comparison = new Map(entrants.map((entrant) => [entrant, new Results()]));
  // The contenders take turns, so that a slow spell of the machine does not fall on one of them alone.
  for (let run = 0; run < runsFor(job.dataset, options); run++) {
    for (const [entrant, results] of comparison) {
      const isExempt = entrant === KEYFOLD || entrant === FLOOR || options.runs !== undefined;
      if (isExempt || results.timeSpent < PEER_ALLOWANCE) await runJob(entrant, job, results, options);
    }
  }
  checkAgreement(comparison);
  return comparison;
}

function checkAgreement(comparison: Comparison): void {
  const [first, ...others] = [...comparison].filter(([, results]) => results.answers);
  for (const [{ label }, { answers }] of others) {
    if (!isDeepStrictEqual(answers, first![1].answers))
      throw new Error(`${label} disagrees with ${first![0].label}.`);
  }
}

function datasetsFor({ sizes, quick }: RunOptions): DatasetName[] {
  const chosen = sizes.length > 0 ? sizes : quick ? QUICK_SIZES : SIZES;
  return chosen.map((size) =>
    size === 'cities' ? { shape: size } : { shape: 'spread', size: Number(size) },
  );
}

/** Every contender on every operation, at each size. */
export const suite: Suite = {
  name: 'compare',
  title: 'Beside other stores',
  async run(options) {
    const rows = ROWS.filter((row) => isSelected(options.rows, row));
    if (rows.length === 0) return { tables: [] };

    const comparisons: [DatasetName, Comparison][] = [];
    for (const dataset of datasetsFor(options)) {
      const job = { dataset, rows, watchers: WATCHERS, effort: effortFor(dataset, options) };
      comparisons.push([dataset, await compare(job, options)]);
    }

    const tables = comparisons.map(([dataset, comparison]) => tabulate(labelOf(dataset), comparison));
    const headline = comparisons.find(([dataset]) => sizeOf(dataset) === String(TARGET_SIZE));
    const small = comparisons.flatMap(([dataset, comparison]) =>
      sizeOf(dataset) === String(SMALL_SIZE) ? judgeSmall(comparison) : [],
    );
    if (!headline) return { tables, targets: small };
    const [dataset, comparison] = headline;
    const chart = drawChart(
      `${labelOf(dataset)}, with a unique, a grouping and a sorted index`,
      comparison,
      HEADLINE_ROWS,
    );
    return { tables, targets: [...judge(comparison), ...small], chart };
  },
};

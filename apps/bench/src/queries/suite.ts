import { pathToFileURL } from 'node:url';
import type { Entrant } from '../contenders/entrants.js';
import { bundleToFile } from '../harness/bundle.js';
import { formatBytes, formatCount } from '../harness/format.js';
import { runInProcess } from '../harness/process.js';
import { isSelected, type RunOptions, type Suite, type Target } from '../harness/suite.js';
import { QUESTION_LABELS, type QuestionName } from './engine.js';
import { ENTRANTS, KEYFOLD } from './entrants.js';
import type { Job, Step, Timings } from './measure.js';
import type { Retention } from './memory.js';
import { judge, judgeGrowth, tabulate, type Comparison } from './report.js';

const SIZES = [10_000, 100_000];
const QUESTIONS = Object.keys(QUESTION_LABELS) as QuestionName[];
const CHURN = { dropped: 10_000, rounds: 5 };

const NOTE = `A first run starts a watched query and reads all its rows. Each is a query that was never asked before, but
the very first is thrown away, so an index that an engine builds on demand is not counted (unless it takes over 2 s, when it is the only one).
Each engine first makes about 280 ms of unrecorded writes for each row. An update is one write that changes
one result, with its listener, which reads a whole page, or else the size and one row. A model made of plain arrays checks every first run, that
each write is heard exactly when it should be, and the whole result after the writes. Rindle cannot sort or group by a joined field.
TinyBase's queries use no index, so it is spared the 1,000 scans of the per-owner row.`;

async function runOnce(entrant: Entrant, size: number, options: RunOptions): Promise<Timings> {
  const title = `${formatCount(size)} issues, ${entrant.label}`;
  const job: Job = {
    moduleUrl: pathToFileURL(await bundleToFile(entrant.module)).href,
    size,
    questions: QUESTIONS.filter((name) => isSelected(options.rows, name)),
    effort: {
      samples: options.quick ? 3 : 5,
      sampleTime: { read: 20, write: 40 },
      rowTime: 750,
      loadTime: 750,
    },
  };
  options.progress(title);
  return runInProcess<Timings, Step>(new URL('measure.ts', import.meta.url), 'warmUpAndMeasure', job, {
    onEvent: (step) => options.progress(title, step),
    profile: options.profile ? `queries-${entrant.name}-${size}` : undefined,
  });
}

/** Keyfold runs first and last, so that a slow spell of the machine does not fall on all its samples. */
async function compare(size: number, options: RunOptions): Promise<Comparison> {
  const entrants = ENTRANTS.filter(({ name }) => isSelected(options.contenders, name));
  const turns = Array.from({ length: options.runs ?? 1 }, () => entrants).flat();
  if (options.runs === undefined && !options.quick && turns[0] === KEYFOLD) turns.push(KEYFOLD);
  const comparison = new Map<Entrant, Timings>();
  for (const entrant of turns) {
    const pooled = comparison.get(entrant) ?? {};
    for (const [step, samples] of Object.entries(await runOnce(entrant, size, options))) {
      pooled[step as Step] = [...(pooled[step as Step] ?? []), ...samples];
    }
    comparison.set(entrant, pooled);
  }
  return comparison;
}

async function judgeMemory(size: number, { progress }: RunOptions): Promise<Target[]> {
  progress('memory');
  const entry = new URL('memory.ts', import.meta.url);
  const kept = await runInProcess<Retention>(entry, 'measureRetention', { size, ...CHURN });
  const target = (name: string, limit: number, bytes: number): Target => ({
    name,
    goal: `≤ ${formatBytes(limit)}`,
    measured: formatBytes(Math.max(0, bytes)),
    met: bytes <= limit,
  });
  return [
    target('Heap of a watched result, per matching entity', 100, kept.perMatch),
    // Less than any one object, so what is left is compiled code and noise.
    target(
      `Heap left by ${CHURN.rounds} rounds of ${formatCount(CHURN.dropped)} queries made and dropped, for each query`,
      16,
      kept.perDropped,
    ),
  ];
}

/** Live queries over an issue tracker, beside three other engines. */
export const suite: Suite = {
  name: 'queries',
  title: 'Live queries',
  rows: [...QUESTIONS, 'retained'],
  contenders: ENTRANTS.map(({ name }) => name),
  async run(options) {
    const chosen = options.sizes.map(Number).filter(Number.isFinite);
    const sizes = chosen.length > 0 ? chosen : SIZES.slice(0, options.quick ? 1 : undefined);
    const comparisons = new Map<number, Comparison>();
    if (QUESTIONS.some((name) => isSelected(options.rows, name))) {
      for (const size of sizes) comparisons.set(size, await compare(size, options));
    }

    const targets = [...comparisons].flatMap(([size, comparison]) => {
      const smaller = comparisons.get(size / 10);
      return [...judge(size, comparison), ...(smaller ? judgeGrowth(smaller, comparison) : [])];
    });
    if (isSelected(options.rows, 'retained') && isSelected(options.contenders, KEYFOLD.name)) {
      targets.push(...(await judgeMemory(Math.max(...sizes), options)));
    }
    const tables = [...comparisons].map(([size, comparison]) => tabulate(size, comparison));
    return {
      tables: tables.map((table, place) => (place === 0 ? { ...table, note: NOTE } : table)),
      targets,
    };
  },
};

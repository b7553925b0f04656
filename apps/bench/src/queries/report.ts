import type { Entrant } from '../contenders/entrants.js';
import { formatCount, formatRatio, formatSummary } from '../harness/format.js';
import { summarize } from '../harness/statistics.js';
import type { Table, Target } from '../harness/suite.js';
import { atLeast, atMost, ratioOf } from '../harness/targets.js';
import { QUESTION_LABELS, type QuestionName } from './engine.js';
import { KEYFOLD, RINDLE, TANSTACK } from './entrants.js';
import type { Step, Timings } from './measure.js';

/** What each engine measured at one size. */
export type Comparison = ReadonlyMap<Entrant, Timings>;

const QUESTIONS = Object.keys(QUESTION_LABELS) as QuestionName[];

const STEP_LABELS = new Map<Step, string>([
  ...QUESTIONS.flatMap((name): [Step, string][] => [
    [`${name} first`, `${QUESTION_LABELS[name]}: first run`],
    [`${name} update`, `${QUESTION_LABELS[name]}: update`],
  ]),
  ['outside', 'A write outside the latest 50'],
  ['unwatched', 'A write with nothing watched'],
]);

function median(comparison: Comparison, entrant: Entrant, step: Step): number | undefined {
  const samples = comparison.get(entrant)?.[step];
  return samples && summarize(samples).median;
}

function lead(comparison: Comparison, rival: Entrant, step: Step): number | undefined {
  return ratioOf(median(comparison, rival, step), median(comparison, KEYFOLD, step));
}

function standing(comparison: Comparison, step: Step): string {
  const [closest] = [...comparison.keys()]
    .flatMap((rival) => {
      const times = rival === KEYFOLD ? undefined : lead(comparison, rival, step);
      return times === undefined ? [] : [{ rival, times }];
    })
    .sort((a, b) => a.times - b.times);
  if (!closest) return '–';
  const { rival, times } = closest;
  return times >= 1 ? `${formatRatio(times)} ahead` : `**${formatRatio(1 / times)} behind** ${rival.label}`;
}

/** A column for each engine, then Keyfold against the best of the others. */
export function tabulate(size: number, comparison: Comparison): Table {
  const timings = [...comparison.values()];
  return {
    title: `${formatCount(size)} issues, as many comments, and 1,000 users`,
    columns: ['', ...[...comparison.keys()].map(({ label }) => label), 'Keyfold and the best other library'],
    rows: [...STEP_LABELS]
      .filter(([step]) => timings.some((each) => each[step]))
      .map(([step, label]) => [
        label,
        ...timings.map((each) => (each[step] ? formatSummary(summarize(each[step])) : '–')),
        standing(comparison, step),
      ]),
  };
}

/** The targets at one size. */
export function judge(size: number, comparison: Comparison): Target[] {
  const nameOf = (step: Step): string => `${STEP_LABELS.get(step)}, at ${formatCount(size)}`;
  const aheadOf = (rival: Entrant, step: Step, limit: number): Target[] =>
    atLeast(`${nameOf(step)}: ahead of ${rival.label}`, limit, lead(comparison, rival, step));
  const nearUnwatched = (step: Step, limit: number): Target[] =>
    atMost(
      `${nameOf(step)}: times an unwatched write`,
      limit,
      ratioOf(median(comparison, KEYFOLD, step), median(comparison, KEYFOLD, 'unwatched')),
    );
  return [
    ...(['joined', 'text', 'some', 'grouped'] as const).flatMap((name) => [
      ...aheadOf(TANSTACK, `${name} first`, 10),
      ...aheadOf(TANSTACK, `${name} update`, 4),
    ]),
    ...[...STEP_LABELS.keys()].flatMap((step) => (step === 'unwatched' ? [] : aheadOf(RINDLE, step, 1))),
    ...nearUnwatched('outside', 2),
    ...nearUnwatched('owners update', 4),
  ];
}

/** The targets for how an update grows from one size to ten times it. */
export function judgeGrowth(small: Comparison, large: Comparison): Target[] {
  return QUESTIONS.flatMap((name) => {
    const [before, after] = [small, large].map((each) => median(each, KEYFOLD, `${name} update`));
    return atMost(`${STEP_LABELS.get(`${name} update`)}, at ten times the rows`, 2, ratioOf(after, before));
  });
}

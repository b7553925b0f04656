import { pathToFileURL } from 'node:url';
import type { Entrant } from '../contenders/entrants.js';
import { bundleToFile } from '../harness/bundle.js';
import { formatCount } from '../harness/format.js';
import { runInProcess } from '../harness/process.js';
import type { RunOptions } from '../harness/suite.js';
import type { DatasetName } from '../workloads/datasets.js';
import type { Event, Job } from './measure.js';
import type { Results } from './results.js';
import { ROW_NAMES, type RowName } from './rows.js';
import type { Effort } from './sampling.js';

type Step = Extract<Event, { type: 'step' }>['step'];

const ROW_CAP = 30_000;
const LOAD_CAP = 120_000;

/** A table that gets more processes and longer samples. */
function isLarge(dataset: DatasetName): boolean {
  return dataset.shape !== 'cities' && dataset.size >= 250_000;
}

/** How many processes measure the same thing, at most. */
export function runsFor(dataset: DatasetName, { runs, quick }: RunOptions): number {
  return runs ?? (quick ? 1 : isLarge(dataset) ? 3 : 2);
}

/** How long each process spends on a row. */
export function effortFor(dataset: DatasetName, { quick }: RunOptions): Effort {
  // Writes leave survivors, which make each minor collection a pause of many milliseconds. A sample has to span
  // several pauses, or the median would pick one that has none, and flatter whoever allocates most.
  const sampleTime = { read: 20, write: isLarge(dataset) ? 80 : 40 };
  return quick
    ? { samples: 3, sampleTime, rowTime: 750, loadTime: 1000 }
    : { samples: 5, sampleTime, rowTime: 1500, loadTime: isLarge(dataset) ? 3000 : 1500 };
}

/** What `--size` calls a dataset. */
export function sizeOf(dataset: DatasetName): string {
  return dataset.shape === 'cities' ? 'cities' : String(dataset.size);
}

/** A dataset as the report names it. */
export function labelOf(dataset: DatasetName): string {
  if (dataset.shape === 'cities') return 'The cities';
  return `${formatCount(dataset.size)} rows${dataset.shape === 'one-key' ? ' under one key' : ''}`;
}

/**
 * Runs a job once, in a fresh process, and adds to `results`. A row that outlasts its cap can only be stopped
 * by ending the process, so another one then takes the rows that are left.
 */
export async function runJob(
  entrant: Entrant,
  job: Job,
  results: Results,
  options: RunOptions,
): Promise<void> {
  const start = performance.now();
  results.runs++;
  let rows = job.rows;
  while (rows.length > 0) {
    const stopped = await runUntilCap(entrant, { ...job, rows }, results, options);
    if (stopped === undefined) break;
    if (stopped === 'warm-up' || stopped === 'checks')
      throw new Error(`${entrant.label} hung in its ${stopped}.`);
    results.cap(stopped, capOf(stopped));
    rows = stopped === 'load' ? [] : rowsAfter(rows, stopped);
  }
  results.timeSpent += performance.now() - start;
}

function rowsAfter(rows: readonly RowName[], row: RowName): readonly RowName[] {
  return ROW_NAMES.slice(ROW_NAMES.indexOf(row) + 1).filter((later) => rows.includes(later));
}

function capOf(step: Step): number {
  return step === 'load' || step === 'checks' ? LOAD_CAP : ROW_CAP;
}

/** Gives the step that had to be stopped, if any. */
async function runUntilCap(
  entrant: Entrant,
  job: Job,
  results: Results,
  options: RunOptions,
): Promise<Step | undefined> {
  const moduleUrl = pathToFileURL(await bundleToFile(entrant.module)).href;
  const title = `${labelOf(job.dataset)}, ${entrant.label}, run ${results.runs}`;
  const stopper = new AbortController();
  let step: Step = 'warm-up';
  let timer: NodeJS.Timeout | undefined;

  function onEvent(event: Event): void {
    if (event.type === 'samples') results.add(event.row, event.samples);
    else if (event.type === 'answers') results.answers = event.answers;
    else {
      step = event.step;
      clearTimeout(timer);
      timer = setTimeout(() => stopper.abort(), capOf(step));
      options.progress(title, step);
    }
  }

  const profile = options.profile ? `${entrant.name}-${job.dataset.shape}-${sizeOf(job.dataset)}` : undefined;
  try {
    const entry = new URL('measure.ts', import.meta.url);
    await runInProcess(
      entry,
      'warmUpAndMeasure',
      { ...job, moduleUrl },
      { onEvent, signal: stopper.signal, profile },
    );
    return undefined;
  } catch (cause) {
    if (stopper.signal.aborted) return step;
    throw new Error(`${title} failed at "${step}".`, { cause });
  } finally {
    clearTimeout(timer);
  }
}

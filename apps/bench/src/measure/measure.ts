import { setImmediate } from 'node:timers/promises';
import type { Contender, Load } from '../contenders/contender.js';
import { collectGarbage, reachableBytes } from '../harness/heap.js';
import { createDataset, type Dataset, type DatasetName } from '../workloads/datasets.js';
import { Model } from '../workloads/model.js';
import { asReceived, type Row } from '../workloads/row.js';
import { answersOf, checkIndexes, checkLatestWrites } from './checks.js';
import { readById, readBySlug, readGroup, readPage } from './reads.js';
import { ROW_NAMES, type OperationName, type RowName } from './rows.js';
import { sample, type Effort, type Operation, type Samples } from './sampling.js';
import { addIdleWatchers } from './watchers.js';
import {
  insert,
  insertAtOnePosition,
  leaveAndRejoin,
  remove,
  update,
  updateBatch,
  updateByRecipe,
} from './writes.js';

/** What one process is to measure. */
export interface Job {
  readonly dataset: DatasetName;
  readonly rows: readonly RowName[];
  /** How many idle watchers the watched rows have. */
  readonly watchers: number;
  readonly effort: Effort;
}

/** What a process tells the driver as it goes, so that nothing is lost if it has to be ended. */
export type Event =
  | { readonly type: 'step'; readonly step: RowName | 'warm-up' | 'checks' }
  | { readonly type: 'samples'; readonly row: RowName; readonly samples: Samples }
  | { readonly type: 'answers'; readonly answers: readonly string[] };

type Report = (event: Event) => unknown;

const OPERATIONS: Record<OperationName, (contender: Contender, model: Model) => Operation | undefined> = {
  'read-id': readById,
  'read-unique': readBySlug,
  'read-group': readGroup,
  'page-key': (contender, model) => readPage(contender, model, 'key'),
  'page-position': (contender, model) => readPage(contender, model, 'position'),
  'update-plain': (contender, model) => update(contender, model, 'plain'),
  'recipe-plain': (contender, model) => updateByRecipe(contender, model, 'plain'),
  'update-keys': (contender, model) => update(contender, model, 'keys'),
  'recipe-keys': (contender, model) => updateByRecipe(contender, model, 'keys'),
  batch: updateBatch,
  insert,
  remove,
  'insert-same': insertAtOnePosition,
  rejoin: leaveAndRejoin,
  'watched-plain': (contender, model) => update(contender, model, 'plain'),
  'watched-keys': (contender, model) => update(contender, model, 'keys'),
};

const WARM_UP_SIZE = 2000;

/** The entry of a measuring process: runs the whole job on a small table unrecorded, and then for the record. */
export async function warmUpAndMeasure(
  job: Job & { readonly moduleUrl: string },
  report: Report,
): Promise<void> {
  const { load } = (await import(/* @vite-ignore */ job.moduleUrl)) as { load: Load };
  await report({ type: 'step', step: 'warm-up' });
  const effort = { ...job.effort, samples: 1, sampleTime: { read: 10, write: 20 } };
  await measure(
    load,
    { ...job, dataset: { shape: 'spread', size: WARM_UP_SIZE }, watchers: 100, effort },
    () => {},
  );
  await measure(load, job, report);
}

/** Loads a contender and measures the rows of a job. Throws on a wrong answer. */
export async function measure(load: Load, job: Job, report: Report): Promise<void> {
  const dataset = createDataset(job.dataset);
  const model = new Model(dataset);
  await report({ type: 'step', step: 'load' });
  const contender = await measureLoad(load, dataset, job, report);
  await report({ type: 'answers', answers: answersOf(contender, dataset.rows) });

  let checkWatchers: (() => void) | undefined;
  for (const row of ROW_NAMES) {
    if (row === 'load' || row === 'heap' || !job.rows.includes(row)) continue;
    await report({ type: 'step', step: row });
    if (row.startsWith('watched')) checkWatchers ??= addIdleWatchers(contender, model, job.watchers);
    const operation = OPERATIONS[row](contender, model);
    if (!operation) continue;
    const samples = await sample(operation, job.effort);
    checkLatestWrites(contender, model);
    await report({ type: 'samples', row, samples });
  }

  await report({ type: 'step', step: 'checks' });
  checkIndexes(contender, model);
  checkWatchers?.();
}

/** Loads as often as time allows, and gives the last store. The heap is that of the first, rows included. */
async function measureLoad(load: Load, { rows }: Dataset, job: Job, report: Report): Promise<Contender> {
  const times: number[] = [];
  const wanted = job.rows.includes('load') ? job.effort.samples : 1;
  const deadline = performance.now() + job.effort.loadTime;

  // A function of its own, so that nothing on the stack holds the input while the heap is measured.
  function timeLoad(): Contender {
    const input = asReceived(rows as Row[]);
    collectGarbage();
    const start = performance.now();
    const loaded = load(input);
    times.push(performance.now() - start);
    return loaded;
  }

  const emptyBytes = job.rows.includes('heap') ? await settledBytes() : undefined;
  const stores = [timeLoad()];
  if (emptyBytes !== undefined) {
    const values = [((await settledBytes()) - emptyBytes) / rows.length];
    await report({ type: 'samples', row: 'heap', samples: { values, cutShort: false } });
  }
  while (times.length < wanted && performance.now() < deadline) {
    // The last store goes first, so that no load has to collect garbage around another's rows.
    stores.pop();
    await setImmediate();
    stores.push(timeLoad());
  }
  if (job.rows.includes('load')) {
    await report({
      type: 'samples',
      row: 'load',
      samples: { values: times, cutShort: times.length < wanted },
    });
  }
  collectGarbage();
  return stores[0]!;
}

/** The heap once pending callbacks, which may hold garbage, have run. */
async function settledBytes(): Promise<number> {
  await setImmediate();
  return reachableBytes();
}

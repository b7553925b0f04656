import { formatBytes, formatCount, formatDuration, formatRatio, formatSummary } from '../harness/format.js';
import { runInProcess } from '../harness/process.js';
import { summarize } from '../harness/statistics.js';
import type { Findings, RunOptions, Suite, Table } from '../harness/suite.js';
import { readCities, type City } from '../workloads/cities.js';
import type { EditName, grow, Plan, Receiving } from './measure.js';

const MEASURE = new URL('measure.ts', import.meta.url);
const SIZES = [5_000, 50_000];
const MAX_RATIO = 3;

const TITLES: Record<EditName, string> = {
  edit: 'Edit an indexed field',
  add: 'Add, anywhere',
  move: 'Move',
  remove: 'Remove',
  editOne: 'Edit one field again and again',
  editTen: 'Edit ten entities in turn',
  addSecond: 'Add, always in second place',
  addMiddle: 'Add, always in the middle',
};

/** What `keyfold/yjs` costs: the time to take in a remote update, and the bytes that an edit leaves behind. */
export const suite: Suite = {
  name: 'yjs',
  title: 'Sync with Yjs',
  async run(options) {
    const cities = readCities();
    const { tables, targets } = await remoteUpdates(cities, options);
    return { tables: [...tables, await growth(cities, options)], targets };
  },
};

async function remoteUpdates(cities: readonly City[], { quick, progress }: RunOptions): Promise<Findings> {
  const edits: EditName[] = ['edit', 'add', 'move', 'remove'];
  const results: Receiving[] = [];
  for (const size of SIZES) {
    progress(`remote updates to ${formatCount(size)} cities`);
    const plan: Plan = {
      cities: cities.slice(0, size),
      edits,
      batch: quick ? 30 : 100,
      samples: quick ? 3 : 21,
    };
    results.push(await runInProcess<Receiving>(MEASURE, 'receive', plan));
  }

  const timed = edits.map((name, at) => {
    const [small, large] = results.map(({ updates }) => summarize(updates[at]!));
    const ratio = large!.median / small!.median;
    return { ratio, row: [TITLES[name], formatSummary(small!), formatSummary(large!), formatRatio(ratio)] };
  });
  const worst = Math.max(...timed.map(({ ratio }) => ratio));
  const columns = ['', ...SIZES.map((size) => `${formatCount(size)} cities`)];
  return {
    tables: [
      {
        title: 'One remote update',
        columns: [...columns, 'Ratio'],
        rows: timed.map(({ row }) => row),
        note:
          'From `Y.applyUpdate` to the end of the commit, in a store with two indexes and no conflicts. ' +
          'The receiver is then compared with the sender.',
      },
      {
        title: 'The whole document',
        columns,
        rows: [
          ['Encoded size', ...results.map(({ documentBytes }) => formatBytes(documentBytes))],
          ['Decode and bind, one run', ...results.map(({ opening }) => formatDuration(opening))],
          ['Heap of document, binding and store', ...results.map(({ heapBytes }) => formatBytes(heapBytes))],
        ],
      },
    ],
    targets: [
      {
        name: 'Remote update at 50,000 entities against 5,000, worst kind',
        goal: `≤ ${formatRatio(MAX_RATIO)}`,
        measured: formatRatio(worst),
        met: worst <= MAX_RATIO,
      },
    ],
  };
}

async function growth(cities: readonly City[], { quick, progress }: RunOptions): Promise<Table> {
  progress('growth of the document');
  const edits = Object.keys(TITLES) as EditName[];
  const batch = quick ? 200 : 2_000;
  const plan: Plan = { cities: cities.slice(0, batch * 2), edits, batch, samples: 1 };
  const results = await runInProcess<ReturnType<typeof grow>>(MEASURE, 'grow', plan);
  return {
    title: 'Bytes per edit',
    columns: ['', 'Sent', 'Growth of the document'],
    rows: results.map(({ sent, kept }, at) => [TITLES[edits[at]!], formatBytes(sent), formatBytes(kept)]),
    note:
      `The mean of ${formatCount(batch)} commits, each starting from ${formatCount(batch * 2)} cities of seven ` +
      'fields. Growth is the change in the size of `Y.encodeStateAsUpdate`.',
  };
}

import { formatCount, formatSummary } from '../harness/format.js';
import { runInProcess } from '../harness/process.js';
import { summarize } from '../harness/statistics.js';
import { isSelected, type Findings, type RunOptions, type Suite } from '../harness/suite.js';
import { atMost } from '../harness/targets.js';
import type { PayloadJob, PayloadTimes } from './payloads.js';
import type { QueueTimes } from './queue.js';

/** Ten times the work counts as linear within this, which leaves room for cache misses and a logarithm. */
const LINEAR = 15;

type Samples = readonly number[];

const cell = (samples: Samples): string => formatSummary(summarize(samples));
const over = (a: Samples, b: Samples): number => summarize(a).median / summarize(b).median;

async function payloads({ quick, profile, progress }: RunOptions): Promise<Findings> {
  function run(job: PayloadJob): Promise<PayloadTimes> {
    progress(`${job.way}, ${formatCount(job.size)} issues`);
    const options = profile ? { profile: `server-${job.way}-${job.size}` } : {};
    return runInProcess(new URL('payloads.ts', import.meta.url), 'measurePayloads', job, options);
  }
  const size = quick ? 2000 : 10_000;
  const ours = await run({ way: 'ingest', size, samples: 5 });
  const theirs = await run({ way: 'normalizr', size, samples: 5 });
  const large = await run({ way: 'ingest', size: size * 10, samples: 3 });

  const row = (name: string, { first, again }: PayloadTimes): string[] => [name, cell(first), cell(again)];
  const subject = `Ingest ${formatCount(size)} nested issues`;
  const table = {
    title: 'Storing a nested payload',
    columns: ['', 'Into an empty store', 'The same again'],
    rows: [
      row(`\`ingest\`, ${formatCount(size)} issues`, ours),
      row(`normalizr and \`upsertMany\`, ${formatCount(size)} issues`, theirs),
      row(`\`ingest\`, ${formatCount(size * 10)} issues`, large),
    ],
    note: 'An issue has an assignee, two labels, and three comments with their authors. Each time, the payload is rebuilt from the store and compared.',
  };
  const targets = [
    ...atMost(`${subject}: times normalizr and upsertMany`, 1, over(ours.first, theirs.first)),
    ...atMost(`${subject} again: times normalizr and upsertMany`, 1, over(ours.again, theirs.again)),
    ...atMost('Ingest ten times as many', LINEAR, over(large.first, ours.first)),
  ];
  return { tables: [table], targets };
}

async function queues({ profile, progress }: RunOptions): Promise<Findings> {
  progress('the outbox');
  const lengths = [100, 1000];
  const entry = new URL('queue.ts', import.meta.url);
  const options = profile ? { profile: 'server-outbox' } : {};
  const times = await runInProcess<[QueueTimes, QueueTimes]>(entry, 'measureQueues', lengths, options);
  const [short, long] = times;
  const table = {
    title: 'An outbox over 10,000 issues',
    columns: ['', 'Drain the queue', 'One push beneath it'],
    rows: times.map(({ drain, push }, place) => [
      `${formatCount(lengths[place]!)} queued`,
      cell(drain),
      cell(push),
    ]),
    note: 'The queue is in memory, and the server answers at once. A push changes an issue that no mutation concerns.',
  };
  const targets = [
    ...atMost('Drain 1,000 queued mutations, against 100', LINEAR, over(long.drain, short.drain)),
    ...atMost('A push under 1,000 queued mutations, against 100', 2, over(long.push, short.push)),
  ];
  return { tables: [table], targets };
}

const PARTS = { ingest: payloads, outbox: queues };

/** Payloads in, and mutations out. */
export const suite: Suite = {
  name: 'server',
  title: 'Living with a server',
  rows: Object.keys(PARTS),
  async run(options) {
    const found: Findings[] = [];
    for (const [row, part] of Object.entries(PARTS)) {
      if (isSelected(options.rows, row)) found.push(await part(options));
    }
    return {
      tables: found.flatMap(({ tables }) => tables),
      targets: found.flatMap(({ targets = [] }) => targets),
    };
  },
};

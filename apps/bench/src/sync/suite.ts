import { formatCount, formatDuration, formatRatio, formatSummary } from '../harness/format.js';
import { runInProcess } from '../harness/process.js';
import { quantile, summarize } from '../harness/statistics.js';
import type { Findings, RunOptions, Suite } from '../harness/suite.js';
import { atMost } from '../harness/targets.js';
import type { Plan } from './measure.js';
import { withServers, type Servers } from './servers.js';

const MEASURE = new URL('measure.ts', import.meta.url);
const CLIENT_COUNTS = [10, 100];
const ENTITIES = 500;
const SETUP_COUNT = 4;
const MAX_RATIO = 1.5;
/** A write that never arrives would otherwise be waited for without end. */
const TIME_CAP_MS = 180_000;

/** What the sync server adds to the time that a write takes to reach other clients. Needs PostgreSQL and Redis. */
export const suite: Suite = {
  name: 'sync',
  title: 'The sync server',
  run(options) {
    const documents = CLIENT_COUNTS.flatMap((clients) =>
      Array.from({ length: SETUP_COUNT }, (_, setup) => documentOf(clients, setup)),
    );
    return withServers(documents, async (servers) => {
      const parts: Required<Omit<Findings, 'chart'>>[] = [];
      for (const clients of CLIENT_COUNTS) parts.push(await compare(servers, clients, options));
      return {
        tables: parts.flatMap(({ tables }) => tables),
        targets: parts.flatMap(({ targets }) => targets),
      };
    });
  },
};

function documentOf(clients: number, setup: number): string {
  return `${clients} clients, setup ${setup}`;
}

async function compare({ setups, token }: Servers, clients: number, { quick, progress }: RunOptions) {
  progress(`${clients} clients`);
  const plan: Plan = {
    groups: setups.map(({ urls }, at) => ({ name: documentOf(clients, at), urls })),
    token,
    clients,
    entities: ENTITIES,
    turns: quick ? 2 : 5,
    turnMs: 1000,
  };
  const signal = AbortSignal.timeout(TIME_CAP_MS);
  const times = await runInProcess<number[][][]>(MEASURE, 'deliver', plan, { signal });

  const medians = times.map((turns) => summarize(turns.map((turn) => summarize(turn).median)));
  const ratios = medians.map(({ median }) => median / medians[0]!.median);
  const slowest = times.map((turns) =>
    quantile(
      turns.flat().sort((a, b) => a - b),
      0.99,
    ),
  );
  const ofOneInstance = ratios.filter((_, at) => at > 0 && setups[at]!.urls.length === 1);
  const table = {
    title: `From a write to its commit on another client, ${clients} clients`,
    columns: ['', 'Median', 'Against bare', '99th percentile'],
    rows: setups.map(({ title }, at) => [
      title,
      formatSummary(medians[at]!),
      formatRatio(ratios[at]!),
      formatDuration(slowest[at]!),
    ]),
    note:
      `Each client is a store of ${formatCount(ENTITIES)} entities with its own socket on loopback. They edit one field ` +
      'in turn, each once the last edit has reached everyone, while the servers save. With two instances, only ' +
      'clients of the other instance are timed. All clients share one process, so a time includes waiting for ' +
      'the clients before it, in the baseline too.',
  };
  const target = `Write to remote commit on one instance against bare Hocuspocus, ${clients} clients, worse storage`;
  return { tables: [table], targets: atMost(target, MAX_RATIO, Math.max(...ofOneInstance)) };
}

import { randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launch, launchSync, urlOf, type Program } from '../../../sync-server/src/testing/process.js';
import { startPostgres, startRedis } from '../../../sync-server/src/testing/services.js';
import { BENCH } from '../harness/paths.js';

/** The servers that one group of clients is spread over. */
export interface Setup {
  readonly title: string;
  readonly urls: readonly string[];
}

/** Every setup, the baseline first, and a token for the documents that were asked for. */
export interface Servers {
  readonly setups: readonly Setup[];
  readonly token: string;
}

/** Starts all the servers, each in its own process, and stops them when `work` is done. */
export async function withServers<T>(
  documents: readonly string[],
  work: (servers: Servers) => Promise<T>,
): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'keyfold-bench-'));
  const cleanUps: (() => Promise<unknown>)[] = [() => rm(folder, { recursive: true })];
  const secret = { KEYFOLD_SYNC_SECRET: randomUUID() };

  function listening(server: Program): Promise<string> {
    cleanUps.push(() => server.stop('SIGKILL'));
    return urlOf(server);
  }
  const instance = (...flags: string[]): Promise<string> =>
    listening(launchSync(['--port', '0', '--data', folder, ...flags], secret));

  try {
    const postgres = await startPostgres();
    cleanUps.push(postgres.remove);
    const redis = await startRedis();
    cleanUps.push(redis.remove);
    const database = ['--database', postgres.url];
    const shared = [...database, '--redis', redis.url];
    const bare = await listening(launch(process.execPath, [join(BENCH, 'src/sync/bare-server.js')]));
    const setups = [
      { title: 'Bare Hocuspocus, no storage', urls: [bare] },
      { title: 'One instance, files', urls: [await instance()] },
      { title: 'One instance, PostgreSQL', urls: [await instance(...database)] },
      {
        title: 'Two instances, PostgreSQL and Redis',
        urls: [await instance(...shared), await instance(...shared)],
      },
    ];
    const signing = launchSync(['token', ...documents.flatMap((name) => ['--write', name])], secret);
    if ((await signing.exit) !== 0) throw new Error(signing.output());
    return await work({ setups, token: signing.output().trim() });
  } finally {
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  }
}

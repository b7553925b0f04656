import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { launchSync, urlOf } from '../../apps/sync-server/src/testing/process.js';

/** An empty folder that lasts as long as the test. */
export async function scratchFolder() {
  const folder = await mkdtemp(join(tmpdir(), 'keyfold-sync-'));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts the sync server as a process that ends with the test. It rejects, with the output, if that fails. */
export async function startSyncServer(
  folder: string,
  { port = '0', token = undefined as string | undefined, args = [] as string[], env = {} } = {},
) {
  const server = launchSync(['--data', folder, '--port', port, ...args], {
    KEYFOLD_SYNC_TOKEN: token,
    ...env,
  });
  onTestFinished(async () => void (await server.stop('SIGKILL')));
  const url = await urlOf(server);
  return {
    ...server,
    url,
    port: new URL(url).port,
    token: token ?? /Token: +(\S+)/.exec(server.output())![1]!,
  };
}

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const MAIN = fileURLToPath(new URL('../../apps/sync-server/src/main.js', import.meta.url));

/** An empty folder that lasts as long as the test. */
export async function scratchFolder() {
  const folder = await mkdtemp(join(tmpdir(), 'keyfold-sync-'));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts the example server as a process that ends with the test. It rejects, with the output, if that fails. */
export async function startSyncServer(
  folder: string,
  { port = '0', token = undefined as string | undefined } = {},
) {
  const child = spawn(process.execPath, [MAIN, '--data', folder, '--port', port], {
    env: { ...process.env, KEYFOLD_SYNC_TOKEN: token },
  });
  const exit = once(child, 'close').then(([code]) => code as number | null);
  const stop = (signal: NodeJS.Signals = 'SIGTERM') => (child.kill(signal), exit);
  onTestFinished(async () => void (await stop('SIGKILL')));

  let output = '';
  await new Promise<void>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => (output += text).includes('Documents:') && resolve());
    }
    void exit.then(() => reject(new Error(output)));
  });

  const url = /ws:\S+/.exec(output)![0];
  return {
    url,
    port: new URL(url).port,
    token: token ?? /Token: +(\S+)/.exec(output)![1]!,
    output: () => output,
    stop,
  };
}

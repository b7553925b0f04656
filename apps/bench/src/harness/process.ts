import { fork } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { bundleToFile } from './bundle.js';
import { OUTPUT } from './paths.js';
import type { Call, Reply } from './process-host.js';

/** How to run a measuring process. */
export interface ProcessOptions<Event> {
  /** Receives what the function passes to its second argument while it runs. */
  readonly onEvent?: (event: Event) => void;
  /** Ends the process, which rejects the call. */
  readonly signal?: AbortSignal;
  /** Writes a CPU profile of this name to the output folder. */
  readonly profile?: string;
}

// The heap limit is far above any contender's needs, so that none collects garbage for want of room.
const NODE_FLAGS = ['--expose-gc', '--max-old-space-size=8192'];

/**
 * Calls the export `name` of a module in a fresh Node process, in production mode. The input, the output
 * and events are structured-cloned. Settles once the process has gone, so that two never overlap.
 */
export async function runInProcess<Output, Event = never>(
  entry: URL,
  name: string,
  input: unknown,
  { onEvent, signal, profile }: ProcessOptions<Event> = {},
): Promise<Output> {
  const host = await bundleToFile(new URL('process-host.ts', import.meta.url));
  const call: Call = { moduleUrl: pathToFileURL(await bundleToFile(entry)).href, name, input };
  const profileFlags = ['--cpu-prof', `--cpu-prof-dir=${OUTPUT}`, `--cpu-prof-name=${profile}.cpuprofile`];
  const child = fork(host, {
    execArgv: profile ? [...NODE_FLAGS, ...profileFlags] : NODE_FLAGS,
    env: { ...process.env, NODE_ENV: 'production' },
    serialization: 'advanced',
    killSignal: 'SIGKILL',
    signal,
  });

  return new Promise((resolve, reject) => {
    let result: { readonly output: unknown } | undefined;
    let failure: Error | undefined;
    child.on('message', (reply: Reply) => {
      if ('output' in reply) result = reply;
      else onEvent?.(reply.event as Event);
    });
    child.on('error', (error) => (failure = error));
    child.on('close', (code, killedBy) => {
      if (result) resolve(result.output as Output);
      else reject(failure ?? new Error(`The process running ${name} ended with ${killedBy ?? code}.`));
    });
    child.send(call);
  });
}

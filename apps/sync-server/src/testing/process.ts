// Runs programs for the tests and the benchmark. Whoever starts one stops it.
import { spawn, type SpawnOptions } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const MAIN = fileURLToPath(new URL('../main.js', import.meta.url));

/** A program that has been started. */
export interface Program {
  /** All that it has printed. */
  output(): string;
  /** Its exit code, or `null` if a signal ended it. */
  readonly exit: Promise<number | null>;
  /** Resolves once it has printed `text`, and rejects with its output if it ends first. */
  printed(text: string): Promise<void>;
  stop(signal?: NodeJS.Signals): Promise<number | null>;
}

/** Starts a program. */
export function launch(command: string, args: readonly string[], options: SpawnOptions = {}): Program {
  const child = spawn(command, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  const streams = [child.stdout, child.stderr];
  let output = '';
  for (const stream of streams) stream.on('data', (text) => (output += text));
  child.on('error', (error) => (output += `Cannot run ${command}: ${error.message}`));
  const exit = new Promise<number | null>((resolve) => child.on('close', resolve));
  return {
    output: () => output,
    exit,
    printed: (text) =>
      new Promise((resolve, reject) => {
        const look = (): unknown => output.includes(text) && resolve();
        for (const stream of streams) stream.on('data', look);
        look();
        void exit.then(() => reject(new Error(output)));
      }),
    stop: (signal = 'SIGTERM') => (child.kill(signal), exit),
  };
}

/** Starts the sync server's command line, with none of the caller's own settings for it. */
export function launchSync(args: readonly string[], settings: NodeJS.ProcessEnv = {}): Program {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('KEYFOLD_SYNC_'));
  return launch(process.execPath, [MAIN, ...args], {
    env: { ...Object.fromEntries(inherited), ...settings },
  });
}

/** The address that a server prints when it is listening. */
export async function urlOf(server: Program): Promise<string> {
  await server.printed('Documents:');
  return /ws:\S+/.exec(server.output())![0];
}

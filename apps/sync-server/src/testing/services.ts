// A private PostgreSQL or Redis for the tests and the benchmark: in a temporary folder, on a loopback port.
import { execFileSync } from 'node:child_process';
import { randomInt, randomUUID } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { chown, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launch, type Program } from './process.js';

const DEBIAN_POSTGRES = '/usr/lib/postgresql';

/** A server that is running, and can be stopped and started again at the same address. */
export interface LocalService {
  readonly url: string;
  /** Ends it with no chance to tidy up. */
  crash(): Promise<void>;
  /** Starts it, unless it is running. */
  start(): Promise<void>;
  /** Ends it and deletes its files. */
  remove(): Promise<void>;
}

/** Starts PostgreSQL with an empty database. */
export async function startPostgres(): Promise<LocalService> {
  const folder = await mkdtemp(join(tmpdir(), 'keyfold-postgres-'));
  const [data, passwordFile, password] = [join(folder, 'data'), join(folder, 'password'), randomUUID()];
  await writeFile(passwordFile, password);
  // PostgreSQL refuses to run as root.
  const user = process.getuid?.() === 0 ? { uid: idOfPostgres('-u'), gid: idOfPostgres('-g') } : undefined;
  if (user) await chown(folder, user.uid, user.gid);
  const run = (name: string, args: string[]): Program =>
    launch(postgresProgram(name), args, { ...user, cwd: folder });

  const access = ['-U', 'keyfold', '--auth=scram-sha-256', `--pwfile=${passwordFile}`];
  const setup = run('initdb', ['-D', data, ...access, '--no-sync', '--no-locale', '-E', 'UTF8']);
  if ((await setup.exit) !== 0) {
    await rm(folder, { recursive: true });
    throw new Error(`${setup.output()}\nPostgreSQL comes with "apt-get install postgresql".`);
  }
  const port = await freePort();
  return supervise({
    url: `postgres://keyfold:${password}@127.0.0.1:${port}/postgres`,
    folder,
    run: () => run('postgres', ['-D', data, '-h', '127.0.0.1', '-p', String(port), '-k', '']),
    readyText: 'ready to accept connections',
    // SIGKILL would leave its child processes running.
    crashSignal: 'SIGQUIT',
  });
}

/** Starts Redis, which keeps nothing over a restart. */
export async function startRedis(): Promise<LocalService> {
  const folder = await mkdtemp(join(tmpdir(), 'keyfold-redis-'));
  const port = await freePort();
  const args = ['--bind', '127.0.0.1', '--port', String(port), '--save', ''];
  return supervise({
    url: `redis://127.0.0.1:${port}`,
    folder,
    run: () => launch('redis-server', args, { cwd: folder }),
    readyText: 'Ready to accept connections',
    crashSignal: 'SIGKILL',
  });
}

interface Recipe {
  readonly url: string;
  readonly folder: string;
  run(): Program;
  readonly readyText: string;
  readonly crashSignal: NodeJS.Signals;
}

async function supervise({ url, folder, run, readyText, crashSignal }: Recipe): Promise<LocalService> {
  let program: Program | undefined;
  const service: LocalService = {
    url,
    async start() {
      if (!program) await (program = run()).printed(readyText);
    },
    async crash() {
      await program?.stop(crashSignal);
      program = undefined;
    },
    async remove() {
      await service.crash();
      await rm(folder, { recursive: true, force: true });
    },
  };
  await service.start().catch(async (error: unknown) => {
    await service.remove();
    throw error;
  });
  return service;
}

/** Debian keeps PostgreSQL's server programs off the PATH, in a folder for each version. */
function postgresProgram(name: string): string {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
  const newestFirst = versions.sort((a, b) => Number(b) - Number(a));
  return newestFirst.map((version) => join(DEBIAN_POSTGRES, version, 'bin', name)).find(existsSync) ?? name;
}

function idOfPostgres(flag: '-u' | '-g'): number {
  return Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
}

/** A port below those that the system hands out, so that it is still free when its service starts again. */
export async function freePort(): Promise<number> {
  const port = randomInt(20_000, 32_000);
  const isFree = await new Promise<boolean>((resolve) => {
    const probe = createServer().on('error', () => resolve(false));
    probe.listen(port, '127.0.0.1', () => probe.close(() => resolve(true)));
  });
  return isFree ? port : freePort();
}

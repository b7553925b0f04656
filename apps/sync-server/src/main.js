// The command line: reads the settings, starts the server, and saves before it stops.
import { mkdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { startServer } from './server.js';
import { loadToken } from './token.js';

const USAGE = `Usage: npm run sync -- [--port 4747] [--host 127.0.0.1] [--data <folder>]

  --port  The port to listen on. 0 picks a free one.
  --host  The address to listen on. The default is reachable from this machine only.
  --data  Where documents are saved. Default: apps/sync-server/data.

Clients must give a token. Set it in KEYFOLD_SYNC_TOKEN, or one is made, kept in the data folder and printed.`;

/** @returns {{ help: boolean, host: string, port: number, folder: string }} */
function readSettings() {
  const { values } = parseArgs({
    options: {
      help: { type: 'boolean', short: 'h', default: false },
      host: { type: 'string', default: '127.0.0.1' },
      port: { type: 'string', default: '4747' },
      data: { type: 'string', default: fileURLToPath(new URL('../data', import.meta.url)) },
    },
  });
  if (!/^\d+$/.test(values.port) || Number(values.port) > 65_535) {
    throw new Error(`--port must be a whole number from 0 to 65535, not "${values.port}".`);
  }
  // Node takes an empty host to mean every interface, which an unset shell variable must not bring about.
  if (values.host.trim() === '') throw new Error('--host must name an address, such as 127.0.0.1.');
  if (values.data.trim() === '') throw new Error('--data must name a folder.');
  // npm runs a script in its package's folder. INIT_CWD is where npm was called.
  const folder = resolve(process.env.INIT_CWD ?? '.', values.data);
  return { help: values.help, host: values.host, port: Number(values.port), folder };
}

/** @returns {Promise<void>} */
async function main() {
  const { help, host, port, folder } = readSettings();
  if (help) return console.log(USAGE);

  await mkdir(folder, { recursive: true, mode: 0o700 });
  const givenToken = process.env.KEYFOLD_SYNC_TOKEN;
  const token = await loadToken(folder, givenToken);
  const server = await startServer({ host, port, folder, token });

  /** @type {Promise<never> | undefined} */
  let stopping;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    // Ctrl+C arrives more than once under npm, and a repeat must not cut the save short.
    process.on(signal, () => (stopping ??= server.stop().then(() => process.exit(0), fail)));
  }

  console.log(
    [
      `Sync server: ${server.url}`,
      `Token:       ${givenToken === undefined ? token : 'as set in KEYFOLD_SYNC_TOKEN'}`,
      `Documents:   ${folder}`,
    ].join('\n'),
  );
}

/**
 * @param {NodeJS.ErrnoException} error
 * @returns {never}
 */
function fail(error) {
  console.error(error.message);
  if (error.code === 'EADDRINUSE') console.error('Stop what is using that port, or pass another --port.');
  if (error.code?.startsWith('ERR_PARSE_ARGS')) console.error(`\n${USAGE}`);
  process.exit(1);
}

main().catch(fail);

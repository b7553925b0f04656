// Reads and checks the flags and the environment of each command.
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import type { Rights } from './access/signed-tokens.js';

/** What `--help` prints. */
export const USAGE = `Usage: npm run sync -- [options]
       npm run -s sync -- token [--read <document>]... [--write <document>]... [--expires 1h]
       npm run sync -- import [--data <folder>] --database <url>

  --port          The port to listen on. Default: 4747. 0 picks a free one.
  --host          The address to listen on. The default, 127.0.0.1, is reachable from this machine only.
  --data          Where documents are saved. Default: apps/sync-server/data.
  --database      A postgres:// URL: save documents there instead. Or set KEYFOLD_SYNC_DATABASE.
  --redis         A redis:// URL, for several instances of one database. Or set KEYFOLD_SYNC_REDIS.
  --max-message   The largest message that a client may send, such as 500kB or 8MiB. Default: 100MiB.
  --max-document  The size past which a document may not grow. Default: 100MiB.

Clients must give a token. Set it in KEYFOLD_SYNC_TOKEN, or one is made, kept in the data folder and printed.
With KEYFOLD_SYNC_SECRET, they give a signed token instead, which "token" makes.
"import" merges the documents of a data folder into the database.`;

const BYTES = { '': 1, b: 1, kb: 1e3, mb: 1e6, kib: 2 ** 10, mib: 2 ** 20 };
const SECONDS = { s: 1, m: 60, h: 3600, d: 86_400 };
/** PostgreSQL sends a document as hexadecimal text, and a string in Node holds under 512 MiB. */
const LARGEST_SIZE = 200 * BYTES.mib;

const STORAGE_OPTIONS = {
  data: { type: 'string', default: fileURLToPath(new URL('../data', import.meta.url)) },
  database: { type: 'string' },
} as const;

/** Where documents are kept. */
export interface StorageSettings {
  readonly folder: string;
  readonly databaseUrl?: string;
}

/** How to run the server. */
export interface ServerSettings extends StorageSettings {
  readonly host: string;
  readonly port: number;
  readonly redisUrl?: string;
  readonly maxMessageBytes: number;
  readonly maxDocumentBytes: number;
}

/** The settings for serving. */
export function serverSettings(args: string[]): ServerSettings {
  const { values } = parseArgs({
    args,
    options: {
      ...STORAGE_OPTIONS,
      host: { type: 'string', default: '127.0.0.1' },
      port: { type: 'string', default: '4747' },
      redis: { type: 'string' },
      'max-message': { type: 'string', default: '100MiB' },
      'max-document': { type: 'string', default: '100MiB' },
    },
  });
  if (!/^\d+$/.test(values.port) || Number(values.port) > 65_535) {
    throw new Error(`--port must be a whole number from 0 to 65535, not "${values.port}".`);
  }
  // Node takes an empty host to mean every interface, which an unset shell variable must not bring about.
  if (values.host.trim() === '') throw new Error('--host must name an address, such as 127.0.0.1.');
  const storage = storageOf(values);
  const redisUrl = urlOf('redis', values.redis, ['redis:', 'rediss:']);
  if (redisUrl && !storage.databaseUrl) {
    throw new Error('--redis needs --database: Redis stores nothing, and instances cannot share a folder.');
  }
  return {
    ...storage,
    host: values.host,
    port: Number(values.port),
    redisUrl,
    maxMessageBytes: sizeOf('--max-message', values['max-message']),
    maxDocumentBytes: sizeOf('--max-document', values['max-document']),
  };
}

/** The settings for `import`. */
export function importSettings(args: string[]): Required<StorageSettings> {
  const { folder, databaseUrl } = storageOf(parseArgs({ args, options: STORAGE_OPTIONS }).values);
  if (!databaseUrl) throw new Error('import needs --database, to say where the documents go.');
  return { folder, databaseUrl };
}

/** The settings for `token`. */
export function tokenSettings(args: string[]): { rights: Rights; seconds: number } {
  const { values } = parseArgs({
    args,
    options: {
      read: { type: 'string', multiple: true, default: [] },
      write: { type: 'string', multiple: true, default: [] },
      expires: { type: 'string', default: '1h' },
    },
  });
  const { read, write, expires } = values;
  const names = [...read, ...write];
  if (names.length === 0 || names.includes('')) {
    throw new Error('Name each document of the token, with --read <document> or --write <document>.');
  }
  const seconds = quantityOf(expires, SECONDS);
  if (!seconds) throw new Error(`--expires must be a time such as 90s, 15m, 12h or 30d, not "${expires}".`);
  return { rights: { read, write }, seconds };
}

function storageOf({ data, database }: { data: string; database?: string }): StorageSettings {
  if (data.trim() === '') throw new Error('--data must name a folder.');
  return {
    // npm runs a script in its package's folder. INIT_CWD is where npm was called.
    folder: resolve(process.env.INIT_CWD ?? '.', data),
    databaseUrl: urlOf('database', database, ['postgres:', 'postgresql:']),
  };
}

/** An empty value is refused, so that an unset shell variable does not quietly bring back the folder. */
function urlOf(flag: string, given: string | undefined, protocols: string[]): string | undefined {
  const variable = `KEYFOLD_SYNC_${flag.toUpperCase()}`;
  const url = given ?? process.env[variable];
  if (url === undefined || (URL.canParse(url) && protocols.includes(new URL(url).protocol))) return url;
  // The value is not repeated, since it may hold a password.
  const source = given === undefined ? variable : `--${flag}`;
  throw new Error(`${source} must be a URL such as ${protocols[0]}//user:password@host:port.`);
}

function sizeOf(flag: string, text: string): number {
  const bytes = quantityOf(text.toLowerCase(), BYTES);
  if (bytes && bytes <= LARGEST_SIZE) return bytes;
  throw new Error(`${flag} must be a size such as 500kB or 8MiB, up to 200MiB, not "${text}".`);
}

function quantityOf(text: string, units: Record<string, number>): number | undefined {
  const [, count, unit = ''] = /^(\d+) ?([a-z]*)$/.exec(text) ?? [];
  const quantity = Number(count) * (units[unit] ?? NaN);
  return Number.isSafeInteger(quantity) ? quantity : undefined;
}

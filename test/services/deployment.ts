import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { afterAll, afterEach, beforeAll, onTestFinished } from 'vitest';
import { idOf } from '../../apps/sync-server/src/storage/storage.js';
import { Client, Y } from '../../apps/sync-server/src/testing/libraries.js';
import { launchSync } from '../../apps/sync-server/src/testing/process.js';
import { startPostgres, startRedis } from '../../apps/sync-server/src/testing/services.js';
import { scratchFolder, startSyncServer } from '../browser/sync-process.js';

/** A PostgreSQL and a Redis for the tests of one file. */
export function servicesForFile() {
  const services = { postgres: undefined, redis: undefined };
  beforeAll(async () => {
    services.postgres = await startPostgres();
    services.redis = await startRedis();
  });
  afterEach(() => Promise.all(Object.values(services).map((service) => service.start())));
  afterAll(() => Promise.all(Object.values(services).map((service) => service?.remove())));
  return services;
}

/** A new, empty database. */
export async function createDatabase(postgres) {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  await query(postgres.url, `CREATE DATABASE ${name}`);
  const url = postgres.url.replace(/postgres$/, name);
  return {
    url,
    query: (text, values = undefined) => query(url, text, values),
    /** What is stored of a document. */
    async stored(name = 'list') {
      const document = new Y.Doc();
      const rows = await query(url, 'SELECT state FROM keyfold_documents WHERE id = $1', [idOf(name)]);
      for (const { state } of rows) Y.applyUpdate(document, state);
      return document.getMap('map').toJSON();
    },
  };
}

async function query(url, text, values = undefined) {
  const client = new Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** Starts a server that ends with the test. */
export async function startInstance({ database, redis, folder, port = '0', args = [], env = {} }) {
  const flags = [...(database ? ['--database', database.url] : []), ...(redis ? ['--redis', redis.url] : [])];
  const server = await startSyncServer(folder ?? (await scratchFolder()), {
    port,
    token: 'shared',
    args: [...flags, ...args],
    env,
  });
  async function health() {
    const response = await fetch(`${server.url.replace('ws', 'http')}/health`);
    return { code: response.status, ...(await response.json()) };
  }
  return { ...server, health };
}

/** Starts two servers at once. */
export function startPair(settings) {
  return Promise.all([startInstance(settings), startInstance(settings)]);
}

/** Runs a command of the server to its end. */
export async function runCommand(args, env = {}) {
  const command = launchSync(args, env);
  return { code: await command.exit, output: command.output().trim() };
}

/** A way to a service that can go silent, as a broken network does: nothing is refused, and nothing arrives. */
export async function unreliableLink(service) {
  const url = new URL(service.url);
  const port = Number(url.port);
  const sockets = new Set();
  let isCut = false;
  const proxy = createServer((near) => {
    const far = connect(port, '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from.setNoDelay());
      from.on('data', (data) => isCut || to.write(data));
      from.on('close', () => to.destroy()).on('error', () => {});
    }
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    proxy.close();
    for (const socket of sockets) socket.destroy();
  });
  url.port = String(proxy.address().port);
  return { url: url.href, cut: () => (isCut = true) };
}

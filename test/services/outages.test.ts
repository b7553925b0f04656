import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { Redis } from '../../apps/sync-server/src/testing/libraries.js';
import { scratchFolder } from '../browser/sync-process.js';
import { connect, eventually, openClient } from './clients.js';
import { createDatabase, startInstance, startPair, unreliableLink, servicesForFile } from './deployment.js';

const services = servicesForFile();
const HEALTHY = { code: 200, status: 'ok', database: 'up', redis: 'up', saving: 'ok', unsavedDocuments: 0 };

async function deploy() {
  const settings = { database: await createDatabase(services.postgres), redis: services.redis };
  const servers = await startPair(settings);
  return { ...settings, servers, clients: await Promise.all(servers.map((server) => connect(server))) };
}

test('a service that is down at the start is named, and its password is not', async () => {
  const database = await createDatabase(services.postgres);
  const failure = (redis) => startInstance({ database, redis }).then(String, String);
  await services.redis.crash();
  const withPassword = { url: services.redis.url.replace('//', '//:hidden@') };
  expect(await failure(withPassword)).toMatch(/^Error: Cannot use Redis at redis:\/\/127\S+ .*ECONNREFUSED/);
  await services.postgres.crash();
  expect(await failure()).toMatch(
    /^Error: Cannot use the PostgreSQL database at postgres:\/\/127.*ECONNREFUSED/,
  );
  await expect(startInstance({ redis: services.redis })).rejects.toThrow('--redis needs --database');
  await expect(startInstance({ database: { url: '' } })).rejects.toThrow('--database must be a URL');
});

test('without Redis, documents open and writes cross by way of the database; with it again, at once', async () => {
  const { servers, clients } = await deploy();
  const [left, right] = clients;
  expect(await servers[0].health()).toEqual(HEALTHY);
  await services.redis.crash();
  await eventually(servers[0].health).toMatchObject({ code: 503, database: 'up', redis: 'down' });
  const late = await Promise.all(servers.map((server) => connect(server, { name: 'late' })));
  await left.write('missed', 1);
  await right.sees({ missed: 1 });

  // With both services gone, only the comparison on reconnecting to Redis can carry these.
  await services.postgres.crash();
  await Promise.all([right.write('parted', 1), late[0].write('parted', 1)]);
  left.map.delete('missed');
  await services.redis.start();
  await Promise.all([...clients, ...late].map((client) => client.sees({ parted: 1 })));
  await late[1].write('relayed', 1);
  await late[0].sees({ parted: 1, relayed: 1 });
  left.provider.setAwarenessField('name', 'Ada');
  await eventually(() => right.provider.awareness.getStates().get(left.document.clientID)).toEqual({
    name: 'Ada',
  });
});

test('a document that closes without Redis is saved, and the log has the outage and no stack trace', async () => {
  const database = await createDatabase(services.postgres);
  const server = await startInstance({ database, redis: services.redis });
  await services.redis.crash();
  await eventually(server.output).toContain('Lost Redis');
  (await connect(server, { contents: { a: 1 } })).leave();
  await eventually(database.stored).toEqual({ a: 1 });
  // Nothing outside shows when a document is unloaded, so this waits out two of the server's sweeps.
  await setTimeout(2500);
  expect(server.output()).not.toMatch(/^\s+at /m);
});

test('without the database, open documents go on, others wait, and all is saved when it returns', async () => {
  const { database, servers, clients } = await deploy();
  (await connect(servers[0], { name: 'closed', contents: { old: 1 } })).leave();
  await eventually(() => database.stored('closed')).toEqual({ old: 1 });
  await services.postgres.crash();
  const waiting = openClient(servers[1], { name: 'closed', contents: { new: 1 } });
  await clients[0].write('during', 1);
  await clients[1].sees({ during: 1 });
  for (const client of clients) client.leave();
  await eventually(servers[0].health).toMatchObject({ code: 503, database: 'down', saving: 'failing' });
  expect([waiting.provider.synced, waiting.refusals]).toEqual([false, []]);

  await services.postgres.start();
  await eventually(database.stored).toEqual({ during: 1 });
  await waiting.sees({ old: 1, new: 1 });
  for (const server of servers) await eventually(server.health).toEqual(HEALTHY);
});

test('a write that its own instance never saved is saved by another that heard of it', async () => {
  const database = await createDatabase(services.postgres);
  const link = await unreliableLink(database);
  const [doomed, survivor] = await Promise.all(
    [link, database].map((database) => startInstance({ database, redis: services.redis })),
  );
  const [writer, reader] = [await connect(doomed), await connect(survivor)];
  link.cut();
  await writer.write('a', 1);
  await reader.sees({ a: 1 });
  for (const client of [writer, reader]) client.leave();
  await doomed.stop('SIGKILL');
  await eventually(database.stored).toEqual({ a: 1 });
});

test('a server that is stopped while its services are silent sets its changes aside for the next start', async () => {
  const database = await createDatabase(services.postgres);
  const links = { database: await unreliableLink(database), redis: await unreliableLink(services.redis) };
  const folder = await scratchFolder();
  const server = await startInstance({ ...links, folder });
  const client = await connect(server);
  for (const link of Object.values(links)) link.cut();
  await client.write('a', 1);
  client.leave();
  expect(await server.health()).toMatchObject({ database: 'down', redis: 'down', unsavedDocuments: 1 });
  expect(await server.stop()).toBe(1);
  expect(server.output()).toContain(join(folder, 'unsaved'));

  await startInstance({ database, folder });
  expect([await database.stored(), await readdir(join(folder, 'unsaved'))]).toEqual([{ a: 1 }, []]);
});

test('deployments that share a Redis share no documents, and a stray message harms neither', async () => {
  const { clients } = await deploy();
  const database = await createDatabase(services.postgres);
  const outsider = await connect(await startInstance({ database, redis: services.redis }));
  const redis = new Redis(services.redis.url);
  onTestFinished(() => redis.disconnect());
  await eventually(() => redis.pubsub('CHANNELS')).toHaveLength(2);
  for (const channel of await redis.pubsub('CHANNELS')) await redis.publish(channel, 'stray');

  await Promise.all([clients[0].write('ours', 1), outsider.write('theirs', 1)]);
  await eventually(database.stored).toEqual({ theirs: 1 });
  await Promise.all([clients[1].sees({ ours: 1 }), outsider.sees({ theirs: 1 })]);
  expect([...clients, outsider].flatMap(({ closings }) => closings)).toEqual([]);
});

test('a write too large for Redis still reaches the other instance, and so do those after it', async () => {
  const [left, right] = (await deploy()).clients;
  left.map.set('large', 'x'.repeat(5_000_000));
  left.map.set('next', 1);
  await eventually(() => [right.map.get('large')?.length, right.map.get('next')]).toEqual([5_000_000, 1]);
});

test('an instance stops cleanly while writes keep coming from another', async () => {
  const { servers, clients } = await deploy();
  let count = 0;
  const writing = setInterval(() => clients[0].map.set('count', ++count), 2);
  onTestFinished(() => clearInterval(writing));
  await eventually(() => clients[1].map.get('count')).toBeGreaterThan(10);
  expect(await servers[1].stop(), servers[1].output()).toBe(0);
});

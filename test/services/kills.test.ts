import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../apps/sync-server/src/testing/services.js';
import { connect, eventually } from './clients.js';
import { createDatabase, startInstance, servicesForFile } from './deployment.js';

const KILLS = 20;
const services = servicesForFile();

test('ten writers lose nothing to twenty kills and a crash of each service', async () => {
  const settings = { database: await createDatabase(services.postgres), redis: services.redis };
  const servers = await Promise.all(
    [0, 1].map(async () => startInstance({ ...settings, port: String(await freePort()) })),
  );
  const clients = await Promise.all(Array.from({ length: 10 }, (_, at) => connect(servers[at % 2])));

  // Each client adds keys of its own, deletes some of them, and competes for one that all share.
  const expected = {};
  let step = 0;
  const writing = setInterval(() => {
    step++;
    clients.forEach(({ map }, at) => {
      map.set(`${at}:${step}`, (expected[`${at}:${step}`] = step));
      if (step % 3 !== 0) return;
      map.delete(`${at}:${step - 2}`);
      delete expected[`${at}:${step - 2}`];
      map.set('contested', at);
    });
  }, 150);
  onTestFinished(() => clearInterval(writing));

  const outages = { 6: services.redis, 13: services.postgres };
  for (let kill = 0; kill < KILLS; kill++) {
    const side = kill % 2;
    await outages[kill]?.crash();
    expect(await servers[side].stop('SIGKILL'), servers[side].output()).toBeNull();
    // As behind a load balancer, some of its clients move to the survivor and the rest wait for its successor.
    const orphans = clients.filter(({ socket }) => socket.configuration.url === servers[side].url);
    for (const { socket } of orphans.slice(0, 2)) socket.configuration.url = servers[1 - side].url;
    if (outages[kill]) {
      await eventually(servers[1 - side].health).toMatchObject({ code: 503 });
      await outages[kill].start();
    }
    servers[side] = await startInstance({ ...settings, port: servers[side].port });
    await eventually(() => clients.every(({ provider }) => provider.synced)).toBe(true);
  }
  clearInterval(writing);

  for (const client of clients) await client.sees({ ...expected, contested: expect.any(Number) });
  const everything = { ...expected, contested: clients[0].map.get('contested') };
  for (const server of servers)
    await eventually(server.health).toMatchObject({ code: 200, unsavedDocuments: 0 });
  for (const { map } of clients) expect(map.toJSON()).toEqual(everything);

  // Nobody is left who could send the fresh instance anything.
  for (const client of clients) client.leave();
  for (const server of servers) await server.stop('SIGKILL');
  expect((await connect(await startInstance(settings))).map.toJSON()).toEqual(everything);
});

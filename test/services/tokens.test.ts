import { expect, test } from 'vitest';
import { signToken } from '../../apps/sync-server/src/access/signed-tokens.js';
import {
  MessageType,
  OutgoingMessage,
  SignJWT,
  UnsecuredJWT,
} from '../../apps/sync-server/src/testing/libraries.js';
import { connect, connectRaw, eventually, updatesOf } from './clients.js';
import { createDatabase, runCommand, startInstance, startPair, servicesForFile } from './deployment.js';

const SECRET = 'a secret that is used only by these tests';
const env = { KEYFOLD_SYNC_SECRET: SECRET };
const services = servicesForFile();

const tokenFor = (rights, seconds = 600) => signToken(SECRET, { read: [], write: [], ...rights }, seconds);
const WRITE = { write: ['list'] };
const READ = { read: ['list'] };

/** Two instances, each with a writer on the document `list`. */
async function deploy() {
  const database = await createDatabase(services.postgres);
  const servers = await startPair({ database, redis: services.redis, env });
  const token = await tokenFor(WRITE);
  const writers = await Promise.all(servers.map(({ url }) => connect({ url, token })));
  return { database, url: servers[0].url, writers };
}

test('the command makes a token for the documents that it is given, and says what is wrong', async () => {
  const { url } = await startInstance({ env });
  const made = await runCommand(
    ['token', '--write', 'a', '--write', 'b', '--read', 'c', '--expires', '90d'],
    env,
  );
  const clients = await Promise.all(
    [...'abcd'].map((name) => connect({ url, token: made.output }, { name })),
  );
  expect(clients.map(({ provider, answer }) => provider.authorizedScope ?? answer)).toEqual([
    'read-write',
    'read-write',
    'readonly',
    'permission-denied',
  ]);

  for (const [args, settings, complaint] of [
    [['token', '--read', 'a'], {}, 'Set KEYFOLD_SYNC_SECRET'],
    [['token'], env, 'Name each document'],
    [['token', '--read', 'a', '--expires', '10'], env, '--expires must be'],
  ]) {
    expect(await runCommand(args, settings)).toEqual({ code: 1, output: expect.stringContaining(complaint) });
  }
  await expect(startInstance({ env: { KEYFOLD_SYNC_SECRET: '' } })).rejects.toThrow('at least 32');
});

test('a missing, expired or foreign token reads and writes nothing', async () => {
  const { database, url, writers } = await deploy();
  await writers[0].write('private', 1);
  const claims = { ...WRITE, aud: 'keyfold-sync', exp: Date.now() / 1000 + 600 };
  const sign = (changes, secret = SECRET, alg = 'HS256') =>
    new SignJWT({ ...claims, ...changes }).setProtectedHeader({ alg }).sign(Buffer.from(secret));
  const [header, , signature] = (await tokenFor({ write: ['other'] })).split('.');
  const tokens = await Promise.all([
    '',
    'shared',
    SECRET,
    new UnsecuredJWT(claims).encode(),
    [header, (await sign({})).split('.')[1], signature].join('.'),
    sign({}, `${SECRET}!`),
    sign({}, SECRET, 'HS512'),
    sign({ exp: undefined }),
    sign({ nbf: claims.exp - 1 }),
    sign({ aud: 'another-service' }),
    sign({ write: 'my list' }),
    sign({ write: ['lis', 'List', 'list/', '*'] }),
    sign({ exp: 1 }),
  ]);
  const strangers = await Promise.all(
    tokens.map((token) => connect({ url, token }, { contents: { forged: 1 } })),
  );
  expect(strangers.map(({ answer }) => answer)).toEqual([
    ...Array(12).fill('permission-denied'),
    'token-expired',
  ]);

  await (await connect({ url, token: await sign({}) })).write('after', 1);
  await writers[1].sees({ private: 1, after: 1 });
  await eventually(database.stored).toEqual({ private: 1, after: 1 });
  for (const { map } of strangers) expect(map.toJSON()).toEqual({ forged: 1 });
});

test('being let into one document opens no other on the same socket', async () => {
  const { url, writers } = await deploy();
  writers[0].provider.setAwarenessField('name', 'private');
  await writers[0].write('private', 1);
  const token = await tokenFor({ write: ['own'] });
  const guest = await connectRaw({ url });
  guest.signIn('own', token);
  for (const attempt of [() => {}, () => guest.signIn('list', token)]) {
    attempt();
    guest.read('list');
    guest.send(new OutgoingMessage('list').writeQueryAwareness());
    guest.send(new OutgoingMessage('list').writeBroadcastStateless('forged'));
    guest.write('list', updatesOf({ forged: 1 })[0]);
  }
  await eventually(guest.text).toContain('permission-denied');
  await writers[1].write('private too', 1);
  await writers[0].sees({ private: 1, 'private too': 1 });
  guest.write('own', updatesOf({ mine: 1 })[0]);
  await guest.acknowledged(1);
  expect([guest.text().includes('private'), writers[0].stateless]).toEqual([false, []]);
});

test('a reader sees everything, and its writes, awareness and broadcasts reach nobody', async () => {
  const { database, url, writers } = await deploy();
  await writers[0].write('kept', 1);
  const token = await tokenFor(READ);
  const reader = await connect({ url, token });
  reader.map.delete('kept');
  reader.map.set('forged', 1);
  reader.provider.setAwarenessField('name', 'Reader');
  reader.provider.sendStateless('forged');
  reader.provider.forceSync();

  const raw = await connectRaw({ url });
  raw.signIn('list', token);
  raw.send(new OutgoingMessage('list').writeBroadcastStateless('forged'));
  raw.send(new OutgoingMessage('list').createSyncReplyMessage().writeUpdate(updatesOf({ reply: 1 })[0]));
  await raw.acknowledged(1);

  writers[1].provider.setAwarenessField('name', 'Writer');
  await writers[1].write('after', 1);
  await reader.sees({ forged: 1, after: 1 });
  await eventually(database.stored).toEqual({ kept: 1, after: 1 });
  const names = ({ provider }) =>
    [...provider.awareness.getStates().values()].flatMap(({ name }) => name ?? []);
  expect(names(reader)).toEqual(['Reader', 'Writer']);
  for (const writer of writers) {
    expect([writer.map.toJSON(), names(writer), writer.stateless]).toEqual([
      { kept: 1, after: 1 },
      ['Writer'],
      [],
    ]);
  }
  expect([reader.provider.hasUnsyncedChanges, reader.closings]).toEqual([true, []]);
});

test('a token that expires ends its connection, even a silent one, unless the client renews it', async () => {
  const { url, writers } = await deploy();
  let renewals = 0;
  const renewing = await connect({ url, token: () => (renewals++, tokenFor(WRITE, 4)) });
  const token = await tokenFor(WRITE, 4);
  const lapsing = await connect({ url, token });
  const silent = await connectRaw({ url });
  silent.signIn('list', token);
  silent.read('list');
  await eventually(() => silent.count(MessageType.Sync)).toBeGreaterThan(0);

  expect(await silent.closed).toBe('token-expired');
  await eventually(() => lapsing.refusals).toContain('token-expired');
  lapsing.map.set('late', 1);
  await writers[1].write('private', 1);
  await renewing.write('renewed', 1);
  await Promise.all([renewing, ...writers].map((client) => client.sees({ private: 1, renewed: 1 })));
  expect([lapsing.map.toJSON(), renewing.closings, renewals > 1]).toEqual([{ late: 1 }, [], true]);
});

test('a new token takes effect at once, and a write that had to wait for it is sent', async () => {
  const { url, writers } = await deploy();
  let token = await tokenFor(READ);
  const client = await connect({ url, token: () => token });
  client.map.set('waited', 1);
  token = await tokenFor(WRITE);
  await client.provider.sendToken();
  await writers[1].sees({ waited: 1 });

  token = await tokenFor({ write: ['other'] });
  await client.provider.sendToken();
  await eventually(() => client.refusals).toContain('permission-denied');
  await writers[1].write('private', 1);
  await writers[0].sees({ waited: 1, private: 1 });
  expect(client.map.toJSON()).toEqual({ waited: 1 });
});

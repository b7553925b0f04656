import { stat } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { fileOf } from '../../apps/sync-server/src/storage/files.js';
import { scratchFolder } from '../browser/sync-process.js';
import { connect, connectRaw, eventually, updatesOf } from './clients.js';
import { startInstance } from './deployment.js';

const text = (bytes) => 'x'.repeat(bytes);

test('with a folder, the health route needs no service, and other paths still ask for a WebSocket', async () => {
  const server = await startInstance({});
  expect(await server.health()).toMatchObject({ code: 200, database: 'unused', redis: 'unused' });
  expect((await fetch(server.url.replace('ws', 'http'))).status).toBe(426);
  await expect(startInstance({ args: ['--max-message', '0'] })).rejects.toThrow(
    '--max-message must be a size',
  );
});

test('a message that is too large, malformed or for no open document is refused with its reason', async () => {
  const server = await startInstance({ args: ['--max-message', '100kB'] });
  const [writer, witness] = [await connect(server), await connect(server)];
  await writer.write('fits', text(99_000));
  writer.map.set('large', text(101_000));
  await eventually(() => writer.closings).toContain('message-too-large');

  const broken = await connectRaw(server);
  broken.signIn('list', server.token);
  broken.write('list', updatesOf({ torn: 1 })[0].subarray(0, -1));
  await eventually(broken.text).toContain('malformed-message');
  for (let count = 0; count < 20; count++) broken.write('never opened', new Uint8Array(90_000));
  expect(await broken.closed).toBe('too-much-waiting');

  await witness.write('after', 1);
  expect([...(await connect(server)).map.keys()].sort()).toEqual(['after', 'fits']);
  expect(writer.provider.hasUnsyncedChanges).toBe(true);
});

test('a full document refuses growth, and can still be read, overwritten and cut down', async () => {
  const server = await startInstance({ args: ['--max-document', '10kB'] });
  const greedy = await connect(server);
  const neighbour = await connect(server, { name: 'other', socket: greedy.socket });
  for (let round = 0; round < 10; round++) await greedy.write('a', text(9000 + round));
  greedy.map.set('b', text(2000));
  await eventually(() => greedy.refusals).toEqual(['document-too-large']);
  expect(greedy.provider.hasUnsyncedChanges).toBe(true);
  await neighbour.write('unaffected', 1);

  const tidy = await connect(server);
  expect([...tidy.map.keys()]).toEqual(['a']);
  await tidy.write('a', 'short');
  greedy.socket.webSocket.close();
  await tidy.sees({ a: 'short', b: text(2000) });
});

test('writes that arrive together, or ahead of what they build on, do not get past the limit', async () => {
  const folder = await scratchFolder();
  const server = await startInstance({ folder, args: ['--max-document', '10kB'] });
  const updates = updatesOf(Object.fromEntries([...'abcdefghij'].map((key) => [key, text(3000)])));
  for (const [name, skipped] of Object.entries({ together: 0, ahead: 1 })) {
    const client = await connectRaw(server);
    for (const update of updates.slice(skipped)) client.write(name, update);
    client.signIn(name, server.token);
    await eventually(client.text).toContain('document-too-large');
  }
  await server.stop();
  for (const name of ['together', 'ahead']) {
    expect(Math.floor((await stat(fileOf(folder, name))).size / 1000)).toBe(9);
  }

  const stricter = await startInstance({ folder, args: ['--max-document', '1kB'] });
  const { map, acknowledged } = await connect(stricter, { name: 'together' });
  map.delete('a');
  await acknowledged();
  expect([...(await connect(stricter, { name: 'together' })).map.keys()].sort()).toEqual(['b', 'c']);
});

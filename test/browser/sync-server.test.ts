import { cp, mkdir, readdir, readFile, rmdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fileOf } from '../../apps/sync-server/src/storage/files.js';
import { Y } from '../../apps/sync-server/src/testing/libraries.js';
import { connect, eventually } from '../services/clients.js';
import { scratchFolder, startSyncServer } from './sync-process.js';

test('it listens on loopback, and keeps the token that it made', async () => {
  const folder = await scratchFolder();
  const first = await startSyncServer(folder);
  expect(new URL(first.url).hostname).toBe('127.0.0.1');
  expect(first.token.length).toBeGreaterThanOrEqual(24);
  await first.stop();
  expect((await startSyncServer(folder)).token).toBe(first.token);
});

test('it says why it cannot start', async () => {
  const folder = await scratchFolder();
  await expect(startSyncServer(folder, { token: ' ' })).rejects.toThrow('KEYFOLD_SYNC_TOKEN is empty');
  await expect(startSyncServer(folder, { port: 'any' })).rejects.toThrow('--port must be');
  const { port } = await startSyncServer(folder);
  await expect(startSyncServer(folder, { port })).rejects.toThrow('another --port');
});

test('a wrong or missing token reads and writes nothing, and is soon hung up on', async () => {
  const server = await startSyncServer(await scratchFolder(), { token: 'right' });
  const member = await connect(server, { contents: { before: 1 } });
  const strangers = await Promise.all(
    ['wrong', '', null].map((token) => connect({ ...server, token }, { contents: { forged: 1 } })),
  );
  const hungUp = strangers.map(({ socket }) => new Promise((resolve) => socket.on('close', resolve)));
  member.map.set('after', 1);
  for (const { map } of strangers) map.set('later', 1);
  await Promise.all(hungUp);

  for (const { answer, map } of strangers) {
    expect([answer, map.toJSON()]).toEqual(['permission-denied', { forged: 1, later: 1 }]);
  }
  expect((await connect(server)).map.toJSON()).toEqual({ before: 1, after: 1 });
  expect(server.output()).not.toContain('right');
});

test('stopping saves what has just arrived, in the data folder whatever its name', async () => {
  const folder = await scratchFolder();
  const first = await startSyncServer(folder, { token: 't' });
  (await connect(first, { name: 'team/../list', contents: { a: 1 } })).leave();
  expect(await first.stop()).toBe(0);
  expect(await readdir(folder)).toEqual([expect.stringMatching(/^[0-9a-f]{64}\.yjs$/)]);

  const second = await startSyncServer(folder, { token: 't' });
  expect((await connect(second, { name: 'team/../list' })).map.toJSON()).toEqual({ a: 1 });
  expect((await connect(second)).map.toJSON()).toEqual({});
});

test('a failed save is tried again, even after the last client has left', async () => {
  const folder = await scratchFolder();
  const obstacle = `${fileOf(folder, 'list')}.draft`;
  await mkdir(obstacle);
  const first = await startSyncServer(folder, { token: 't' });
  (await connect(first, { contents: { a: 1 } })).leave();
  await eventually(first.output).toContain('Could not save "list"');
  await rmdir(obstacle);
  await eventually(async () => (await readdir(folder)).map((name) => join(folder, name))).toEqual([
    fileOf(folder, 'list'),
  ]);
  await first.stop('SIGKILL');

  expect((await connect(await startSyncServer(folder))).map.toJSON()).toEqual({ a: 1 });
});

test('a version 1 file is served, and is saved again under the same name and header', async () => {
  const folder = await scratchFolder();
  await cp(new URL('../../apps/sync-server/fixtures/version-1', import.meta.url), folder, {
    recursive: true,
  });
  const [file] = await readdir(folder);
  const server = await startSyncServer(folder, { token: 't' });
  const { map } = await connect(server, { contents: { added: 3 } });
  expect(map.toJSON()).toEqual({ kept: 1, edited: 'after', added: 3 });

  await server.stop();
  expect(await readdir(folder)).toEqual([file]);
  const bytes = await readFile(join(folder, file));
  const saved = new Y.Doc();
  Y.applyUpdate(saved, bytes.subarray(15));
  expect([bytes.toString('utf8', 0, 15), saved.getMap('map').toJSON()]).toEqual([
    'keyfold-sync 1\n',
    map.toJSON(),
  ]);
});

test.each([
  ['damaged', 'keyfold-sync 1\n\x05'],
  ['newer', 'keyfold-sync 2\n'],
])('a %s file is refused and left as it is, and other documents are served', async (_, text) => {
  const folder = await scratchFolder();
  await writeFile(fileOf(folder, 'list'), text);
  const server = await startSyncServer(folder);
  expect((await connect(server, { contents: { a: 1 } })).answer).toBe('unreadable-document');
  expect((await connect(server, { name: 'other' })).answer).toBe('synced');
  await server.stop();
  expect(await readFile(fileOf(folder, 'list'), 'utf8')).toBe(text);
});

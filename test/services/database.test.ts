import { cp, readdir, readFile, writeFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { fileOf } from '../../apps/sync-server/src/storage/files.js';
import { Database } from '../../apps/sync-server/src/storage/database.js';
import { Y } from '../../apps/sync-server/src/testing/libraries.js';
import { scratchFolder } from '../browser/sync-process.js';
import { connect, connectRaw, eventually, updatesOf } from './clients.js';
import { createDatabase, runCommand, startInstance, startPair, servicesForFile } from './deployment.js';

const FIXTURES = new URL('../../apps/sync-server/fixtures/', import.meta.url);
const services = servicesForFile();

test('two instances with no Redis keep and exchange each other’s writes, under any name', async () => {
  const database = await createDatabase(services.postgres);
  const servers = await startPair({ database });
  const names = ['list', "'; DROP TABLE keyfold_documents; --", 'a\0b', 'a\uFFFDb', '長'.repeat(5000)];
  await Promise.all(
    names.map(async (name, at) => {
      const [left, right] = await Promise.all(
        servers.map((server, side) => connect(server, { name, contents: { [side]: at } })),
      );
      await Promise.all([left, right].map((client) => client.sees({ 0: at, 1: at })));
      left.map.delete('1');
      await right.sees({ 0: at });
      expect(await database.stored(name)).toEqual({ 0: at });
    }),
  );
});

test('saves that race all survive, and copies that agree then write nothing more', async () => {
  const database = await createDatabase(services.postgres);
  const storage = await Database.open(database.url);
  const revision = () => database.query('SELECT revision FROM keyfold_documents');
  const entries = Array.from({ length: 8 }, () => ({ id: 'one', document: new Y.Doc() }));
  const [first, early] = updatesOf({ first: 1, early: 1 });

  for (const [round, update] of [undefined, early, first].entries()) {
    if (update) Y.applyUpdate(entries[round].document, update);
    entries.forEach(({ document }, at) => document.getMap('map').set(`writer${at}`, round));
    await Promise.all(entries.map((entry) => storage.save(entry)));
    const settled = await revision();
    for (const entry of entries) await storage.shared.refresh(entry);
    expect([await revision(), await storage.shared.outdated(entries)]).toEqual([settled, []]);
  }

  const fresh = { id: 'one', document: new Y.Doc() };
  await storage.load(fresh);
  await storage.close();
  const writers = Object.fromEntries(entries.map((_, at) => [`writer${at}`, 2]));
  expect(fresh.document.getMap('map').toJSON()).toEqual({ ...writers, first: 1, early: 1 });
});

test.each(['files', 'database'])(
  'a write that comes before the one it builds on is saved (%s)',
  async (mode) => {
    const database = mode === 'database' ? await createDatabase(services.postgres) : undefined;
    const folder = await scratchFolder();
    for (const update of updatesOf({ first: 1, second: 2 }).reverse()) {
      const server = await startInstance({ database, folder });
      const client = await connectRaw(server);
      client.signIn('list', server.token);
      client.write('list', update);
      await client.acknowledged(1);
      expect(await server.stop()).toBe(0);
    }
    const { map } = await connect(await startInstance({ database, folder }));
    expect(map.toJSON()).toEqual({ first: 1, second: 2 });
  },
);

test('an open document restores a database that was put back to an earlier state', async () => {
  const database = await createDatabase(services.postgres);
  const client = await connect(await startInstance({ database }), { contents: { kept: 1, deleted: 1 } });
  await eventually(database.stored).toEqual({ kept: 1, deleted: 1 });
  await database.query('CREATE TABLE backup AS TABLE keyfold_documents');
  client.map.delete('deleted');
  await eventually(database.stored).toEqual({ kept: 1 });

  await database.query('DELETE FROM keyfold_documents; INSERT INTO keyfold_documents TABLE backup');
  await eventually(database.stored).toEqual({ kept: 1 });
  await database.query('DELETE FROM keyfold_documents');
  await eventually(database.stored).toEqual({ kept: 1 });
});

test('an import merges a data folder into documents in use, and names the files that it cannot read', async () => {
  const database = await createDatabase(services.postgres);
  const client = await connect(await startInstance({ database }), { contents: { live: 1 } });
  const folder = await scratchFolder();
  await cp(new URL('version-1', FIXTURES), folder, { recursive: true });
  await writeFile(`${fileOf(folder, 'half-saved')}.draft`, 'keyfold');
  const command = ['import', '--data', folder, '--database', database.url];
  expect(await runCommand(command)).toEqual({ code: 0, output: `Imported 1 of 1 documents from ${folder}.` });
  await client.sees({ live: 1, kept: 1, edited: 'after' });

  await client.write('edited', 'later');
  await writeFile(fileOf(folder, 'damaged'), 'keyfold-sync 1\n\x05');
  const again = await runCommand(command);
  expect(again).toEqual({ code: 1, output: expect.stringContaining(fileOf(folder, 'damaged')) });
  expect(again.output).toContain('Imported 1 of 2');
  await eventually(database.stored).toEqual({ live: 1, kept: 1, edited: 'later' });
  expect(await readdir(folder)).toHaveLength(3);
});

test('a version 1 database is served and saved to, and has the tables that a new one gets', async () => {
  const [old, fresh] = [await createDatabase(services.postgres), await createDatabase(services.postgres)];
  await old.query(await readFile(new URL('database-1.sql', FIXTURES), 'utf8'));
  const client = await connect(await startInstance({ database: old }), { contents: { added: 3 } });
  expect(client.map.toJSON()).toEqual({ kept: 1, edited: 'after', added: 3 });
  await eventually(old.stored).toEqual(client.map.toJSON());

  await (await Database.open(fresh.url)).close();
  const columns = `SELECT table_name, column_name, data_type, is_nullable FROM information_schema.columns
    WHERE table_name LIKE 'keyfold%' ORDER BY 1, 2`;
  expect(await fresh.query(columns)).toEqual(await old.query(columns));
});

test('a damaged row or a newer layout is refused and left as it is', async () => {
  const database = await createDatabase(services.postgres);
  await database.query(await readFile(new URL('database-1.sql', FIXTURES), 'utf8'));
  await database.query(`UPDATE keyfold_documents SET state = '\\x05'`);
  const server = await startInstance({ database });
  expect((await connect(server, { contents: { a: 1 } })).answer).toBe('unreadable-document');
  const other = await connect(server, { name: 'other' });

  await database.query('UPDATE keyfold_layout SET version = 2');
  await other.write('a', 1);
  await eventually(server.health).toMatchObject({ code: 503, database: 'up', saving: 'failing' });
  await expect(startInstance({ database })).rejects.toThrow('layout 2');
  expect(await database.query('SELECT state FROM keyfold_documents')).toEqual([{ state: Buffer.of(5) }]);
});

test.each(['files', 'database'])(
  'clients that come back while 100 documents are being saved share one document (%s)',
  async (mode) => {
    const database = mode === 'database' ? await createDatabase(services.postgres) : undefined;
    const settings = { database, redis: database && services.redis, folder: await scratchFolder() };
    const server = await startInstance(settings);
    const names = Array.from({ length: 100 }, (_, at) => `document ${at}`);
    const expected = { before: 1, back: 1, joined: 1, last: 1 };
    const early = await Promise.all(names.map((name) => connect(server, { name })));
    await Promise.all(early.map((client) => client.write('before', 1)));
    await Promise.all(
      names.map(async (name, at) => {
        // The returns are spread over the saves and the unloading that follows them.
        early[at].leave();
        await new Promise((resolve) => setTimeout(resolve, 300 + at * 15));
        const back = await connect(server, { name, contents: { back: 1 } });
        await eventually(server.health).toMatchObject({ unsavedDocuments: 0 });
        const joined = await connect(server, { name, contents: { joined: 1 } });
        await back.write('last', 1);
        await Promise.all([back.sees(expected), joined.sees(expected)]);
        for (const client of [back, joined]) client.leave();
      }),
    );
    expect(await server.stop()).toBe(0);
    const next = await startInstance(settings);
    const readers = await Promise.all(names.map((name) => connect(next, { name })));
    expect(readers.map(({ map }) => map.toJSON())).toEqual(names.map(() => expected));
  },
);

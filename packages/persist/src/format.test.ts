import fc from 'fast-check';
import { openDB } from 'idb';
import { KeyfoldError } from 'keyfold';
import { expect, test } from 'vitest';
import * as version1 from '../fixtures/version-1.js';
import * as version2 from '../fixtures/version-2.js';
import {
  closeTabs,
  emptyDisk,
  NAME,
  openTab,
  readDisk,
  startTab,
  giveEachTestAFreshDisk,
  withDisk,
  withIds,
} from './testing/tabs.js';

giveEachTestAFreshDisk();

async function installFixture(fixture, version) {
  const database = await openDB(NAME, version, {
    upgrade(created) {
      const [meta, log] = ['meta', 'log'].map((name) => created.createObjectStore(name));
      const rows = created.createObjectStore('rows', { keyPath: ['table', 'key'] });
      for (const [key, value] of fixture.meta) meta.put(value, key);
      for (const [key, value] of fixture.log) log.put(value, key);
      for (const row of fixture.rows) rows.put(row);
    },
  });
  database.close();
}

test('a database in version 1 of the format opens, and can be written', async () => {
  await installFixture(version1, 1);
  const { all, users, saving } = await openTab({ version: 2 });
  expect(all()).toEqual([
    { id: ['B12', 4] },
    { id: 'lin', scores: new Map([['go', NaN]]) },
    { id: 7, email: 'ada@example.org' },
    { id: 7n },
    { id: true, note: undefined },
    { id: new Date(0), tags: new Set(['a']) },
  ]);
  expect(saving.conflicts).toMatchObject([{ id: 'held', error: { code: 'duplicate-key' } }]);

  users.remove(7n);
  users.add({ id: [false] });
  await saving.flush();
  const { header, rows } = await readDisk();
  expect(header).toEqual({ ...version1.meta[0][1], revision: 4, resetAt: 0 });
  expect(rows).toHaveLength(7);
  const added = {
    table: 'users',
    key: ['array', ['boolean', 'false']],
    position: [5],
    life: expect.any(Number),
    entity: { id: [false] },
  };
  expect(rows).toContainEqual(added);
});

test('opening version 1 rewrites no row, and from then on code that knows only version 1 is kept out', async () => {
  await installFixture(version1, 1);
  const older = await openDB(NAME, 1, { blocking: () => older.close() });
  await openTab({ version: 2 });
  expect((await readDisk()).rows).toEqual(version1.rows);
  expect(() => older.transaction('rows', 'readwrite')).toThrow();
  await expect(openDB(NAME, 1)).rejects.toMatchObject({ name: 'VersionError' });
});

test('a database in version 2 of the format opens, and its note is taken', async () => {
  await installFixture(version2, 2);
  const { all } = await openTab();
  expect(all()).toEqual([
    { id: 'added', photo: new Uint8Array([1, 2]), name: 'Ada' },
    { id: 'cached', name: 'Lin' },
    { id: 'edited', name: 'Mine' },
    { id: 7n },
  ]);
  const { rows } = await readDisk();
  expect(rows.slice(1, 3)).toEqual(version2.rows.slice(1, 3));
  expect(rows[0]).toEqual({ ...version2.rows[0], entity: all()[0] });
  expect(await withDisk((database) => database.getAllKeys('meta'))).toEqual(['header', 'intact', 'live']);
});

const junk = fc.anything({
  key: fc.constantFrom('id', 'email', '__proto__', 'constructor', 'toString'),
  withBigInt: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withSparseArray: false,
  maxDepth: 2,
});
const small = fc.nat(5);
const key = fc.oneof(
  small,
  small,
  fc.string({ maxLength: 2 }),
  fc.array(fc.oneof(fc.constantFrom('array', 'bigint', 'boolean', 'true', '-0', '12'), small), {
    maxLength: 3,
  }),
);
const row = fc
  .tuple(key, fc.oneof(junk, fc.array(fc.double())), junk, fc.nat(3))
  .map(([key, position, value, shape]) => {
    const entity = [value, { id: key, email: value }, { id: key, email: 'same', value }, { id: value }][
      shape
    ];
    return { table: 'users', key, position, entity };
  });

test('whatever the rows and the log hold, each row is loaded, held or reported, and none is changed', async () => {
  const prototype = Object.getOwnPropertyNames(Object.prototype);
  const property = fc.asyncProperty(fc.array(row), fc.option(junk), async (rows, logEntry) => {
    emptyDisk();
    const open = await openTab();
    await withDisk(async (database) => {
      for (const each of rows) await database.put('rows', each);
      await database.put('log', logEntry ?? rows.map(({ table, key }) => [table, key]), 2);
      await database.put('meta', { ...(await database.get('meta', 'header')), revision: 2 }, 'header');
    });
    const before = await readDisk();
    await open.saving.flush();
    const { ids, saving, errors, users } = await openTab();

    const unreadable = Number(/\((\d+) in all/.exec(errors[0]?.message)?.[1] ?? 0);
    expect(ids().length + saving.conflicts.length + unreadable).toBe(before.rows.length);
    for (const { error } of saving.conflicts) expect(error).toBeInstanceOf(KeyfoldError);
    if (logEntry === null) expect(open.ids()).toEqual(ids());
    expect((await readDisk()).rows).toEqual(before.rows);

    users.add({ id: 'newcomer' }, { at: users.size >> 1 });
    await saving.flush();
    expect((await openTab()).ids()).toEqual(ids());
    await closeTabs();
  });
  await fc.assert(property, { seed: 5, numRuns: 300 });
  expect(Object.getOwnPropertyNames(Object.prototype)).toEqual(prototype);
});

const nest = (depth, wrap) => Array.from({ length: depth }).reduce(wrap, {});
const cycle = {};
cycle.self = cycle;

test.each([
  ['a cycle', cycle],
  ['600 levels', nest(600, (inner) => ({ inner }))],
  ['one object in 2^40 places', nest(40, (inner) => ({ left: inner, right: inner }))],
])('a saved entity with %s is held, and can be written again or discarded', async (_, value) => {
  await (await openTab({ initial: { users: withIds(1, 2, 3) } })).saving.dispose();
  await withDisk(async (database) => {
    for (const id of [1, 2]) {
      await database.put('rows', { table: 'users', key: id, position: [0], entity: { id, value } });
    }
  });
  const { ids, saving } = await openTab();
  expect([ids(), saving.conflicts.map(({ id }) => id)]).toEqual([[3], [1, 2]]);
  const migrated = startTab({ migrations: { 2: (tables) => tables } });
  await migrated.saving.ready;
  expect([migrated.ids(), migrated.saving.conflicts.map(({ id }) => id)]).toEqual([[3], [1, 2]]);

  migrated.users.add({ id: 1 });
  migrated.saving.discard(migrated.saving.conflicts[0]);
  await migrated.saving.flush();
  expect((await readDisk()).rows.map(({ entity }) => entity)).toEqual(withIds(1, 3));
});

test('whatever the header holds, the database opens, or is refused and the store is as it was', async () => {
  const field = fc.constantFrom('instance', 'version', 'revision', 'sizes', 'all');
  const property = fc.asyncProperty(field, junk, async (name, value) => {
    emptyDisk();
    await (await openTab({ initial: { users: withIds('saved') } })).saving.dispose();
    const { header } = await readDisk();
    await withDisk((database) =>
      database.put('meta', name === 'all' ? value : { ...header, [name]: value }, 'header'),
    );

    const { ids, saving } = startTab({ initial: { users: withIds('seed') } });
    const error = await saving.ready.catch((reason) => reason);
    if (error) expect(error.message).toMatch(/damaged header|newer/);
    expect(ids()).toEqual([error ? 'seed' : 'saved']);
    await closeTabs();
  });
  await fc.assert(property, { seed: 6, numRuns: 150 });
});

import { hashKey, type TableInfo, type UnknownEntity } from 'keyfold/extend';
import { describeCause, describeKey } from '../../conflicts/src/index.js';
import type { Access } from './format.js';
import { refusal } from '../../storage/src/index.js';
import type { Header, Saved } from './format.js';
import { isPlainObject } from './merge.js';
import type { Settings } from './options.js';
import { readTable, readTableNames } from './read.js';
import { storageFault } from './storable.js';
import type { Migration } from './types.js';
import { writeSave, type RowChange } from './write.js';

type PlainTables = Record<string, UnknownEntity[]>;

/**
 * Brings the database from the header's version to that of the settings, as one save. Migrations see every
 * saved table, so that one can be renamed. A table that the store does not have can be emptied but not
 * rewritten, since nothing says what its ids are.
 */
export async function migrate(
  access: Access,
  header: Header,
  settings: Settings,
  tables: ReadonlyMap<string, TableInfo>,
): Promise<void> {
  const saved = new Map<string, Saved[]>();
  for (const name of new Set([...tables.keys(), ...(await readTableNames(access))])) {
    // A row that no store could have written stays where it is, to be held as a conflict.
    const { entities } = await readTable(access, name);
    saved.set(
      name,
      entities.filter(({ id, value }) => isPlainObject(value) && !storageFault(name, id, value)),
    );
  }

  let plain: PlainTables = Object.fromEntries(
    [...saved].map(([name, entities]) => [name, entities.map(({ value }) => value as UnknownEntity)]),
  );
  let version = header.version;
  const sizes = new Map(header.sizes);
  const changes: RowChange[][] = [];
  try {
    while (version < settings.version) plain = { ...plain, ...runStep(settings, ++version, { ...plain }) };
    expectNothingStranded(plain, saved, tables);
    for (const [name, before] of saved) {
      const table = tables.get(name);
      if (!table && plain[name]!.length > 0) continue;
      const after = table ? rowsOf(table, plain[name]!) : new Map<unknown, RowChange>();
      const gone = before.filter(({ id }) => !after.has(hashKey(id))).map(({ id }) => ({ table: name, id }));
      changes.push(gone, [...after.values()]);
      sizes.set(name, after.size);
    }
  } catch (cause) {
    const reason = `could not be migrated to version ${version}: ${describeCause(cause)}. Mend the migration.`;
    throw refusal(settings.name, reason, cause);
  }
  writeSave(access, { ...header, version, sizes }, changes.flat());
}

function runStep({ migrations }: Settings, version: number, tables: PlainTables): PlainTables {
  const migration = migrations[version];
  if (!migration)
    throw new Error(`migrations[${version}] is missing; if nothing changes, give (tables) => tables`);

  const result: unknown = (migration as Migration)(tables);
  if (result instanceof Promise) {
    result.catch(() => {}); // It is refused whichever way it ends.
    throw new Error('it is async, and the database cannot be kept locked while it waits');
  }
  if (!isPlainObject(result)) throw new Error('it must return an object of tables');
  for (const [name, entities] of Object.entries(result)) {
    if (!Array.isArray(entities)) throw new Error(`it must return an array of entities as ${name}`);
  }
  return result as PlainTables;
}

/** Entities moved to a table that the store does not have, as by a misspelt name, would be saved nowhere. */
function expectNothingStranded(
  migrated: PlainTables,
  saved: ReadonlyMap<string, readonly Saved[]>,
  tables: ReadonlyMap<string, TableInfo>,
): void {
  for (const [name, entities] of Object.entries(migrated)) {
    if (tables.has(name) || entities.length <= (saved.get(name)?.length ?? 0)) continue;
    throw new Error(
      `it put entities in ${name}, a table that the store does not have; to drop them, return it empty`,
    );
  }
}

function rowsOf(table: TableInfo, values: readonly UnknownEntity[]): Map<unknown, RowChange> {
  const rows = new Map<unknown, RowChange>();
  for (const value of values) {
    if (!isPlainObject(value))
      throw new Error(`it put something in ${table.name} that is not a plain object`);
    const entity = admittedOrAsItIs(table, value);
    const id = table.idOf(entity);
    if (rows.has(hashKey(id))) throw new Error(`it gave ${table.name} the id ${describeKey(id)} twice`);
    const fault = storageFault(table.name, id, entity);
    if (fault) throw fault;
    rows.set(hashKey(id), { table: table.name, id, entity, position: [rows.size] });
  }
  return rows;
}

/** A schema may supply the id. An entity that fails it is saved all the same, and held when it is loaded. */
function admittedOrAsItIs(table: TableInfo, value: UnknownEntity): UnknownEntity {
  try {
    return table.admit(value);
  } catch {
    return value;
  }
}

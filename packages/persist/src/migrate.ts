import { deepEqual, hashKey, type TableInfo, type UnknownEntity } from 'keyfold/extend';
import { describeCause, describeKey, isPlainObject, merge, type Copy } from '../../ledger/src/index.js';
import { refusal } from '../../storage/src/index.js';
import type { Access, Saved, Update } from './format.js';
import type { Identities } from './identities.js';
import type { Settings } from './options.js';
import { readTable, readTableNames } from './read.js';
import { storageFault } from './storable.js';
import type { Migration } from './types.js';
import { writeSave, type Footing } from './write.js';

type PlainTables = Record<string, UnknownEntity[]>;

/**
 * Brings the database from the header's version to that of the settings, as one save. Migrations see every
 * saved table, so that one can be renamed. A table that the store does not have can be emptied but not
 * rewritten, since nothing says what its ids are.
 */
export async function migrate(
  access: Access,
  { header, isIntact }: Footing,
  settings: Settings,
  tables: ReadonlyMap<string, TableInfo>,
  identities: Identities,
): Promise<void> {
  const saved = new Map<string, Saved[]>();
  for (const name of new Set([...tables.keys(), ...(await readTableNames(access))])) {
    // A row that no store could have written stays where it is, to be held as a conflict.
    const { entities } = await readTable(access, name, identities);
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
  const changes: Update[][] = [];
  try {
    while (version < settings.version) plain = { ...plain, ...runStep(settings, ++version, { ...plain }) };
    expectNothingStranded(plain, saved, tables);
    for (const [name, before] of saved) {
      const table = tables.get(name);
      if (!table && plain[name]!.length > 0) continue;
      const after = table ? rowsOf(table, plain[name]!, before) : new Map<unknown, Update>();
      const gone = before
        .filter(({ id }) => !after.has(hashKey(id)))
        .map(({ id }) => ({ table: name, id, saved: undefined }));
      changes.push(gone, [...after.values()]);
      sizes.set(name, after.size);
    }
  } catch (cause) {
    const reason = `could not be migrated to version ${version}: ${describeCause(cause)}. Mend the migration.`;
    throw refusal(settings.name, reason, cause);
  }
  writeSave(access, { header: { ...header, version, sizes }, isIntact }, changes.flat(), identities);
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

function rowsOf(
  table: TableInfo,
  values: readonly UnknownEntity[],
  before: readonly Saved[],
): Map<unknown, Update> {
  const earlier = new Map(before.map((saved) => [hashKey(saved.id), saved]));
  const rows = new Map<unknown, Update>();
  for (const value of values) {
    if (!isPlainObject(value))
      throw new Error(`it put something in ${table.name} that is not a plain object`);
    const entity = admittedOrAsItIs(table, value);
    const id = table.idOf(entity);
    if (rows.has(hashKey(id))) throw new Error(`it gave ${table.name} the id ${describeKey(id)} twice`);
    const fault = storageFault(table.name, id, entity);
    if (fault) throw fault;
    const { value: old, copy, life = 0 } = earlier.get(hashKey(id)) ?? {};
    const saved = {
      id,
      position: [rows.size],
      value: entity,
      copy: copy && migratedCopy(copy, old, entity),
      life,
    };
    rows.set(hashKey(id), { table: table.name, id, saved });
  }
  return rows;
}

/**
 * What a migration does to a copy is no user's edit, so the server's answer becomes `entity` without the edits that
 * `old` had. If it has changed an edited field, nothing says where that edit now is, and the answer stays as it was.
 */
function migratedCopy(copy: Copy, old: unknown, entity: UnknownEntity): Copy {
  const hasSameEdits = deepEqual(merge(copy.value, old, entity), entity);
  return hasSameEdits ? { ...copy, value: merge(old, copy.value, entity) as UnknownEntity } : copy;
}

/** A schema may supply the id. An entity that fails it is saved all the same, and held when it is loaded. */
function admittedOrAsItIs(table: TableInfo, value: UnknownEntity): UnknownEntity {
  try {
    return table.admit(value);
  } catch {
    return value;
  }
}

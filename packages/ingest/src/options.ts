import type { Catalog } from '../../core/src/definitions/catalog.js';
import { relationsOf, type Relation } from '../../core/src/definitions/relations.js';
import type { UnknownTables } from '../../core/src/definitions/types.js';
import { expectFunction, expectOptions, misuse, show } from '../../core/src/errors.js';
import { checkAddOptions } from '../../core/src/transactions/writes.js';
import { isPlainObject } from '../../core/src/values/kinds.js';
import type { IngestOptions } from './types.js';

/** The options of one table. */
export interface Reading {
  readonly map?: (raw: unknown) => unknown;
  readonly version?: string;
}

/** The `complete` paths that go on from one point in the payload, and whether one ends there. */
export interface Completeness {
  isWhole: boolean;
  readonly next: Map<Relation, Completeness>;
}

/** The options, checked, with tables by position. */
export interface Settings {
  readonly readings: readonly (Reading | undefined)[];
  readonly complete: Completeness;
  readonly onConflict: 'ignore' | 'replace' | undefined;
}

export function settingsFor(
  catalog: Catalog,
  root: number,
  options?: IngestOptions<UnknownTables>,
): Settings {
  checkAddOptions(options, ['tables', 'complete', 'onConflict'], 'ingest()');
  const { tables = {}, complete: paths = [], onConflict } = options ?? {};
  if (!isPlainObject(tables)) throw misuse(`tables gives options by table name, and is not ${show(tables)}.`);
  if (!Array.isArray(paths)) throw misuse(`complete is a list of paths, not ${show(paths)}.`);

  const readings: Reading[] = [];
  for (const [name, reading] of Object.entries(tables)) {
    readings[catalog.tableNamed(name, 'ingest()')] = checkReading(reading, `tables.${name}`);
  }
  const complete = newCompleteness();
  for (const path of paths) addPath(complete, path, catalog, root);
  return { readings, complete, onConflict };
}

function checkReading(reading: unknown = {}, subject: string): Reading {
  expectOptions(reading, ['map', 'version'], subject);
  const { map, version } = reading as Reading;
  if (map !== undefined) expectFunction(map, `${subject}.map`);
  if (version !== undefined && typeof version !== 'string') {
    throw misuse(`${subject}.version names a field, and is not ${show(version)}.`);
  }
  return reading as Reading;
}

function newCompleteness(): Completeness {
  return { isWhole: false, next: new Map() };
}

function addPath(point: Completeness, path: unknown, catalog: Catalog, table: number): void {
  if (typeof path !== 'string') throw misuse(`complete lists paths, not ${show(path)}.`);
  let relation: Relation | undefined;
  for (const escaped of path.match(/(?:\\.|[^.])+/g) ?? []) {
    const name = escaped.replace(/\\(.)/g, '$1');
    const relations = relationsOf(catalog)[table]!;
    relation = relations.get(name);
    if (!relation) {
      throw misuse(
        `complete has ${show(path)}, but ${catalog.tables[table]!.name} has no relation ${show(name)}. ` +
          `It has: ${[...relations.keys()].join(', ') || 'none'}.`,
      );
    }
    if (!point.next.has(relation)) point.next.set(relation, newCompleteness());
    point = point.next.get(relation)!;
    table = relation.to;
  }
  if (!relation?.inverse) throw misuse(`complete has ${show(path)}, which does not end at an inverse.`);
  const { each, fields } = relation.reference.spec;
  if (each && !fields)
    throw misuse(`complete has ${show(path)}, but no id can be taken from a computed list.`);
  point.isWhole = true;
}

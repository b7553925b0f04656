import { KeyfoldError } from 'keyfold';
import type { Access, Header, Saved } from './format.js';
import type { Identities } from './identities.js';
import { readTable } from './read.js';

/** What loading tells its owner. */
export interface LoadEvents {
  /** Another page has been read. The fraction is below 1. */
  onProgress(fraction: number): void;
  /** Something is wrong that does not stop loading or saving. */
  onWarning(error: KeyfoldError): void;
}

/** Reads whole tables, a page at a time. */
export async function load(
  access: Access,
  { sizes }: Header,
  tables: readonly string[],
  identities: Identities,
  events: LoadEvents,
): Promise<Map<string, Saved[]>> {
  const counts = tables.map((name) => sizes.get(name)).filter((size) => Number.isSafeInteger(size));
  const expected = counts.reduce((sum: number, size) => sum + size!, 0);
  let read = 0;
  const onPage = (rowCount: number): void => {
    read += rowCount;
    events.onProgress(read / (Math.max(read, expected) + 1));
  };

  const database = new Map<string, Saved[]>();
  for (const table of tables) {
    const { entities, unreadable } = await readTable(access, table, identities, onPage);
    database.set(table, entities);
    if (unreadable === 0) continue;
    const message =
      `The database "${access.db.name}" has rows in ${table} whose key is not an id (${unreadable} ` +
      'in all). They were left where they are, and the others are loaded.';
    events.onWarning(new KeyfoldError('storage', message, { table }));
  }
  return database;
}

// Only a transaction's outcome matters here, so the requests go to IndexedDB directly, without a promise each.
import { unwrap } from 'idb';
import { HEADER_KEY, INTACT_KEY, LIVE_KEY, NOTE_PREFIX, QUIET_KEY } from './format.js';
import type { Access, Header, RowKey, Update } from './format.js';
import { randomName, type Identities } from './identities.js';
import { encodeId } from './ids.js';
import { encodeRow } from './rows.js';

/** How many saves the log remembers. A tab that is further behind reads everything again. */
const LOG_LENGTH = 500;

/** A larger save is not logged: other tabs read everything in pages sooner than this many rows one by one. */
const MAX_LOGGED_ROWS = 10_000;

/** The database as a save finds it. */
export interface Footing {
  readonly header: Header;
  readonly isIntact: boolean;
}

/** An object store whose requests make no promises. */
export function storeOf(access: Access, name: 'meta' | 'rows' | 'log'): IDBObjectStore {
  return (unwrap(access) as IDBTransaction).objectStore(name);
}

/** The footing of a database that has nothing yet. */
export function blank(version: number, resetAt: number): Footing {
  return {
    header: { instance: randomName(), version, revision: 0, sizes: new Map(), resetAt },
    isIntact: false,
  };
}

/** Queues one save: its rows, its entry in the log, and the header at the next revision, which is returned. */
export function writeSave(
  access: Access,
  { header, isIntact }: Footing,
  updates: readonly Update[],
  identities: Identities,
): Header {
  const rows = storeOf(access, 'rows');
  const written = updates.map(({ table, id, saved }): RowKey => {
    const key = encodeId(id);
    if (saved) rows.put(encodeRow(table, saved, identities));
    else rows.delete([table, key]);
    return [table, key];
  });

  const revision = header.revision + 1;
  const log = storeOf(access, 'log');
  // A gap in the log sends other tabs to read everything, which is how they learn of rows that went unlogged.
  if ((isIntact || revision === 1) && written.length <= MAX_LOGGED_ROWS) log.put(written, revision);
  if (revision > LOG_LENGTH) log.delete(revision - LOG_LENGTH);

  const next = { ...header, revision };
  const meta = storeOf(access, 'meta');
  meta.put(next, HEADER_KEY);
  if (!isIntact) for (const key of [INTACT_KEY, LIVE_KEY]) meta.put(true, key);
  return next;
}

/** Follows a save that has left no note. */
export function markQuiet(access: Access): void {
  storeOf(access, 'meta').put(true, QUIET_KEY);
}

/** Deletes rows and puts nothing, so that a full disk allows it. */
export function deleteRows(access: Access, removals: readonly Update[]): void {
  const rows = storeOf(access, 'rows');
  for (const { table, id } of removals) rows.delete([table, encodeId(id)]);
  for (const key of [INTACT_KEY, QUIET_KEY]) storeOf(access, 'meta').delete(key);
}

/** Deletes every table's rows, the log and the notes but one. It puts nothing, so that a full disk allows it. */
export function deleteEverything(access: Access, sparedNote = NOTE_PREFIX): void {
  storeOf(access, 'rows').clear();
  storeOf(access, 'log').clear();
  const meta = storeOf(access, 'meta');
  for (const key of [INTACT_KEY, LIVE_KEY, QUIET_KEY]) meta.delete(key);
  if (sparedNote !== NOTE_PREFIX) meta.delete(IDBKeyRange.bound(NOTE_PREFIX, sparedNote, false, true));
  meta.delete(IDBKeyRange.bound(sparedNote, `${NOTE_PREFIX}\uffff`, true));
}

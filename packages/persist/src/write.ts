import { unwrap } from 'idb';
import type { Key } from 'keyfold';
import type { Access } from './format.js';
import { encodeId, HEADER_KEY, type Header, type Row, type RowKey } from './format.js';
import type { Position } from './position.js';

/** How many saves the log remembers. A tab that is further behind reads everything again. */
const LOG_LENGTH = 500;

/** A larger save is not logged: other tabs read everything in pages sooner than this many rows one by one. */
const MAX_LOGGED_ROWS = 10_000;

/** A row to write or, without a position, to delete. */
export interface RowChange {
  readonly table: string;
  readonly id: Key;
  readonly entity?: unknown;
  readonly position?: Position | undefined;
}

/**
 * Queues one save: its rows, its entry in the log, and `header` at the next revision, which is returned.
 * Only the transaction's outcome matters, so the requests go to IndexedDB directly, without a promise each.
 */
export function writeSave(access: Access, header: Header, changes: readonly RowChange[]): Header {
  const transaction = unwrap(access) as IDBTransaction;
  const rows = transaction.objectStore('rows');
  const written = changes.map(({ table, id, entity, position }): RowKey => {
    const key = encodeId(id);
    if (position) rows.put({ table, key, position, entity } satisfies Row);
    else rows.delete([table, key]);
    return [table, key];
  });

  const revision = header.revision + 1;
  const log = transaction.objectStore('log');
  if (written.length <= MAX_LOGGED_ROWS) log.put(written, revision);
  if (revision > LOG_LENGTH) log.delete(revision - LOG_LENGTH);

  const next = { ...header, revision };
  transaction.objectStore('meta').put(next, HEADER_KEY);
  return next;
}

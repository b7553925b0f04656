// Chromium keeps all of an origin's databases in one LevelDB, and deletes them if it finds that corrupt.
import { deleteDB, openDB } from 'idb';

/** Whether a database is being created because the browser threw the last one away. Only Chromium says. */
export function followsDataLoss(event: IDBVersionChangeEvent): boolean {
  return 'dataLoss' in event && event.dataLoss === 'total';
}

/**
 * A browser that is killed while saving can leave half a record at the end of LevelDB's log. The next start
 * reads up to it, but then appends behind it, so after a second kill the log is corrupt. Deleting a database
 * makes LevelDB move the log's records into a table and begin a new log, which takes a few milliseconds.
 */
export async function startFreshLog(): Promise<void> {
  if (!('dataLoss' in (globalThis.IDBVersionChangeEvent?.prototype ?? {}))) return;
  // A name of its own, so that no other tab can hold up the deletion.
  const name = `keyfold-scratch-${Math.random().toString(36).slice(2)}`;
  try {
    (await openDB(name)).close();
    await deleteDB(name);
  } catch {
    // This is a precaution. Whatever is wrong will be reported if it stops the real work too.
  }
}

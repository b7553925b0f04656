import { openDB } from 'idb';

/** Earlier releases made and deleted a database of this name at each start, and a page that was left kept it. */
const SCRATCH_PREFIX = 'keyfold-scratch-';

let hasSwept = false;

/** Deletes the scratch databases that earlier releases left behind, once a page. Nothing waits for it. */
export async function sweepScratchDatabases(): Promise<void> {
  if (hasSwept) return;
  hasSwept = true;
  try {
    for (const { name, version } of await indexedDB.databases()) {
      const isScratch = name?.startsWith(SCRATCH_PREFIX) && version === 1 && (await isEmpty(name));
      if (isScratch) indexedDB.deleteDatabase(name!);
    }
  } catch {
    // They hold nothing, so a browser that cannot list them may keep them.
  }
}

/** An application is free to give its own database such a name, and that one has object stores. */
async function isEmpty(name: string): Promise<boolean> {
  const connection = await openDB(name);
  connection.close();
  return connection.objectStoreNames.length === 0;
}

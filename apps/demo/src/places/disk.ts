import { deleteDB, openDB } from 'idb';
import { IndexeddbPersistence } from 'y-indexeddb';
import { updateStatus } from './status.js';
import { doc } from './store.js';

const DATABASE = 'keyfold-places';

/** Loads the saved document and saves each change to it, so that edits made offline outlive the tab. */
export async function keepOnDisk(): Promise<void> {
  try {
    // y-indexeddb has no way to report a browser that forbids storage, so find that out first.
    (await openDB(`${DATABASE}-check`)).close();
    await deleteDB(`${DATABASE}-check`);
    new IndexeddbPersistence(DATABASE, doc);
  } catch {
    updateStatus({ canSave: false });
  }
}

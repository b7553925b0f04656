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
    const disk = await new IndexeddbPersistence(DATABASE, doc).whenSynced;
    // Clearing the site's data closes the database, and y-indexeddb would then throw at every change. The
    // browser refuses to open it while it is clearing, so the next change does that, and saves the whole list.
    const startAgain = (): void => {
      void disk.destroy();
      doc.once('update', () => void keepOnDisk());
    };
    for (const type of ['close', 'versionchange'])
      disk.db!.addEventListener(type, startAgain, { once: true });
  } catch {
    updateStatus({ canSave: false });
  }
}

import { KeyfoldError } from 'keyfold';
import type { Map as YMap } from 'yjs';

/** The name of the top-level map that lists the layouts in a document. */
export const VERSIONS_MAP = 'keyfold';

const VERSION = 1;

// Each version has a key of its own. Under a single key, a fresh replica's 1 could overwrite another's 2.
const OWN_KEY = `version:${VERSION}`;

/** Notes that the document has records in this version's layout. */
export function markVersion(versions: YMap<unknown>): void {
  if (!versions.has(OWN_KEY)) versions.set(OWN_KEY, true);
}

/** The reason to leave a document alone, if newer code has written to it. */
export function refusalOf(versions: YMap<unknown>): KeyfoldError | undefined {
  for (const key of versions.keys()) {
    const version = Number(/^version:(\d{1,9})$/.exec(key)?.[1]);
    if (!(version > VERSION)) continue;
    return new KeyfoldError(
      'storage',
      `The shared document has layout version ${version}, and this Keyfold reads only version ${VERSION}, so ` +
        'the store is not being synced. Update the application. The document and the store are as they were.',
    );
  }
  return undefined;
}

import { KeyfoldError } from 'keyfold';
import type { Doc, Map as YMap } from 'yjs';
import { writeRepeatably } from './repeatable.js';

const VERSION = 2;

// Each version has a key of its own. Under a single key, a fresh replica's 1 could overwrite another's 2.
const OWN_KEY = `version:${VERSION}`;

/** The top-level map that lists the layouts in a document. */
export function versionsOf(doc: Doc): YMap<unknown> {
  return doc.getMap('keyfold');
}

/** Notes that the document has records in this version's layout. Call it inside a Yjs transaction. */
export function markVersion(doc: Doc): void {
  const versions = versionsOf(doc);
  if (!versions.has(OWN_KEY)) writeRepeatably(versions, [{ key: OWN_KEY, text: true }], 1);
}

/** The reason to leave a document alone, if newer code has written to it. */
export function refusalOf(doc: Doc): KeyfoldError | undefined {
  for (const key of versionsOf(doc).keys()) {
    const version = Number(/^version:(\d{1,9})$/.exec(key)?.[1]);
    if (!(version > VERSION)) continue;
    return new KeyfoldError(
      'storage',
      `The shared document has layout version ${version}, and this Keyfold reads up to version ${VERSION}, so ` +
        'the store is not being synced. Update the application. The document and the store are as they were.',
    );
  }
  return undefined;
}

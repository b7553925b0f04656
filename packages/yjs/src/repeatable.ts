// A store that is bound before its document loads offers the same records on every visit. Under each visit's client
// id they would be new writes, and Yjs keeps a marker for every write that is overwritten. Under a client id that is
// a hash of the records, they are the very same writes, which Yjs takes in once.
import type { Map as YMap } from 'yjs';
import { hashText } from './fields.js';

/** A key of a map, and its value. */
export interface Setting {
  readonly key: string;
  readonly text: string | boolean;
}

const SHORTEST_RUN = 16;

/**
 * Sets keys inside a Yjs transaction, in about `parts` runs. More runs repeat less when one record differs from
 * the last visit's, but each is a client that every later transaction counts.
 */
export function writeRepeatably(map: YMap<unknown>, settings: readonly Setting[], parts: number): void {
  const meanLength = Math.max(SHORTEST_RUN, 2 ** Math.ceil(Math.log2(settings.length / parts)));
  let run: Setting[] = [];
  for (const setting of settings) {
    // A write names the one that it replaces, even a deleted one, so it would differ from one document to the next.
    if (map._map.has(setting.key)) {
      map.set(setting.key, setting.text);
      continue;
    }
    run.push(setting);
    // Runs end by their keys and not by count, so that one more record changes one run.
    if (parts > 1 && (hashText(setting.key) >>> 8) % meanLength === 0) {
      writeRun(map, run);
      run = [];
    }
  }
  if (run.length > 0) writeRun(map, run);
}

function writeRun(map: YMap<unknown>, run: readonly Setting[]): void {
  const doc = map.doc!;
  const ownId = doc.clientID;
  const name = [...doc.share].find(([, type]) => Object.is(type, map))![0];
  const runId = run.reduce(
    (hash, { key, text }) => hashText(String(text), hashText(key, hash)),
    hashText(name),
  );
  if (!doc.store.clients.has(runId)) doc.clientID = runId;
  try {
    for (const { key, text } of run) map.set(key, text);
  } finally {
    doc.clientID = ownId;
  }
}

import type { Key } from 'keyfold';
import { hashKey } from 'keyfold/extend';
import type { Entry } from '../../ledger/src/index.js';
import type { Saved } from './format.js';
import type { Unsaved } from './unsaved.js';

/**
 * Lays unsaved changes over a table as it was read, giving its entries in order, and the indexes of those that
 * need a position. What was added or moved goes before the saved entity that follows it in `shown`, the ids
 * as the store has them, or last if none does. An add under a saved id takes that entity's place.
 */
export function overlay(
  saved: readonly Saved[],
  changes: readonly Unsaved[],
  shown: readonly Key[],
): { entries: readonly Entry[]; unplaced: number[] } {
  const staying = new Map<unknown, Entry>(saved.map((entry) => [hashKey(entry.id), entry]));
  const placing = new Map<unknown, Entry>();
  for (const { id, base, entity, copy, placed } of changes) {
    const hash = hashKey(id);
    const keepsItsPlace = staying.has(hash) && (base === undefined || !placed);
    if (entity === undefined || !keepsItsPlace) staying.delete(hash);
    if (entity !== undefined) (keepsItsPlace ? staying : placing).set(hash, { id, value: entity, copy });
  }

  const runsBefore = new Map<unknown, Entry[]>();
  let run: Entry[] = [];
  for (const hash of shown.map((id) => hashKey(id))) {
    const entry = placing.get(hash);
    if (entry) {
      run.push(entry);
      placing.delete(hash);
    } else if (run.length > 0 && staying.has(hash)) {
      runsBefore.set(hash, run);
      run = [];
    }
  }

  const entries: Entry[] = [];
  const unplaced: number[] = [];
  const insert = (added: Iterable<Entry> = []): void => {
    for (const entry of added) unplaced.push(entries.push(entry) - 1);
  };
  for (const [hash, entry] of staying) {
    insert(runsBefore.get(hash));
    entries.push(entry);
  }
  insert(placing.values()); // Held or evicted, so not shown.
  insert(run);
  return { entries, unplaced };
}

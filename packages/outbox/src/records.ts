// Reading and writing the records of the stored queue, inside a transaction that the journal has begun.
import type { IDBPTransaction } from 'idb';
import { describeCause } from '../../ledger/src/index.js';
import { cloningObstacle, storageObstacle, type Access } from '../../storage/src/index.js';
import { randomKey } from './checks.js';
import {
  OUTCOME_LIFETIME,
  type Header,
  type Layout,
  type Note,
  type Outcome,
  type StoredMutation,
  type StoredOutcome,
} from './format.js';
import type { Entry } from './queue.js';
import type { Ending } from './replica.js';

export type Writing = IDBPTransaction<Layout, (keyof Layout)[], 'readwrite'>;

/** What the disk has gained since a tab last read it. */
export interface News {
  readonly header: Header;
  /** Whether the database was deleted while in use, and perhaps made again. It then has none of the tab's entries. */
  readonly isReplaced: boolean;
  readonly mutations: readonly StoredMutation[];
  readonly outcomes: readonly StoredOutcome[];
  readonly notes: readonly Note[];
  /** The revisions of all the stored mutations, if outcomes that the tab never read may have expired. */
  readonly kept: ReadonlySet<IDBValidKey> | undefined;
}

/** What a tab knows and the disk does not. */
interface Unwritten {
  readonly resets: number;
  readonly endings: readonly Ending[];
  readonly entries: readonly Entry[];
}

/** What would keep a value from coming back from the disk as it is. */
export const obstacleIn = (value: unknown): string | undefined =>
  storageObstacle(value) ?? cloningObstacle(value);

/** The keys of notes are arrays, which sort after every other key. */
const notesRange = (): IDBKeyRange => IDBKeyRange.lowerBound([]);

export async function readNews(access: Access<Layout>, seen: Header | undefined): Promise<News> {
  const header = (await access.objectStore('meta').get('header')) ?? { instance: '', resets: 0, revision: 0 };
  const isReplaced = !!seen?.instance && seen.instance !== header.instance;
  const lastRead = seen && !isReplaced ? seen.revision : 0;
  const unread = IDBKeyRange.lowerBound(lastRead, true);
  const isBehind = !!seen && header.revision - lastRead > OUTCOME_LIFETIME;
  const [mutations, outcomes, notes, kept] = await Promise.all([
    access.objectStore('mutations').getAll(unread),
    access.objectStore('outcomes').getAll(unread),
    access.objectStore('meta').getAll(notesRange()) as Promise<unknown> as Promise<Note[]>,
    isBehind ? access.objectStore('mutations').getAllKeys() : undefined,
  ]);
  return { header, isReplaced, mutations, outcomes, notes, kept: kept && new Set(kept) };
}

/** Writes after `header`, and deletes the notes, which must have been read. Gives the next header and each entry's record. */
export function writeNews(
  access: Writing,
  header: Header,
  { resets, endings, entries }: Unwritten,
): [next: Header, records: StoredMutation[]] {
  const [mutations, outcomes] = [access.objectStore('mutations'), access.objectStore('outcomes')];
  const requests: Promise<unknown>[] = resets > 0 ? [mutations.clear(), outcomes.clear()] : [];
  let { revision } = header;

  for (const { entry, outcome } of endings) {
    if (entry.revision) requests.push(mutations.delete(entry.revision));
    requests.push(outcomes.put({ ...storable(outcome), revision: ++revision }, revision));
  }
  const records = entries.map((entry) => ({ ...recordOf(entry), revision: entry.revision ?? ++revision }));
  for (const record of records) requests.push(mutations.put(record, record.revision));
  const next = { instance: header.instance || randomKey(), resets: header.resets + resets, revision };
  requests.push(
    access.objectStore('meta').delete(notesRange()),
    outcomes.delete(IDBKeyRange.upperBound(revision - OUTCOME_LIFETIME)),
    access.objectStore('meta').put(next, 'header'),
  );
  void Promise.allSettled(requests); // A request that fails makes the transaction fail.
  return [next, records];
}

/** Leaves entries for any tab to queue, without reading anything. */
export function writeNote(access: Writing, seen: Header | undefined, entries: readonly Entry[]): void {
  const note: Note = { resets: seen?.resets, entries: entries.map(recordOf) };
  access
    .objectStore('meta')
    .put(note as never, [Date.now(), randomKey()] as never)
    .catch(() => {});
}

function recordOf({ mutation, places, adds }: Entry): Note['entries'][number] {
  return { mutation, places, ...(adds && { adds }) };
}

/** What cannot be stored of an outcome must not stop the queue. Other tabs make do with less. */
function storable({ reason, written, ...outcome }: Outcome): Outcome {
  return {
    ...outcome,
    reason: obstacleIn(reason) ? describeCause(reason) : reason,
    written: obstacleIn(written) ? undefined : written,
  };
}

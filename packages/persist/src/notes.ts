// A save reads before it writes, and a page that is leaving gets no answer to a read. Nor may it write rows
// unseen, over what another tab has saved. So it leaves its unsaved changes as a note, in one put, and the next tab
// to use the database makes them on the rows, just as it would make its own.
import { EntityMap } from '../../ledger/src/index.js';
import { NOTE_PREFIX, QUIET_KEY, type Access, type Header, type Saved, type Update } from './format.js';
import { randomName, type Identities } from './identities.js';
import { decodeId, encodeId } from './ids.js';
import { isPosition, type Position } from './position.js';
import { readRow, readTable } from './read.js';
import { hasEnded, type Era } from './resets.js';
import { rebase, type Unsaved } from './unsaved.js';
import { storeOf, writeSave, type Footing } from './write.js';

/** A change, with the position that its tab had for the entity if it had loaded. */
export type Noted = Unsaved & { readonly position: Position | undefined };

/** A note, as it is stored. */
interface Note extends Era {
  /** The application's version of its entities. */
  readonly version: number;
  /** In the order that they are to be made. An entity can have two. */
  readonly changes: readonly (Omit<Noted, 'id'> & { readonly key: IDBValidKey })[];
  readonly marks: readonly string[] | undefined;
}

/** A key for one tab's note. Earlier tabs' keys come first. */
export function newNoteKey(): string {
  return `${NOTE_PREFIX}${Date.now()}-${randomName()}`;
}

/** Queues a note, in place of any under the same key. */
export function writeNote(
  access: Access,
  key: string,
  heading: Era & { readonly version: number },
  noted: readonly Noted[],
  identities: Identities,
): void {
  storeOf(access, 'meta').delete(QUIET_KEY);
  const changes = noted.map(({ id, ...change }) => ({ ...change, key: encodeId(id) }));
  storeOf(access, 'meta').put(
    { ...heading, changes, marks: identities.marksOf(changes) } satisfies Note,
    key,
  );
}

/**
 * Turns notes into one save, and deletes them. One from before a reset or a migration is dropped, as a save would
 * have been refused. One from a later version waits for its migration. Returns whether any was deleted.
 */
export async function takeNotes(
  access: Access,
  footing: Footing,
  keys: readonly string[],
  identities: Identities,
): Promise<boolean> {
  const updates = new EntityMap<Update>();
  const ends = new Map<string, number>();
  let isAnyTaken = false;

  async function endOf(table: string): Promise<Position> {
    const last = ends.get(table) ?? (await readTable(access, table, identities)).entities.at(-1)?.position[0];
    ends.set(table, Math.floor(last ?? -1) + 1);
    return [ends.get(table)!];
  }

  for (const key of keys) {
    const note = Object(await access.objectStore('meta').get(key)) as Note;
    if (note.version > footing.header.version) continue;
    const changes = changesOf(note, footing.header, identities);
    const rows = await Promise.all(changes.map(({ table, id }) => readRow(access, table, id, identities)));
    for (const [index, noted] of changes.entries()) {
      const { table, id } = noted;
      const row = updates.has(table, id) ? updates.get(table, id)!.saved : rows[index];
      const change = rebase(noted, row);
      if (!change) continue;
      let saved: Saved | undefined;
      if (change.entity !== undefined) {
        const own = isPosition(noted.position) ? noted.position : undefined;
        const position =
          (change.placed ? (own ?? row?.position) : (row?.position ?? own)) ?? (await endOf(table));
        saved = { id, position, value: change.entity, copy: change.copy, life: change.life };
      }
      updates.set(table, id, { table, id, saved });
    }
    storeOf(access, 'meta').delete(key);
    isAnyTaken = true;
  }
  if (updates.size > 0) writeSave(access, footing, updates.values(), identities);
  return isAnyTaken;
}

function changesOf(note: Note, header: Header, identities: Identities): Noted[] {
  if (note.version !== header.version || hasEnded(note, header) || !Array.isArray(note.changes)) return [];
  identities.restore(note.changes, (index) => String(note.marks?.[index] ?? randomName()));
  return (note.changes as Note['changes']).flatMap((change) => {
    const id = decodeId(change?.key);
    return id === undefined || typeof change.table !== 'string' ? [] : [{ ...change, id }];
  });
}

import { cloningObstacle, type Database } from '../../storage/src/index.js';
import { EntityMap } from '../../ledger/src/index.js';
import type { Backlog, Filed } from './backlog.js';
import type { Access, Header, Layout } from './format.js';
import type { Identities } from './identities.js';
import { newNoteKey, writeNote, type Noted } from './notes.js';
import type { Replica } from './replica.js';
import { justAfter, type Resets } from './resets.js';
import { faultOf } from './triage.js';
import { isSeed, remainder, type Unsaved } from './unsaved.js';
import { blank, deleteEverything, storeOf, writeSave } from './write.js';

/** Changes that a transaction has taken from a backlog. */
export interface Batch {
  readonly backlog: Backlog;
  readonly filed: readonly Filed[];
}

/** What a page that is leaving needs to know of its tab. */
export interface Tab {
  readonly database: Database<Layout>;
  readonly replica: Replica;
  readonly resets: Resets;
  readonly identities: Identities;
  readonly version: number;
  /** The header that the replica is level with. */
  readonly seen: Header | undefined;
  /** A save that has not ended, and may or may not reach the disk. */
  readonly sending: Batch | undefined;
  /** Whether the database has refused something since all was last saved. */
  readonly isFailing: boolean;
}

/** One tab's note: leaving it, and making sure that its changes are made only once if the page lives on. */
export class Parting {
  #key = newNoteKey();
  /** What the note on disk has, and the database that it was left in, if that was known. */
  #left: (Batch & { readonly instance: string | undefined }) | undefined;
  #latest: { readonly backlog: Backlog; readonly serial: number } | undefined;

  /** Commits whatever is unsaved, a reset included, before returning. Returns whether there was anything new. */
  leave({ database, replica, resets, identities, version, seen, sending, isFailing }: Tab): boolean {
    const { backlog } = replica;
    const { pending } = resets;
    if (!database.isOpen || (backlog.isEmpty && pending === undefined)) return false;
    if (this.#latest?.backlog === backlog && this.#latest.serial === backlog.serial) return false;
    const attempt = (this.#latest = { backlog, serial: backlog.serial });

    // It would keep the note waiting until the page is gone, or save newer changes ahead of it.
    database.interrupt();
    const sent = sending?.backlog === backlog ? sending.filed : [];
    const heading = { ...resets.era, ...(pending && { resetAt: justAfter(pending) }), version };
    const write = (access: Access, groups: readonly Filed[][]): Filed[] => {
      const filed = groups.flat();
      const noted = afterSending(sent, filed).map((change): Noted => ({
        ...change,
        position: replica.positionOf(change),
      }));
      writeNote(access, this.#key, heading, noted, identities);
      return [...sent, ...filed].filter(({ change }) => !isSeed(change));
    };

    // A reset takes two transactions, and only the first is sure to outlive the page. One does all of it, unless the
    // disk is full. The other only deletes, which readers date `justAfter` the header however often it is done.
    const wipe = (): unknown =>
      database.transactNow((access) => deleteEverything(access, this.#key))?.catch(() => {});
    const isWipedFirst = isFailing || backlog.isEmpty;
    if (pending) this.#key = newNoteKey();
    if (pending && isWipedFirst) wipe();
    let filed: Filed[];
    database
      .transactNow((access) => {
        if (pending) {
          writeSave(access, blank(version, pending), [], identities);
          deleteEverything(access);
        }
        const groups = backlog.groups().filter((group) => !group.some(({ change }) => faultOf(change)));
        try {
          filed = write(access, groups);
        } catch {
          filed = write(
            access,
            groups.filter((group) => !group.some(({ change }) => cloningObstacle(change))),
          );
        }
      })
      ?.then(
        () => {
          this.#left = { backlog, filed, instance: pending ? undefined : seen?.instance };
          if (pending) for (const resetAt of [pending, justAfter(pending)]) resets.enter(resetAt);
        },
        // If the page is still there, its next save meets the same failure, and reports it.
        () => void (this.#latest === attempt && (this.#latest = undefined)),
      );
    if (pending && !isWipedFirst) wipe();
    return true;
  }

  /** Forgets the changes of a note that is no longer among `notes`: some tab has made them. */
  confirmIfTaken(header: Header, notes: readonly string[]): void {
    if (!this.#left || notes.includes(this.#key)) return;
    const { backlog, filed, instance = header.instance } = this.#left;
    if (instance === header.instance) backlog.confirm(filed);
    this.#left = this.#latest = undefined;
  }

  /** Deletes the note, if it is among `notes`, in a transaction that saves the backlog's newer changes instead. */
  withdraw(access: Access, notes: readonly string[]): void {
    if (notes.includes(this.#key)) storeOf(access, 'meta').delete(this.#key);
    const left = this.#left;
    const forget = (): void => void (this.#left === left && (this.#left = this.#latest = undefined));
    if (left) access.done.then(forget, () => {});
  }
}

/** Changes that give the same result whether or not `sent` is saved first. */
function afterSending(sent: readonly Filed[], latest: readonly Filed[]): Unsaved[] {
  const earlier = new EntityMap<Filed>();
  for (const filed of sent) earlier.set(filed.change.table, filed.change.id, filed);
  const rest = latest.flatMap(({ change, serial }) => {
    const before = earlier.get(change.table, change.id);
    return !before ? [change] : serial > before.serial ? [remainder(change, before.change)] : [];
  });
  return [...sent.map(({ change }) => change), ...rest].filter((change) => !isSeed(change));
}

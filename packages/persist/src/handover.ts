// What one call of `persist` leaves to the next on the same store, so that nothing is lost between the two.
import {
  firstRemovalsToKeep,
  Interlude,
  ledgerOf,
  type Bookmark,
  type KeptChange,
  type Ledger,
} from '../../ledger/src/index.js';
import type { Backlog } from './backlog.js';
import { Identities } from './identities.js';
import { Lives } from './lives.js';
import type { Parting } from './parting.js';
import type { Resets } from './resets.js';
import { toUnsaved, type Unsaved } from './unsaved.js';

/** How a call of `persist` ended. */
export interface Legacy {
  readonly backlog: Backlog;
  readonly resets: Resets;
  readonly parting: Parting;
  readonly hasSeeded: boolean;
  /** Whether another tab had reset the database, which the store was not told. */
  readonly hasMissedReset: boolean;
}

/** What a call of `persist` starts with. */
export interface Inheritance {
  readonly lives: Lives;
  readonly identities: Identities;
  /** What was written while the store was not being saved. */
  readonly early: Unsaved[];
  /** The last call with the same name, once it has ended. */
  readonly legacy: Promise<Legacy> | undefined;
  /** Whether the store has been reset since that call was disposed of. */
  readonly isResetSince: boolean;
}

interface Ending {
  readonly bookmark: Bookmark;
  readonly lives: Lives;
  readonly identities: Identities;
  readonly legacy: Promise<Legacy>;
}

interface Past {
  /** How far the store had been followed when it was last let go, under whatever name. */
  bookmark: Bookmark | undefined;
  /** Stops following it, and says what has happened since. */
  endInterlude?: () => Interlude;
  /** By name: the last ending, and earlier ones that left work unsaved. */
  readonly endings: Map<string, Ending>;
}

const pasts = new WeakMap<object, Past>();

/** Takes over from the last call of `persist` on a store. */
export function inherit(store: object, name: string): Inheritance {
  const ledger = ledgerOf(store);
  const past = pasts.get(store);
  const ending = past?.endings.get(name);
  past?.endings.delete(name);
  const isResetSince = ending !== undefined && !ledger.isCurrent(ending.bookmark);
  const isContinued = ending !== undefined && ending.bookmark === past!.bookmark && !isResetSince;
  const lives = isContinued ? ending.lives : new Lives(false);

  const changes = ledger.changesSince(past?.bookmark);
  const interlude = past?.endInterlude!();
  const isToKeep = interlude?.removalsToKeep() ?? firstRemovalsToKeep(ledger, changes);
  // A removal is about the database that the entity came from, and about no other.
  const keepsRemovals = !past || isContinued;
  // What was removed and added again is another entity, though the difference shows an edit.
  const isAdded = ({ table, id }: KeptChange): boolean =>
    isContinued && interlude!.added.has(table, id) && !interlude!.cleared.has(table);
  const early = changes
    .filter(({ table, id, after }) => after !== undefined || (keepsRemovals && isToKeep(table, id)))
    .map((change) => (isAdded(change) ? { ...change, before: undefined } : change))
    .map((change) => toEarly(change, lives.get(change.table, change.id)));
  return {
    lives,
    identities: ending?.identities ?? new Identities(),
    early,
    legacy: ending?.legacy,
    isResetSince,
  };
}

/** Records that a call of `persist` has let go of a store. */
export function bequeath(store: object, name: string, ending: Ending): void {
  const past: Past = pasts.get(store) ?? { bookmark: undefined, endings: new Map<string, Ending>() };
  pasts.set(store, past);
  past.bookmark = ending.bookmark;
  past.endInterlude?.();
  past.endInterlude = beginInterlude(ledgerOf(store), ending.bookmark);
  past.endings.set(name, ending);
  for (const [other, earlier] of past.endings) {
    if (earlier === ending) continue;
    void earlier.legacy.then(({ backlog, resets }) => {
      if (backlog.isEmpty && !resets.pending && past.endings.get(other) === earlier)
        past.endings.delete(other);
    });
  }
}

/** Follows a store that is not being saved. Returns what stops that. */
function beginInterlude(ledger: Ledger, { state }: Bookmark): () => Interlude {
  const interlude = new Interlude(ledger, (table, id) => state[table]!.has(id));
  const stop = ledger.follow((event) => (event.kind === 'reset' ? stop() : interlude.follow(event)));
  return () => (stop(), interlude);
}

/** With the commits gone, a copy shows what the server said and what was edited since. */
function toEarly(change: KeptChange, target: number | undefined): Unsaved {
  if (!change.copy) return toUnsaved(change, 'edit', target);
  return { ...toUnsaved(change, 'fetch', target), base: change.before ?? change.copy.value };
}

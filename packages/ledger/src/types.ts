import type { Commit, Key, KeyfoldError, Snapshot } from 'keyfold';
import type { UnknownEntity, UnknownTables } from 'keyfold/extend';
import type { NewId } from '../../core/src/store/types.js';

export type { NewId };

export type State = Snapshot<UnknownTables>;

/** What happened in a transaction. Whoever follows a store asks this, and never who did it. */
export type Kind =
  /** The user changed something. */
  | 'edit'
  /** The user took a change back, discarded a held entity or invalidated a copy. It is saved and sent, but cannot be undone. */
  | 'amend'
  /** Copies came from the server, or left the store. A removal is an eviction, unless a `put` confirms it. */
  | 'fetch'
  /** Rows were read back from this device's storage. They may be older than what other devices have. */
  | 'reload'
  /** Other devices' changes arrived, already merged with this one's. */
  | 'merge'
  /** Entities were held or let back in. What is kept is as it was. */
  | 'verdict'
  /** Everything went, and the tables start afresh. */
  | 'reset';

/** Says of an entity that it is a copy of the server's. Where it differs from `value`, it has been edited. */
export interface Copy {
  /** When the server was asked, as `Date.now()` gives it. */
  readonly at: number;
  /** What the server said. */
  readonly value: UnknownEntity;
  /** Set once the application has said that this answer is out of date. */
  readonly isStale?: true;
}

/** An entity that is kept, but is not in the store. */
export interface Aside {
  readonly table: string;
  readonly id: Key;
  /** If it failed its schema or could not be read, it may be any value. */
  readonly entity: unknown;
  /** A held entity breaks a constraint. An evicted one only made room. */
  readonly reason: 'held' | 'evicted';
}

/** How a transaction changed what is set aside under one id. */
export interface AsideChange {
  readonly table: string;
  readonly id: Key;
  readonly before: Aside | undefined;
  readonly after: Aside | undefined;
}

/**
 * The net effect of a transaction on what is kept under one id, in the store or aside. Both versions are whole:
 * they have the fields that this code's schema strips, so `after` can be written as it is, and their difference
 * is exactly the edit. They are equal if only the entity's place or `copy` changed.
 */
export interface KeptChange {
  readonly table: string;
  readonly id: Key;
  /** `undefined` for an add, which starts a new life even if it replaces a held entity. */
  readonly before: unknown;
  /** `undefined` if it is gone for good. An eviction is no change. */
  readonly after: unknown;
  /** Whether the store has it somewhere new: it moved, or came back from being set aside. */
  readonly moved: boolean;
  /** Whether `after` is set aside, and so has no place in the store's order. */
  readonly isAside?: boolean | undefined;
  /** On the add of a `rekey`: the id that it had. */
  readonly formerId?: Key | undefined;
  /** Keep it with `after`, and give it back in an `Entry`. */
  readonly copy?: Copy | undefined;
}

/** Says what is kept under an id when a transaction ends, where the store alone cannot show it. */
export interface Put {
  readonly table: string;
  readonly id: Key;
  /** What to set aside, unless the store has the id. With neither, the entity is gone. */
  readonly aside?: Pick<Aside, 'entity' | 'reason'> | undefined;
  /** The entity as a source has it, which then has the last word on its unknown fields and its `copy`. */
  readonly entry?: Entry | undefined;
  readonly isNew?: boolean | undefined;
  /** Marks the entity as a copy of the server's. */
  readonly copy?: Copy | undefined;
}

/** One transaction on the confirmed state, even one that changed nothing in the store. */
export interface Event {
  readonly kind: Kind;
  /** What it did to the store. `commit.state` has the order of the entities that are not aside. */
  readonly commit: Commit<UnknownTables>;
  /** What it did to all that is kept. Empty for a reset, after which `commit.state` is all that there is. */
  readonly changes: readonly KeptChange[];
  /** What a user's write or a fetch did to the entities that are set aside. */
  readonly aside: readonly AsideChange[];
  /** The tables that it emptied or replaced whole, with `clear` or `setAll`. */
  readonly cleared: readonly string[];
  /** The source whose news this is. For a reset, one that only repeats what another tab did. */
  readonly source: Source | undefined;
  /** If it confirms an optimistic write: the commit that first showed it, the confirmed state then, and the server's ids. */
  readonly confirms:
    | { readonly shown: Commit<UnknownTables>; readonly over: State; readonly ids: readonly NewId[] }
    | undefined;
}

/** An entity that is kept, but held out of the store because it breaks a constraint. */
export interface Conflict {
  readonly table: string;
  readonly id: Key;
  /** What is kept. If it failed its schema or could not be read, it may be any value. */
  readonly entity: unknown;
  /** Why it is held. */
  readonly error: KeyfoldError;
}

/** What a source has under one id. */
export interface Entry {
  readonly id: Key;
  /** Not yet validated. It is frozen in place, and compared with the stored entity by value. */
  readonly value: unknown;
  /** Holds the entity for a reason that only the source can see, such as content it cannot decode. */
  readonly error?: KeyfoldError | undefined;
  /** In a `load`: whether it is another entity than the one that the store has under this id. */
  readonly isNew?: boolean | undefined;
  readonly copy?: Copy | undefined;
}

/** An id under which a source added, changed, moved or removed an entity. */
export interface Touched {
  readonly table: string;
  readonly id: Key;
  /** Whether its place in table order may have changed. One that the store lacks is placed anyway. */
  readonly moved: boolean;
  /** Whether the entity that was kept under it has been removed, and this one added in its place. */
  readonly isNew?: boolean | undefined;
}

/** Where entities live outside the store: a database or a shared document. It cannot refuse a change. */
export interface Source {
  /** The origin of the commits that bring its changes into the store. */
  readonly origin: string;
  /** What its changes are to everyone else. */
  readonly kind: 'reload' | 'merge';
  /** What it has now under an id given to `update`, or `undefined` if that is gone. */
  read(table: string, id: Key): Entry | undefined;
  /** Its table order, which must be total, and agree with the store's for entities not reported as moved. */
  compare(table: string, a: Key, b: Key): number;
  /** Where it keeps an entity in that order. Unlike an index, this stays as it is when others come and go. */
  positionOf?(table: string, id: Key): readonly number[] | undefined;
  /**
   * Takes each reset, and each event with changes, unless it is this source's own news. It is called as part of
   * the commit, before any listener, so a source has always had every commit that was made.
   */
  write(event: Event): void;
  /** Called, in turn with the store's listeners, when `conflicts` has changed. */
  onConflicts(): void;
  /** For storage that the tabs share: resolves once it has every commit so far, and the store has the others'. */
  flush?(): Promise<void>;
}

/** All that was kept at one moment, to ask later what has changed since. It is opaque. */
export interface Bookmark {
  readonly state: State;
  readonly aside: readonly Aside[];
  readonly resets: number;
}

/** Joins a source to a store, which then shows the part of what is kept that satisfies every constraint. */
export interface Link {
  /** The held entities, by table and then by id. Frozen, and the same array until it changes. */
  readonly conflicts: readonly Conflict[];
  /**
   * Makes the source's whole contents, given in table order without repeated ids, all that is kept, in one
   * commit. Whatever else the store has is removed, so put what should stay into the source first.
   */
  load(contents: ReadonlyMap<string, readonly Entry[]>): void;
  /**
   * Brings changes of the source into the store, in one commit. Before `load`, inside a transaction, or while
   * an event is being handed out, it waits for that to end, and reads the ids then. Unknown tables are ignored.
   */
  update(touched: Iterable<Touched>): void;
  /** Deletes a held entity from every source, this one included, if it is still held. Checks its argument. */
  discard(conflict: Conflict): void;
  /** Repeats a reset that another tab made. The tables are then empty, until the next `load`. */
  reset(): void;
  /** Ends the link at once, and marks how far the source has got. */
  detach(): Bookmark;
}

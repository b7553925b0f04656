import type { Change, Commit, Key, KeyfoldError } from 'keyfold';
import type { UnknownTables } from 'keyfold/extend';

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
}

/** An id under which a source added, changed, moved or removed an entity. */
export interface Touched {
  readonly table: string;
  readonly id: Key;
  /** Whether its place in table order may have changed. One that the store lacks is placed anyway. */
  readonly moved: boolean;
}

/** Where entities live outside the store: a database or a shared document. It cannot refuse a change. */
export interface Source {
  /** The origin of the commits that bring its changes into the store. */
  readonly origin: string;
  /** Whether a store's other sources are mere copies of this one, which alone then judges evicted entities. */
  readonly leads?: boolean;
  /** What it has now under an id given to `update`, or `undefined` if that is gone. */
  read(table: string, id: Key): Entry | undefined;
  /** Its table order, which must be total, and agree with the store's for entities not reported as moved. */
  compare(table: string, a: Key, b: Key): number;
  /**
   * Takes each confirmed commit that the reconciler did not make itself, with its changes less evictions.
   * An add may be under an id that the source already has (held or evicted), and then replaces that entity.
   */
  write(commit: Commit<UnknownTables>, changes: readonly Change<UnknownTables>[]): void;
}

/** Keeps a store equal to the part of a source that satisfies every constraint. */
export interface Reconciler {
  /** The held entities, by table and then by id. Frozen, and the same array until it changes. */
  readonly conflicts: readonly Conflict[];
  /**
   * Makes the store show the source's whole contents, given in table order without repeated ids, in one
   * commit. Whatever else the store has is removed, so put what should stay into the source first.
   */
  load(contents: ReadonlyMap<string, readonly Entry[]>): void;
  /**
   * Brings changes of the source into the store, in one commit. Called inside a transaction, or while
   * commits are queued, it waits until `Source.write` has had those. Unknown tables are ignored.
   */
  update(touched: Iterable<Touched>): void;
  /** Whether the entity with this id is held. To discard it, remove it from the source and call `update`. */
  isHeld(table: string, id: Key): boolean;
  /** Stops writing to the store. `Source.write` still gets the commits made before this call. */
  dispose(): void;
}

import type { Conflict } from '../../ledger/src/index.js';

/** The options of `bindYjs`. */
export interface YjsOptions {
  /**
   * Gets what cannot be listed in `conflicts`: a newer layout that arrives, a key that names no id, a local
   * entity that cannot be shared, and what a subscriber or a listener of the document throws. Default: the store's `onError`.
   */
  readonly onError?: ((error: unknown) => void) | undefined;
}

/** The link between a store and a document, and the origin of its Yjs transactions. Its methods need no `this`. */
export interface YjsBinding {
  /** The entities that the document has but the store cannot. Frozen, and the same array until it changes. */
  readonly conflicts: readonly Conflict[];
  /** Deletes a held entity on every replica. It does nothing if the entity is no longer held. */
  discard(conflict: Conflict): void;
  /** Calls `listener` when `conflicts` changes. Returns what stops it. */
  subscribe(listener: () => void): () => void;
  /** Stops syncing, as destroying the document and `store.reset` do. Later edits wait for the next binding. */
  dispose(): void;
}

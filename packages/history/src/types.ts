import type { Commit, Tables, Transaction } from 'keyfold';

/** Something that writes to a store on the user's behalf, and may take a write back. An outbox is one. */
export interface Writer<T extends Tables> {
  /** Runs `run` once on the visible state, and makes a write of it or throws. */
  transact(run: (tx: Transaction<T>) => void, options: { label: string; exact: boolean }): unknown;
  /**
   * Calls `listener` with each write before it is shown, and calls what that returns if the write is taken back.
   * Returns what stops it.
   */
  track(listener: (commit: Commit<T>) => (() => void) | void): () => void;
}

/** The options of `createHistory`. */
export interface HistoryOptions<T extends Tables> {
  /** How many steps can be undone. The oldest go first. Default: no limit. */
  readonly limit?: number | undefined;
  /** Leaves a commit out: it is no step, and what it wrote survives undo and redo. */
  readonly ignore?: ((commit: Commit<T>) => unknown) | undefined;
  /** Makes the steps this writer's writes and nothing else, and has it write each undo and redo. */
  readonly through?: Writer<NoInfer<T>> | undefined;
}

/** Undo and redo for one store. Its methods need no `this`. */
export interface History {
  /** Whether there is a step to undo. */
  readonly canUndo: boolean;
  /** Whether there is a step to redo. */
  readonly canRedo: boolean;
  /**
   * Takes back the last step, if any, in one commit. If an ignored change is in its way, it throws and writes
   * nothing; the next call tries again, and skips the step if it still fails. Costs the size of the step.
   */
  undo(): void;
  /** Takes back the last undo, if any, by the same rules. */
  redo(): void;
  /** Makes one step of all commits until the returned function is called. Groups may nest or overlap. */
  beginGroup(): () => void;
  /** Forgets every step. The store is not changed. */
  clear(): void;
  /** Calls `listener` when a step is added, undone, redone or forgotten. Returns what stops it. */
  subscribe(listener: () => void): () => void;
  /** Stops recording and forgets every step. */
  dispose(): void;
}

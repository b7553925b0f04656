import type { Change, Commit, Key, Tables, Transaction } from 'keyfold';

/** One write on its way to the server. */
export interface Mutation<T extends Tables = Tables, Meta = unknown> {
  /** The same on every try and in every tab, so that the server can apply it once. */
  readonly key: string;
  readonly label: string | undefined;
  readonly meta: Meta | undefined;
  /** As in a commit, with the server's ids in place of temporary ones. */
  readonly changes: readonly Change<T>[];
}

/** What the server made of a mutation. */
export interface Answer<T extends Tables = Tables> {
  /** Stores the server's version, in place of the mutation's changes. */
  readonly write?: ((tx: Transaction<T>) => unknown) | undefined;
  /** The temporary ids that became the server's. */
  readonly ids?:
    readonly { readonly table: keyof T & string; readonly from: Key; readonly to: Key }[] | undefined;
  /** Why the server will never take it. It is rolled back, unless this is `undefined` beside `write` or `ids`. */
  readonly refused?: unknown;
}

/** How a mutation ended. */
export type Settlement = 'confirmed' | 'refused' | 'discarded';

/** The options of `createOutbox`. */
export interface OutboxOptions<T extends Tables, Meta = unknown> {
  /** Keeps the queue in IndexedDB, shared by the tabs that give the same name. Default: in memory only. */
  readonly name?: string | undefined;
  /** Makes the request. Resolving to nothing confirms the changes as they are, and a throw is tried again. */
  readonly send: (
    mutation: Mutation<T, Meta>,
    context: { readonly signal: AbortSignal },
  ) => PromiseLike<Answer<T> | void> | Answer<T> | void;
  /** Hears of a refused mutation, and of each that was dropped with it, in every tab that showed them. */
  readonly onRefused?:
    ((refusal: { readonly mutation: Mutation<T, Meta>; readonly reason: unknown }) => void) | undefined;
}

/** The options of `outbox.transact`. */
export interface MutationOptions<Meta = unknown> {
  readonly label?: string | undefined;
  /** Whatever else `send` needs. With a `name`, it must be plain data. */
  readonly meta?: Meta | undefined;
  /** As for `store.transact`: no schema runs, and every `onDelete` acts as `'restrict'`. */
  readonly exact?: boolean | undefined;
}

/** What queuing a mutation gives. */
export interface Queued<Result> {
  readonly key: string;
  /** What the function returned. */
  readonly result: Result;
  /** Never rejects. */
  readonly settled: Promise<Settlement>;
}

/** What an outbox is doing. */
export interface OutboxState<T extends Tables = Tables, Meta = unknown> {
  /** `'retrying'` lasts from a failure until that mutation is settled. */
  readonly status: 'idle' | 'sending' | 'retrying';
  /** What the last try threw, or why the queue is not being stored. */
  readonly error: unknown;
  /** The mutations of every tab, in order. Frozen, and the same array until it changes. */
  readonly pending: readonly Mutation<T, Meta>[];
  /** Whether a pending mutation changes this entity. O(1). */
  isPending(table: keyof T & string, id: Key): boolean;
  /** The id that a temporary one became, or else the one given. O(1). */
  idOf<Id extends Key>(table: keyof T & string, id: Id): Widened<Id>;
  /** Tries again now, without waiting for the backoff. */
  retry(): void;
  /** Drops a mutation and those that need what it added. One that is under way may still reach the server. */
  discard(key: string): void;
}

type Widened<Id> = Id extends string ? string : Id extends number ? number : Id;

/** A store's queue of writes to a server. Its methods need no `this`. */
export interface Outbox<T extends Tables = Tables, A = unknown, Meta = unknown> extends OutboxState<T, Meta> {
  /** Resolves once the stored queue is shown. Rejects if the first attempt to load it fails. */
  readonly ready: Promise<void>;
  /** The store's reducers. Each queues a mutation, labelled with its name. */
  readonly actions: {
    readonly [Name in keyof A]: A[Name] extends (...args: infer Args) => infer Result
      ? (...args: Args) => Queued<Result>
      : never;
  };
  /** Runs `run` once, shows what it changed, and queues that. If it throws, nothing happens. */
  transact<Result>(run: (tx: Transaction<T>) => Result, options?: MutationOptions<Meta>): Queued<Result>;
  /** Resolves when the queue is empty, on disk too. */
  flush(): Promise<void>;
  /** Calls `listener` when `status`, `error` or `pending` may have changed. Returns what stops it. */
  subscribe(listener: () => void): () => void;
  /**
   * Calls `listener` with each mutation that `transact` makes, as a commit, just before it is shown. A function
   * that it returns is called if the mutation is refused or discarded. Returns what stops it.
   */
  track(listener: (commit: Commit<T>) => (() => void) | void): () => void;
  /** Stops sending and showing the queue. Resolves once it is stored, for the next outbox of this name. */
  dispose(): Promise<void>;
}

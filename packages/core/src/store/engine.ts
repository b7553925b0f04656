import type { UnknownTables } from '../definitions/types.js';
import { misuse } from '../errors.js';
import type { Key } from '../keys/types.js';
import { snapshotOf } from '../reading/snapshot.js';
import { Mirror } from '../structures/mirror.js';
import type { State, Transition } from '../tables/state.js';
import { describe } from '../transactions/difference.js';
import { restore } from '../transactions/reduce.js';
import type { Draft } from '../transactions/draft.js';
import type { UnknownEntity } from '../values/types.js';
import { Watchers } from '../watching/watchers.js';
import { Channel, Dispatcher } from './dispatcher.js';
import { Layers, type Advance } from './layers.js';
import { Proposals, type Proposal, type Write } from './proposals.js';
import type { Settlement } from './replay.js';
import type { Commit, CommitOptions, NewId, TransactionOptions } from './types.js';

export type AnyCommit = Commit<UnknownTables>;

/** The options of a commit, with what only the library's own code can say of it. */
export interface Intent extends TransactionOptions {
  readonly isReset?: boolean;
  readonly settles?: Settlement & { readonly ids?: readonly NewId[] };
}

/**
 * Sees each transaction on the confirmed state once it has passed its checks, and may still refuse it by
 * throwing. What it returns is called when the commit is made, before any listener, even if nothing changed.
 */
export type Witness = (draft: Draft, state: State, intent: Intent | undefined) => Recorder;
type Recorder = (confirmed: Transition, commit: AnyCommit | undefined) => void;

/** The way from a write to those who hear of it: layers, then commits, then watchers. */
export class Engine {
  readonly initial: State;
  /** The state that the last reset left, or else the initial one. */
  start: State;
  witness: Witness | undefined;
  readonly layers: Layers;
  readonly watchers: Watchers;
  readonly dispatcher: Dispatcher;
  readonly commits = new Channel<AnyCommit>();
  readonly confirmedCommits = new Channel<AnyCommit>();
  readonly previews = new Channel<void>();
  readonly wokenCounts = new WeakMap<object, number>();
  /** What watchers see in place of the visible state. */
  preview: State | undefined;
  /** One for each table, on the visible state, since that is where nearly all reads go. */
  readonly #mirrors: readonly Mirror<Key, UnknownEntity>[];

  constructor(initial: State, onError: ((error: unknown) => void) | undefined) {
    this.initial = this.start = initial;
    this.layers = new Layers(initial);
    this.dispatcher = new Dispatcher(onError);
    this.watchers = new Watchers(initial, this.dispatcher.report);
    this.#mirrors = initial.tables.map(() => new Mirror());
    this.#moveMirrors(initial);
  }

  /** Runs a write as a transaction of its own, or as part of the one under way. */
  write<Result>(write: Write<Result>, options?: TransactionOptions): Result {
    return this.layers.draft ? write(this.layers.draft) : this.commit(write, options);
  }

  /** `write` for something with several steps, which must leave no trace in an outer transaction if it fails. */
  writeInSteps<Result>(write: Write<Result>, options?: TransactionOptions): Result {
    const { draft } = this.layers;
    return draft ? draft.attempt(() => write(draft)) : this.commit(write, options);
  }

  /** Runs a transaction on the confirmed state, in place of the pending write that it settles, if any. */
  commit<Result>(write: Write<Result>, intent?: Intent): Result {
    this.#admitWrite();
    const { layers } = this;
    let result!: Result;
    let written!: Draft;
    const state = layers.run(layers.confirmed, (draft) => (result = write((written = draft))), intent?.exact);
    const record = this.witness?.(written, state, intent);
    this.#publish(layers.advance(state, intent?.settles), intent, record);
    return result;
  }

  propose(proposal: Proposal): void {
    this.#admitWrite();
    this.#publish(this.layers.propose(proposal), proposal.options);
  }

  /** Replaces the tables, and drops all that lay above them, in one commit. */
  reset(state: State, intent?: Intent): void {
    this.expectNoTransaction('reset');
    this.commit(
      (draft) => {
        restore(draft, snapshotOf(state));
        this.start = draft.toState();
        this.layers.proposals = new Proposals();
        if (this.preview) this.previews.post(undefined, this.dispatcher);
        this.preview = undefined;
      },
      { ...intent, label: 'reset', exact: true, isReset: true },
    );
  }

  setPreview(state: State | undefined): void {
    if (state === this.preview) return;
    this.#admitWrite();
    this.preview = state;
    this.watchers.show(state ?? this.layers.visible);
    this.previews.post(undefined, this.dispatcher);
    this.dispatcher.drain(this.watchers);
  }

  /** Refuses what could not be taken back if the transaction under way then failed. */
  expectNoTransaction(method: string): void {
    if (this.layers.draft)
      throw misuse(`${method}() cannot be called inside a transaction. Call it afterwards.`);
  }

  #admitWrite(): void {
    if (this.watchers.running)
      throw misuse('A selector cannot write. Write from a listener or an event handler.');
    this.dispatcher.admitWrite();
  }

  #publish(
    { visible, confirmed, errors }: Advance,
    options: CommitOptions | undefined,
    record?: Recorder,
  ): void {
    this.#moveMirrors(visible.to);
    const woken = this.preview ? 0 : this.watchers.show(visible.to, visible);
    const commit = this.#post(this.confirmedCommits, confirmed, woken, options);
    this.#post(this.commits, visible, woken, options, visible === confirmed ? commit : undefined);
    for (const error of errors) this.dispatcher.enqueue(() => this.dispatcher.report(error));
    record?.(confirmed, commit);
    this.dispatcher.drain(this.watchers);
  }

  #moveMirrors({ tables }: State): void {
    for (let table = 0; table < tables.length; table++) this.#mirrors[table]!.follow(tables[table]!.rows);
  }

  #post(
    channel: Channel<AnyCommit>,
    transition: Transition,
    woken: number,
    options: CommitOptions | undefined,
    described?: AnyCommit,
  ): AnyCommit | undefined {
    if (transition.isEmpty || channel.isEmpty) return undefined;
    const commit = described ?? toCommit(transition, options);
    if (woken > 0) this.wokenCounts.set(commit, woken);
    channel.post(commit, this.dispatcher);
    return commit;
  }
}

export function toCommit(transition: Transition, options: CommitOptions | undefined): AnyCommit {
  const state = snapshotOf(transition.to);
  const previous = snapshotOf(transition.from);
  const facts = { state, previous, label: options?.label, origin: options?.origin ?? 'local' };
  return describe(transition, facts) as unknown as AnyCommit;
}

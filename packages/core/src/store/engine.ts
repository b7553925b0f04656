import type { UnknownTables } from '../definitions/types.js';
import { misuse } from '../errors.js';
import type { Key } from '../keys/types.js';
import { snapshotOf } from '../reading/snapshot.js';
import { Mirror } from '../structures/mirror.js';
import type { State, Transition } from '../tables/state.js';
import { describe } from '../transactions/difference.js';
import type { UnknownEntity } from '../values/types.js';
import { Watchers } from '../watching/watchers.js';
import { Channel, Dispatcher } from './dispatcher.js';
import { Layers, type Advance, type Write } from './layers.js';
import type { Commit, CommitOptions, TransactionOptions } from './types.js';

export type AnyCommit = Commit<UnknownTables>;

/** The way from a write to those who hear of it: layers, then commits, then watchers. */
export class Engine {
  readonly initial: State;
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
    this.initial = initial;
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

  /** Runs a transaction on the confirmed state, in place of the pending write that it `settles`, if any. */
  commit<Result>(write: Write<Result>, options?: TransactionOptions, settles?: Write): Result {
    this.#admitWrite();
    let result!: Result;
    const state = this.layers.run(this.layers.confirmed, (draft) => (result = write(draft)), options?.exact);
    this.#publish(this.layers.advance(state, settles), options);
    return result;
  }

  addPending(write: Write, options: CommitOptions | undefined): void {
    this.#admitWrite();
    this.#publish(this.layers.addPending(write), options);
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

  #publish({ visible, confirmed, errors }: Advance, options: CommitOptions | undefined): void {
    this.#moveMirrors(visible.to);
    const woken = this.preview ? 0 : this.watchers.show(visible.to, visible);
    const commit = this.#post(this.confirmedCommits, confirmed, woken, options);
    this.#post(this.commits, visible, woken, options, visible === confirmed ? commit : undefined);
    for (const error of errors) this.dispatcher.enqueue(() => this.dispatcher.report(error));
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

function toCommit(transition: Transition, options: CommitOptions | undefined): AnyCommit {
  const state = snapshotOf(transition.to);
  const previous = snapshotOf(transition.from);
  const facts = { state, previous, label: options?.label, origin: options?.origin ?? 'local' };
  return describe(transition, facts) as unknown as AnyCommit;
}

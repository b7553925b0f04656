import type { Change, Key, Store, Transaction } from 'keyfold';
import { inspect, type TableInfo, type UnknownTables } from 'keyfold/extend';
import { snapshotOf, stateOf } from '../../core/src/reading/snapshot.js';
import { engineOf } from '../../core/src/store/create-store.js';
import { toCommit, type Engine, type Intent, type Witness } from '../../core/src/store/engine.js';
import { Transition } from '../../core/src/tables/state.js';
import { Footprint } from '../../core/src/store/footprint.js';
import { buildState } from '../../core/src/transactions/reduce.js';
import { runBody } from '../../core/src/transactions/transaction.js';
import { Books } from './books.js';
import { CommitEvent } from './event.js';
import { holdAgain } from './hold-again.js';
import { Reach } from './reach.js';
import { Recaller } from './recall.js';
import type { Traits } from './traits.js';
import type { Aside, Bookmark, Entry, Event, KeptChange, Kind, Put, Source, State } from './types.js';

/** What a transaction says of itself. */
export interface Statement extends Intent {
  readonly kind?: Kind;
  /** Makes an ordinary write an `'amend'`. Unlike `kind`, it leaves the write to reach what is set aside. */
  readonly isAmendment?: boolean;
  readonly source?: Source | undefined;
  /** Whether it gives all that is kept, so that no entity has more than its put says. */
  readonly isWhole?: boolean;
}

/** An optimistic write that is being shown. */
export interface PendingWrite {
  readonly label: string | undefined;
  readonly origin: string;
  /** Whether it waits its turn in a queue, which keeps it even while it cannot be shown. */
  readonly isQueued: boolean;
  readonly changes: readonly Change<UnknownTables>[];
}

/** An application may give its own commit one of these origins, to have it treated like theirs. */
const KINDS_BY_ORIGIN = new Map<unknown, Kind>([
  ['history', 'amend'],
  ['cache', 'fetch'],
  ['persist', 'reload'],
  ['yjs', 'merge'],
]);

const ledgers = new WeakMap<object, Ledger>();

/** The one ledger of a store. */
export function ledgerOf(store: object): Ledger {
  if (!ledgers.has(store)) ledgers.set(store, new Ledger(store as Store<UnknownTables>));
  return ledgers.get(store)!;
}

/**
 * All that a store keeps, shown or set aside, and an account of each transaction. Followers are told as part of
 * the commit, so unlike a listener none is ever behind the store.
 */
export class Ledger {
  readonly store: Store<UnknownTables>;
  readonly tables: ReadonlyMap<string, TableInfo>;
  /** The sources that are attached. */
  readonly sources = new Set<Source>();
  books: Books;
  readonly recaller = new Recaller(this);
  readonly #engine: Engine;
  readonly #followers = new Set<(event: Event) => void>();
  /** The event being handed out, and those of commits that a follower has caused meanwhile. */
  readonly #events: Event[] = [];
  readonly #deferred: (() => void)[] = [];
  #resets = 0;

  constructor(store: Store<UnknownTables>) {
    this.store = store;
    this.#engine = engineOf(store);
    this.tables = inspect(store).tables;
    this.books = new Books(this.tables, this.initial);
    this.#engine.witness = this.#witness;
    this.#engine.layers.keeper = this.recaller;
  }

  /** The store's `initial`, or that of the last reset. */
  get initial(): State {
    return snapshotOf(this.#engine.start) as unknown as State;
  }

  /** The confirmed state. */
  get state(): State {
    return snapshotOf(this.#engine.layers.confirmed) as unknown as State;
  }

  get traits(): Traits {
    return this.books.traits;
  }

  /** Whether an event is being handed out, so that some followers may not have had it. */
  get isBusy(): boolean {
    return this.#events.length > 0;
  }

  /** The optimistic writes that are shown, oldest first. Costs their changes. */
  get pending(): PendingWrite[] {
    const names = [...this.tables.keys()];
    return Array.from(this.#engine.layers.proposals.live, ({ options, changes, followsIds }) => ({
      label: options?.label,
      origin: options?.origin ?? 'local',
      isQueued: followsIds === true,
      changes: Array.from(changes.values(), ({ table, id, before, after, moved }) => {
        return { table: names[table]!, id, before, after, moved };
      }),
    }));
  }

  /** Whether any optimistic write is unsettled, even one that was dropped on replay. */
  get hasProposals(): boolean {
    return this.#engine.layers.proposals.isAny;
  }

  /** Whether an optimistic write reads an entity, writes it or refers to it. O(1). */
  isProposedOn(table: string, id: Key): boolean {
    return this.#engine.layers.proposals.clashBeyond([new Footprint().lockEntity(table, id, true)]);
  }

  asideOf(table: string, id: Key): Aside | undefined {
    return this.books.shelf.entities.get(table, id);
  }

  asideIn(table: string): Aside[] {
    return this.books.shelf.entities.valuesIn(table);
  }

  /** The entity that is kept under an id, whether the store has it or not. */
  entityOf(table: string, id: Key): unknown {
    return this.state[table]!.get(id) ?? this.asideOf(table, id)?.entity;
  }

  /** The same, whole and with its `copy`. */
  entryOf(table: string, id: Key): Entry | undefined {
    const isKept = this.state[table]!.has(id) || this.asideOf(table, id);
    return isKept ? { id, ...this.traits.of(this.entityOf(table, id)) } : undefined;
  }

  /** All that a table keeps: the store's entities in order, then those set aside. O(n). */
  entries(table: string): Entry[] {
    const shown = this.state[table]!;
    const entities = shown.toArray();
    return [
      ...shown.ids().map((id, at) => ({ id, ...this.traits.of(entities[at]) })),
      ...this.asideIn(table).map(({ id, entity }) => ({ id, ...this.traits.of(entity) })),
    ];
  }

  /** Calls `follower` with each event, before any listener. It must leave writes to `later`. Returns what stops it. */
  follow(follower: (event: Event) => void): () => void {
    const own = (event: Event): void => follower(event);
    this.#followers.add(own);
    return () => void this.#followers.delete(own);
  }

  /** Runs something in turn with the store's listeners, once every follower has caught up. */
  later(run: () => void): void {
    if (this.isBusy) return void this.#deferred.push(run);
    this.#engine.dispatcher.enqueue(run);
    this.#engine.dispatcher.drain(this.#engine.watchers);
  }

  /** One commit, exact unless it says otherwise. `run` may also add to `puts`. Not for use inside a transaction. */
  transact(statement: Statement, run: (tx: Transaction<UnknownTables>, puts: Put[]) => void): void {
    const puts: Put[] = [];
    const intent = Object.assign({ exact: true, puts }, statement);
    const isUndo = statement.kind === 'amend';
    this.#engine.commit((draft) => {
      if (statement.kind && !isUndo) this.recaller.exempt.add(draft);
      runBody(draft, (tx) => run(tx, puts));
      if (isUndo && this.sources.size > 0) holdAgain(draft, puts, this.books.letIn);
    }, intent);
  }

  /** Waits for the sources that can be flushed, and says whether all went well, if there are any. Never rejects. */
  flush(): Promise<boolean | undefined> {
    return Promise.all([...this.sources].flatMap((source) => source.flush?.() ?? [])).then(
      (flushed) => flushed.length > 0 || undefined,
      () => false,
    );
  }

  /** Repeats a reset that a source has learnt of. */
  reset(source: Source): void {
    const statement: Statement = { source, origin: source.origin };
    this.#engine.reset(buildState(this.#engine.initial.catalog), statement);
  }

  /** Costs the entities that are set aside. */
  bookmark(): Bookmark {
    return { state: this.state, aside: this.books.shelf.entities.values(), resets: this.#resets };
  }

  /** Whether there has been no reset since. */
  isCurrent(bookmark: Bookmark): boolean {
    return bookmark.resets === this.#resets;
  }

  /** The net changes to what is kept since a bookmark or, without a current one, since `initial`. */
  changesSince(bookmark?: Bookmark): KeptChange[] {
    const { state, aside } =
      bookmark && this.isCurrent(bookmark) ? bookmark : { state: this.initial, aside: [] };
    const transition = new Transition(stateOf(state), this.#engine.layers.confirmed);
    return this.books.difference(toCommit(transition, undefined), aside);
  }

  readonly #witness: Witness = (draft, state, intent) => {
    const statement: Statement & { readonly puts?: Put[] } = intent ?? {};
    const { source, settles, isWhole = false } = statement;
    const kind = statement.isReset
      ? 'reset'
      : (statement.kind ??
        KINDS_BY_ORIGIN.get(statement.origin) ??
        (statement.isAmendment ? 'amend' : 'edit'));
    const { books } = this;
    const isRekeyed = draft.looseEnds.some((end) => end.kind === 'renamed');
    const stated = statement.puts ?? this.recaller.heldAgainIn(draft);
    const isPlain = books.isPlain && kind !== 'fetch' && !isRekeyed && stated.length === 0;

    const reach = isPlain || kind === 'reset' ? undefined : new Reach(books.shelf, draft, state, stated);
    if (reach && (kind === 'edit' || kind === 'amend')) {
      // A transaction that says what it sets aside has said all. Its removals may be mere steps on the way.
      if (!statement.kind) reach.followWrites();
      if (books.shelf.entities.size > 0) reach.followRemovals(books.isKeeping, !statement.kind);
    }

    return (confirmed, described) => {
      if (kind === 'reset') this.#startAfresh();
      if (!reach && this.#followers.size === 0) return;
      const commit = described ?? toCommit(confirmed, intent);
      const confirms = settles?.ids && {
        shown: toCommit(settles.proposal.shown!, intent),
        over: snapshotOf(settles.proposal.over) as unknown as State,
        ids: settles.ids,
      };
      const { puts, formerIds } = reach ?? {};
      const posted = puts && books.post({ kind, commit, confirms, puts, formerIds: formerIds!, isWhole });
      this.#handOut(new CommitEvent({ kind, commit, source, confirms }, draft, posted));
    };
  };

  #startAfresh(): void {
    const { isKeeping } = this.books;
    this.#resets++;
    this.books = Object.assign(new Books(this.tables, this.initial), { isKeeping });
  }

  #handOut(event: Event): void {
    if (this.#events.push(event) > 1) return;
    const { dispatcher } = this.#engine;
    for (const next of this.#events) {
      for (const follower of [...this.#followers]) {
        try {
          if (this.#followers.has(follower)) follower(next);
        } catch (error) {
          dispatcher.report(error);
        }
      }
    }
    this.#events.length = 0;
    for (const run of this.#deferred.splice(0)) dispatcher.enqueue(run);
  }
}

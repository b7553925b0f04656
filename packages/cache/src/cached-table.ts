import type { Commit, Key, Snapshot, WritableTable } from 'keyfold';
import { hashKey, type Inspector, type TableInfo, type UnknownTables } from 'keyfold/extend';
import { Journal } from './journal.js';
import { isNeeded } from './needed.js';
import { planWrites, type Answer, type Plan } from './plan.js';
import { Residents } from './residents.js';

type State = Snapshot<UnknownTables>;

/** What the cache needs to know of a store. */
export type Host = Pick<Inspector, 'store' | 'isWatched' | 'reportError'>;

const STALE = -Infinity;

/** One table as a cache: which entities are fresh, which may be evicted, and which answers may be stored. */
export class CachedTable {
  readonly journal = new Journal();
  readonly dispose: () => void;
  readonly #host: Host;
  readonly #info: TableInfo;
  readonly #ttl: number;
  readonly #residents = new Residents();
  /** When each entity was last loaded or written. One with no entry is as old as the loader. */
  readonly #freshSince = new Map<unknown, number>();
  readonly #createdAt = Date.now();
  /** The state that the cache's own transaction starts from, by which its commit is recognized. */
  #writingOver: State | undefined;
  #heardState: State;
  /** For requests made from a listener: the commits up to `state` came before them, though not yet heard. */
  readonly #unheard: { readonly state: State; readonly moment: number }[] = [];

  constructor(host: Host, info: TableInfo, ttl: number) {
    this.#host = host;
    this.#info = info;
    this.#ttl = ttl;
    this.#heardState = host.store.getConfirmedState();
    this.dispose = host.store.subscribe((commit) => this.#hear(commit), { confirmed: true });
  }

  /** The moment for a request that is made now. */
  now(): number {
    const state = this.#host.store.getConfirmedState();
    if (state !== this.#heardState && state !== this.#unheard.at(-1)?.state) {
      this.#unheard.push({ state, moment: this.journal.tick() });
    }
    return this.journal.tick();
  }

  /** Whether an entity that is in the store can be served without loading it. */
  isFresh(id: Key): boolean {
    if (!this.#host.store.getConfirmedState()[this.#info.name]!.has(id)) return true; // It is only pending.
    return Date.now() - (this.#freshSince.get(hashKey(id)) ?? this.#createdAt) < this.#ttl;
  }

  isLoaded(id: Key): boolean {
    return this.#residents.has(id);
  }

  use(id: Key): void {
    if (this.#residents.has(id)) this.#residents.use(id);
  }

  invalidate(id: Key): void {
    if (this.#host.store.getConfirmedState()[this.#info.name]!.has(id))
      this.#freshSince.set(hashKey(id), STALE);
    this.journal.noteInvalidation(id);
  }

  /** Loaded entities that hold a key which these answers show to have moved, but that are too much in use to evict. */
  findBlockers(answers: readonly Answer[]): Key[] {
    const { displaced } = this.#plan(answers, (holder, { moment }) => this.#isOutdated(holder, moment));
    return [...new Map(displaced.map((id) => [hashKey(id), id])).values()].filter((id) => this.#isInUse(id));
  }

  /**
   * Stores the answers that nothing newer has overtaken, and drops the loaded entities that the source no longer
   * has. Returns the error of each answer that broke a constraint; the others do not suffer for it.
   */
  store(answers: readonly Answer[], missing: readonly Omit<Answer, 'entity'>[]): Map<Answer, unknown> {
    const { accepted, refused, displaced } = this.#plan(
      answers,
      (holder, { moment }) => this.#isOutdated(holder, moment) && !this.#isInUse(holder),
    );
    const errors = new Map<Answer, unknown>();
    this.#tryToStore(accepted, displaced, errors);
    // Each is tried alone, so that its callers get the store's own account of what is wrong with it.
    for (const answer of refused) this.#tryToStore([answer], [], errors);

    const gone = missing.filter(
      ({ id, moment }) => this.#isOutdated(id, moment) && !isNeeded(this.#host.store, this.#info, id),
    );
    for (const { id, moment } of missing) this.journal.note(id, { moment, entity: undefined });
    this.#evict(gone.map(({ id }) => id));
    return errors;
  }

  /** Evicts the least recently used of the loaded entities beyond `maxSize`. */
  trim(maxSize: number): void {
    this.#evict(this.#residents.takeExcess(maxSize, (id) => this.#isInUse(id)));
  }

  #hear(commit: Commit<UnknownTables>): void {
    const { name } = this.#info;
    const moment = this.#unheard[0]?.moment ?? this.journal.tick();
    if (this.#unheard[0]?.state === commit.state) this.#unheard.shift();
    this.#heardState = commit.state;
    if (commit.state[name] === commit.previous[name]) return;

    const isOwn = commit.previous === this.#writingOver;
    for (const { table, id, before, after } of commit.changes) {
      if (table !== name || before === after) continue;
      const hash = hashKey(id);
      if (!after) {
        this.#residents.delete(id);
        this.#freshSince.delete(hash);
      } else if (this.#ttl < Infinity && this.#freshSince.get(hash) !== STALE) {
        this.#freshSince.set(hash, Date.now());
      }
      // An eviction says nothing about the entity, so it stands in no answer's way.
      const isEviction = !after && commit.origin === 'cache';
      if (!isOwn && !isEviction) this.journal.note(id, { moment, entity: after });
    }
  }

  #plan(answers: readonly Answer[], canDisplace: (holder: Key, answer: Answer) => boolean): Plan {
    const current = answers.filter(({ id, moment }) => !this.journal.newsSince(id, moment));
    return planWrites(this.#info, this.#host.store.getConfirmedState(), current, canDisplace);
  }

  #tryToStore(answers: readonly Answer[], displaced: readonly Key[], errors: Map<Answer, unknown>): void {
    // A listener to an earlier write of this batch may have written since the plan was made.
    const current = answers.filter(({ id, moment }) => !this.journal.newsSince(id, moment));
    try {
      this.#write('load', (table) => {
        table.removeMany(displaced);
        table.setMany(current.map(({ entity }) => entity));
      });
    } catch (error) {
      for (const answer of current) errors.set(answer, error);
      return;
    }
    const table = this.#host.store.getConfirmedState()[this.#info.name]!;
    for (const { id, entity, moment } of current) {
      this.journal.note(id, { moment, entity });
      if (!table.has(id)) continue;
      this.#residents.use(id);
      this.#freshSince.set(hashKey(id), this.journal.wasInvalidatedSince(id, moment) ? STALE : Date.now());
    }
  }

  #evict(ids: readonly Key[]): void {
    if (ids.length > 0) this.#write('evict', (table) => table.removeMany(ids));
  }

  #write(label: string, run: (table: WritableTable<UnknownTables[string]>) => void): void {
    const { store } = this.#host;
    this.#writingOver = store.getConfirmedState();
    try {
      // Exact, because answers have passed the schema already and an eviction must never cascade.
      store.transact((tx) => run(tx[this.#info.name]!), { label, origin: 'cache', exact: true });
    } finally {
      this.#writingOver = undefined;
    }
  }

  /** Whether an answer asked for at this moment knows better than a stored entity. */
  #isOutdated(id: Key, moment: number): boolean {
    return this.#residents.has(id) && !this.journal.newsSince(id, moment);
  }

  #isInUse(id: Key): boolean {
    return this.#host.isWatched(this.#info.name, id) || isNeeded(this.#host.store, this.#info, id);
  }
}

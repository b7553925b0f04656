import type { Key } from 'keyfold';
import { deepEqual, hashKey, type Inspector, type TableInfo, type UnknownEntity } from 'keyfold/extend';
import {
  attempt,
  ledgerOf,
  refetched,
  type Copy,
  type Event,
  type Ledger,
  type Put,
} from '../../ledger/src/index.js';
import { Journal } from './journal.js';
import { isNeeded } from './needed.js';
import type { Merge } from './options.js';
import { planWrites, type Answer, type Plan } from './plan.js';
import { Residents } from './residents.js';

/** What the cache needs to know of a store. */
export type Host = Pick<Inspector, 'store' | 'isWatched' | 'isInTransaction' | 'reportError'>;

const STALE = -Infinity;

/** One table as a cache: which entities are fresh, which may be evicted, and which answers may be stored. */
export class CachedTable {
  readonly journal = new Journal();
  readonly dispose: () => void;
  readonly #host: Host;
  readonly #ledger: Ledger;
  readonly #info: TableInfo;
  readonly #ttl: number;
  #residents = new Residents();
  /** When each entity was last loaded or written. One with no entry is as old as the loader. */
  readonly #freshSince = new Map<unknown, number>();
  #startedAt = Date.now();
  /** Whether the event that is being heard is this cache's own. */
  #isWriting = false;

  constructor(host: Host, info: TableInfo, ttl: number, onReset: () => void) {
    this.#host = host;
    this.#ledger = ledgerOf(host.store);
    this.#info = info;
    this.#ttl = ttl;
    this.dispose = this.#ledger.follow((event) => {
      if (event.kind !== 'reset') return this.#hear(event);
      this.#residents = new Residents();
      this.#freshSince.clear();
      this.#startedAt = Date.now();
      onReset();
    });
    if (!this.#ledger.traits.isUsed) return;
    const stored = this.#ledger.state[info.name]!.toArray().map((entity) => ({
      entity,
      ...this.#ledger.traits.of(entity),
    }));
    const copies = stored.filter(({ copy }) => copy).sort((a, b) => a.copy!.at - b.copy!.at);
    for (const { entity, copy } of copies) this.#adopt(info.idOf(entity), copy!);
  }

  /** Whether an entity that is in the store can be served without loading it. */
  isFresh(id: Key): boolean {
    const entity = this.#host.store.getConfirmedState()[this.#info.name]!.get(id);
    if (!entity) return true; // It is only pending.
    if (this.#ledger.traits.of(entity).copy?.isStale) return false;
    return Date.now() - (this.#freshSince.get(hashKey(id)) ?? this.#startedAt) < this.#ttl;
  }

  isLoaded(id: Key): boolean {
    if (this.#residents.has(id)) return true;
    return this.#ledger.traits.of(this.#ledger.asideOf(this.#info.name, id)?.entity).copy !== undefined;
  }

  use(id: Key): void {
    if (this.#residents.has(id)) this.#residents.use(id);
  }

  invalidate(id: Key): void {
    if (this.#host.store.getConfirmedState()[this.#info.name]!.has(id))
      this.#freshSince.set(hashKey(id), STALE);
    this.journal.noteInvalidation(id);
    this.#markStale(id);
  }

  /** An answer, before its schema fills in any default, merged into what the server has said of it so far. */
  merged(value: unknown, merge: Merge): unknown {
    const id = attempt(() => this.#info.idOf(value as UnknownEntity));
    const current = id === undefined ? id : this.#ledger.entityOf(this.#info.name, id);
    if (!current) return value;
    // Where edits outlive answers, one must not pass for the server's word.
    const copy = this.#ledger.books.isKeeping ? this.#ledger.traits.of(current).copy : undefined;
    return merge(copy?.value ?? (current as UnknownEntity), value as UnknownEntity);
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
      ({ id, moment }) => this.#isOutdated(id, moment) && !isNeeded(this.#ledger, this.#info, id),
    );
    for (const { id, moment } of missing) this.journal.note(id, { moment, entity: undefined });
    this.#evict(
      [],
      gone.map(({ id }) => id),
    );
    return errors;
  }

  /** Evicts the least recently used of the loaded entities beyond `maxSize`. */
  trim(maxSize: number): void {
    this.#evict(this.#residents.takeExcess(maxSize, (id) => this.#isInUse(id)));
  }

  #hear({ kind, commit, changes, aside }: Event): void {
    const { name } = this.#info;
    if (this.#isWriting) return void (this.#isWriting = false);
    const moment = this.journal.tick();
    const table = commit.state[name]!;
    const isLookedAt = table !== commit.previous[name] || aside.length > 0 || this.#ledger.traits.isUsed;
    // An eviction is not among the changes: it says nothing about the entity, so it stands in no answer's way.
    for (const { table: other, id, before, after, copy } of isLookedAt ? changes : []) {
      if (other !== name) continue;
      const isEdited = !deepEqual(before, after);
      if (isEdited) this.journal.note(id, { moment, entity: table.get(id) });
      const isUsers = kind === 'edit' || kind === 'amend';
      if (copy && table.has(id) && (!isUsers || !this.#residents.has(id))) this.#adopt(id, copy);
      else if (isEdited && this.#ttl < Infinity) this.#freshen(id, Date.now());
    }
    for (const { table: other, id, after } of isLookedAt ? [...commit.changes, ...changes] : []) {
      if (other === name && !(after && table.has(id))) this.#forget(id);
    }
  }

  /** Takes charge of a copy that was loaded by an earlier visit, another tab or another device. */
  #adopt(id: Key, { at }: Copy): void {
    if (!this.#residents.has(id)) this.#residents.use(id);
    // A time in the future is from a clock that is wrong, and would keep the copy fresh for too long.
    this.#freshen(id, Math.min(at, Date.now()));
  }

  #freshen(id: Key, time: number): void {
    const known = this.#freshSince.get(hashKey(id));
    if (known !== STALE) this.#freshSince.set(hashKey(id), time);
  }

  /** Puts an invalidation with the copy, where it is saved and shared. It is no answer, so it is no `fetch`. */
  #markStale(id: Key): void {
    const [ledger, table] = [this.#ledger, this.#info.name];
    if (!ledger.books.isKeeping) return;
    if (this.#host.isInTransaction()) return queueMicrotask(() => this.#markStale(id));
    ledger.later(() => {
      const copy = ledger.entryOf(table, id)?.copy;
      if (!copy || copy.isStale) return;
      const put: Put = { table, id, aside: ledger.asideOf(table, id), copy: { ...copy, isStale: true } };
      ledger.transact(
        { kind: 'amend', label: 'invalidate', origin: 'cache' },
        (_, puts) => void puts.push(put),
      );
    });
  }

  #forget(id: Key): void {
    this.#residents.delete(id);
    this.#freshSince.delete(hashKey(id));
  }

  #plan(answers: readonly Answer[], canDisplace: (holder: Key, answer: Answer) => boolean): Plan {
    const current = answers.filter(({ id, moment }) => !this.journal.newsSince(id, moment));
    return planWrites(
      this.#info,
      this.#ledger.state,
      current,
      (answer) => this.#overEdits(answer),
      canDisplace,
    );
  }

  #tryToStore(answers: readonly Answer[], displaced: readonly Key[], errors: Map<Answer, unknown>): void {
    // A listener to an earlier write of this batch may have written since the plan was made.
    const current = answers.filter(({ id, moment }) => !this.journal.newsSince(id, moment));
    try {
      const entities = current.map((answer) => this.#overEdits(answer));
      const at = Date.now();
      const copies = current.map(({ id, entity }) => ({
        table: this.#info.name,
        id,
        copy: { at, value: entity },
      }));
      this.#write('load', displaced, entities, copies);
    } catch (error) {
      for (const answer of current) errors.set(answer, error);
      return;
    }
    const table = this.#host.store.getConfirmedState()[this.#info.name]!;
    for (const { id, entity, moment } of current) {
      this.journal.note(id, { moment, entity });
      if (!table.has(id)) continue;
      this.#residents.use(id);
      const isStale = this.journal.wasInvalidatedSince(id, moment);
      this.#freshSince.set(hashKey(id), isStale ? STALE : Date.now());
      if (isStale) this.#markStale(id);
    }
  }

  /** Takes entities out of the store. Those that are `gone` leave the disk and the document too. */
  #evict(ids: readonly Key[], gone: readonly Key[] = []): void {
    if (ids.length + gone.length === 0) return;
    this.#write(
      'evict',
      [...ids, ...gone],
      [],
      gone.map((id) => ({ table: this.#info.name, id })),
    );
  }

  #write(
    label: string,
    removed: readonly Key[],
    entities: readonly UnknownEntity[],
    stated: readonly Put[],
  ): void {
    try {
      // Exact, because answers have passed the schema already and an eviction must never cascade.
      this.#ledger.transact({ kind: 'fetch', label, origin: 'cache' }, (tx, puts) => {
        tx[this.#info.name]!.removeMany(removed);
        tx[this.#info.name]!.setMany(entities);
        for (const put of stated) puts.push(put);
        this.#isWriting = true;
      });
    } finally {
      this.#isWriting = false;
    }
    for (const id of removed) if (!this.#ledger.state[this.#info.name]!.has(id)) this.#forget(id);
  }

  /** In a store that is saved or shared, an edit is data that the server may never have heard of. */
  #overEdits({ id, entity }: Answer): UnknownEntity {
    const current = this.#ledger.books.isKeeping ? this.#ledger.entityOf(this.#info.name, id) : undefined;
    return refetched(this.#ledger.traits.of(current).copy?.value, entity, current) as UnknownEntity;
  }

  /** Whether an answer asked for at this moment knows better than a stored entity. */
  #isOutdated(id: Key, moment: number): boolean {
    return this.isLoaded(id) && !this.journal.newsSince(id, moment);
  }

  #isInUse(id: Key): boolean {
    return this.#host.isWatched(this.#info.name, id) || isNeeded(this.#ledger, this.#info, id);
  }
}

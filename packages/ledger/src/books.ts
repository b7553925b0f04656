import type { Commit, Key } from 'keyfold';
import { deepEqual, type TableInfo, type UnknownEntity, type UnknownTables } from 'keyfold/extend';
import { Departed, predecessorOf } from './departed.js';
import { EntityMap } from './entity-map.js';
import { isPlainObject, merge } from './merge.js';
import type { Reach } from './reach.js';
import { Released } from './released.js';
import { withServed } from './served.js';
import { Shelf } from './shelf.js';
import { Traits } from './traits.js';
import type { Aside, AsideChange, Event, KeptChange, State } from './types.js';
import { forgetUpsert } from './upserts.js';

/** A transaction, as the books need to know it. */
export interface Posting
  extends Pick<Event, 'kind' | 'commit' | 'confirms'>, Pick<Reach, 'puts' | 'formerIds'> {
  /** Whether an entity without a put has nothing but what the store shows, as in a source's whole contents. */
  readonly isWhole: boolean;
}

interface Touch {
  readonly table: string;
  readonly id: Key;
  readonly moved?: boolean;
}

/** What is kept beyond what the store shows, from one reset to the next. */
export class Books {
  readonly shelf: Shelf;
  readonly traits = new Traits();
  /** Whether the store has had a source. Without one, nothing else has an evicted entity, and it is let go. */
  isKeeping = false;
  /** Whether a logout left the saved tables without `initial`, so that a user removed none of what they lack. */
  isUnseeded = false;
  /** The entities that were held, and that a verdict has let in. */
  readonly letIn = new EntityMap<true>();
  readonly released = new Released();
  readonly #departed = new Departed();
  /** The entities that a `rekey` took from their id. What has that id when one is put back is another entity. */
  readonly #rekeyed = new WeakSet<object>();
  readonly #tables: ReadonlyMap<string, TableInfo>;
  readonly #initial: State;

  constructor(tables: ReadonlyMap<string, TableInfo>, initial: State) {
    this.#tables = tables;
    this.#initial = initial;
    this.shelf = new Shelf(tables);
  }

  /** Whether all that is kept is in the store, as it is there. */
  get isPlain(): boolean {
    return !this.traits.isUsed && this.shelf.entities.size === 0 && this.released.isEmpty;
  }

  /** Brings the shelf and the traits up to date with a transaction, and says what it did to all that is kept. */
  post(posting: Posting): Pick<Event, 'changes' | 'aside'> {
    const touched = new EntityMap<Touch>();
    // After its echo a confirmation changes nothing, and still says what the server has.
    for (const { table, id } of posting.confirms?.shown.changes ?? []) touched.set(table, id, { table, id });
    for (const put of posting.puts.values()) touched.set(put.table, put.id, put);
    for (const change of posting.commit.changes) touched.set(change.table, change.id, change);

    const aside: AsideChange[] = [];
    // The shelf changes last, since an entity that was rekeyed is looked up there under its former id.
    const changes = touched.values().flatMap((touch) => {
      const { table, id } = touch;
      const before = this.shelf.entities.get(table, id);
      const after = this.#asideAfter(posting, touch, before);
      if (before !== after) aside.push({ table, id, before, after });
      return this.#change(posting, touch, before, after) ?? [];
    });
    for (const { table, id, after } of aside) this.shelf.put(table, id, after);
    return { changes, aside };
  }

  /** What tells one state of the books from another, given the ids that may differ. */
  difference(commit: Commit<UnknownTables>, earlier: readonly Aside[]): KeptChange[] {
    const wasAside = new EntityMap<Aside>();
    const touched = new EntityMap<Touch>();
    for (const aside of earlier) wasAside.set(aside.table, aside.id, aside);
    for (const touch of [...earlier, ...this.shelf.entities.values(), ...commit.changes]) {
      touched.set(touch.table, touch.id, touch);
    }
    return touched.values().flatMap(({ table, id, moved = false }) => {
      const aside = this.shelf.entities.get(table, id);
      const before = this.traits.of(commit.previous[table]!.get(id) ?? wasAside.get(table, id)?.entity).value;
      const { value: after, copy } = this.traits.of(commit.state[table]!.get(id) ?? aside?.entity);
      return !moved && deepEqual(before, after)
        ? []
        : { table, id, before, after, moved, copy, isAside: !!aside };
    });
  }

  #asideAfter(
    { kind, commit, puts }: Posting,
    { table, id }: Touch,
    before: Aside | undefined,
  ): Aside | undefined {
    if (commit.state[table]!.has(id)) return undefined;
    const put = puts.get(table, id);
    if (put) return put.aside && { table, id, ...put.aside };
    const entity = commit.previous[table]!.get(id);
    if (!entity) return before;
    // One that the store started with is kept in any case, or it would later pass for one that the user removed.
    const isKept = kind === 'fetch' && (this.isKeeping || this.#initial[table]!.has(id));
    return isKept ? { table, id, entity, reason: 'evicted' } : undefined;
  }

  #change(posting: Posting, touch: Touch, wasAside?: Aside, aside?: Aside): KeptChange | undefined {
    const { kind, commit, puts, formerIds } = posting;
    const { table, id } = touch;
    const put = puts.get(table, id);
    const [wasShown, shown] = [commit.previous, commit.state].map((state) => state[table]!.get(id));
    const was = wasShown ?? wasAside?.entity;
    const now = shown ?? aside?.entity;
    const old = this.traits.of(was);
    if (!shown) this.letIn.delete(table, id);
    else if (kind === 'verdict' && wasAside?.reason === 'held') this.letIn.set(table, id, true);
    if (!shown && !aside) {
      if (wasShown) this.released.noteRemoval(table, id, was);
      else if (wasAside) this.released.forget(table, id);
      if (this.traits.hasUnknown(was)) this.#departed.note(table, id, was);
      const isLetGo = (!wasShown && !wasAside) || (kind === 'fetch' && !put);
      return isLetGo ? undefined : { table, id, before: old.value, after: undefined, moved: false };
    }

    const isUsers = kind === 'edit' || kind === 'amend';
    const former = formerIds.get(table, id);
    const formerId = deepEqual(former, id) ? undefined : former;
    const replacesHeld = isUsers && shown !== undefined && wasAside?.reason === 'held';
    const isHeldAgain = isUsers && wasShown !== undefined && aside?.reason === 'held' && was !== now;
    if (shown && wasAside?.reason === 'held')
      this.released.note(table, id, wasAside.entity, isUsers ? now : undefined);
    else if (was === undefined || put?.isNew) this.released.noteAdd(table, id, now);
    if (replacesHeld) forgetUpsert(now);
    const info = this.#tables.get(table)!;
    const isBack = this.#rekeyed.delete(now as object);
    if (!isUsers) this.traits.succeed(put?.isNew ? undefined : was, now);
    if (put?.entry) this.traits.take(now, put.entry);
    else if (formerId !== undefined) this.#succeed(posting, info, formerId, now);
    else if (replacesHeld) this.traits.salvage(info, was, now);
    else if (was === undefined && isUsers) this.#recognize(posting, info, id, now);
    else if (was !== undefined && !isHeldAgain && !isBack && !posting.isWhole && !put?.isNew)
      this.traits.inherit(info, was, now);

    const { value: after } = this.traits.of(now);
    const copy = put?.copy ?? this.#copyAfter(posting, touch, was, now);
    this.traits.set(now, { value: after, copy });

    const isNew = replacesHeld || isHeldAgain || formerId !== undefined || put?.isNew;
    const before = isNew ? undefined : old.value;
    const moved = before !== undefined && shown !== undefined && (touch.moved === true || !wasShown);
    if (!moved && deepEqual(before, after) && deepEqual(old.copy, copy)) return undefined;
    return { table, id, before, after, moved, isAside: !shown, formerId, copy };
  }

  /** A rekeyed entity keeps its unknown fields, but is no copy of what the server has under its new id. */
  #succeed({ commit }: Posting, info: TableInfo, formerId: Key, now: unknown): void {
    const was =
      commit.previous[info.name]!.get(formerId) ?? this.shelf.entities.get(info.name, formerId)?.entity;
    if (was === undefined) return;
    if (was !== now && isPlainObject(was)) this.#rekeyed.add(was);
    this.traits.inherit(info, was, now);
    this.traits.set(now, { value: this.traits.of(now).value });
  }

  /** Gives its unknown fields back to an entity that is added again. */
  #recognize({ commit }: Posting, info: TableInfo, id: Key, now: unknown): void {
    const was = this.#departed.claim(info, id, now) ?? predecessorOf(info, id, commit);
    if (was === undefined || this.traits.of(now).value !== now) return;
    const { copy } = this.traits.of(now);
    this.traits.inherit(info, was, now);
    this.traits.set(now, { value: this.traits.of(now).value, copy });
  }

  #copyAfter({ confirms }: Posting, { table, id }: Touch, was: unknown, now: unknown): KeptChange['copy'] {
    const { copy } = this.traits.of(now);
    if (!copy) return undefined;
    let value: unknown = withServed(copy.value, now as UnknownEntity);
    if (confirms) {
      const [before, after] = [confirms.shown.previous, confirms.shown.state].map((state) =>
        state[table]!.get(id),
      );
      value = merge(was, now, before && after ? merge(merge(after, before, now), now, value) : value);
    }
    return value === copy.value ? copy : { ...copy, value: value as UnknownEntity };
  }
}

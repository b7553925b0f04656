import { KeyfoldError, type Key } from 'keyfold';
import type { UnknownEntity } from 'keyfold/extend';
import type { Reference } from '../../core/src/definitions/catalog.js';
import { sameKey } from '../../core/src/keys/compare.js';
import { Transition, type State } from '../../core/src/tables/state.js';
import type { Draft } from '../../core/src/transactions/draft.js';
import { describeKey } from './describe.js';
import { EntityMap } from './entity-map.js';
import { withId, withTarget } from './renaming.js';
import type { Shelf } from './shelf.js';
import { attempt } from './traits.js';
import type { Aside, Put } from './types.js';

interface Place {
  readonly table: number;
  readonly id: Key;
}

/**
 * Carries a transaction's removals and changes of id on to the entities that are set aside, as if they were in
 * the store. It changes nothing itself, and costs the entities that it reaches.
 */
export class Reach {
  /** What the entities that were reached come to. */
  readonly puts = new EntityMap<Put>();
  /** For each new id, the one that its entity had before the transaction. */
  readonly formerIds = new EntityMap<Key>();
  readonly #shelf: Shelf;
  readonly #draft: Draft;
  readonly #state: State;
  /** By target, the referrers that the shelf does not list there: the transaction pointed them at it. */
  readonly #repointed = new EntityMap<Put[]>();
  readonly #removed: Place[] = [];

  constructor(shelf: Shelf, draft: Draft, state: State, puts: readonly Put[]) {
    this.#shelf = shelf;
    this.#draft = draft;
    this.#state = state;
    for (const put of puts) this.puts.set(put.table, put.id, put);
  }

  /** Follows `remove`, `clear`, `setAll` and `rekey`. */
  followWrites(): void {
    for (const end of this.#draft.looseEnds) {
      if (end.kind === 'renamed') this.#rename(end.table, end.from, end.to);
      if (end.kind !== 'struck') continue;
      const name = this.#nameOf(end.table);
      const all = (): { id: Key }[] => [...this.#shelf.entities.valuesIn(name), ...this.puts.valuesIn(name)];
      for (const { id } of end.id === undefined ? all() : [{ id: end.id }]) this.#remove(end.table, id);
    }
    // What takes the id that a `rekey` has freed is another entity, though the commit shows an edit.
    for (const end of this.#draft.looseEnds) {
      if (end.kind !== 'renamed' || !this.#state.tables[end.table]!.rows.get(end.from)) continue;
      const table = this.#nameOf(end.table);
      if (this.#draft.base.tables[end.table]!.rows.get(end.from) && !this.formerIds.has(table, end.from))
        this.puts.set(table, end.from, { table, id: end.from, isNew: true });
    }
  }

  /**
   * Applies each `onDelete`. Only an evicted referrer restricts: a held one is held all the same.
   * An exact transaction sets none off, unless it `isBlind`: a snapshot or patches cannot list what is evicted.
   */
  followRemovals(canRefuse: boolean, isBlind: boolean): void {
    const transition = new Transition(this.#draft.base, this.#state);
    this.#draft.catalog.incoming.forEach((references, table) => {
      if (references.length === 0) return;
      for (const { id, after } of transition.changesIn(table)) if (!after) this.#removed.push({ table, id });
    });
    const actionOf = ({ spec: { options } }: Reference, { reason }: Aside): unknown =>
      (!this.#draft.exact || (isBlind && reason === 'evicted' && !options.loose)) && options.onDelete;
    // A cascade adds to the list that is being gone through.
    for (const [reference, referrer] of this.#orphans()) {
      if (actionOf(reference, referrer) === 'cascade') this.#remove(reference.table, referrer.id);
    }
    for (const [reference, referrer, key] of this.#orphans()) {
      const { spec, table } = reference;
      if (actionOf(reference, referrer) === 'unset') {
        this.#write(table, referrer, withTarget(spec, referrer.entity as UnknownEntity, key, null));
      } else if (canRefuse && referrer.reason === 'evicted' && !spec.options.loose) {
        throw new KeyfoldError(
          'broken-reference',
          `${spec.options.references} ${describeKey(key)} cannot be removed while ${referrer.table}.${spec.name} of ` +
            `${describeKey(referrer.id)}, which is evicted, refers to it. Remove that first. Nothing was written.`,
          { ...spec.place, key, ids: [referrer.id] },
        );
      }
    }
  }

  *#orphans(): Generator<[Reference, Aside, Key]> {
    for (const { table, id } of this.#removed) {
      if (this.#state.tables[table]!.rows.get(id) || this.#find(table, id)) continue;
      for (const [reference, referrer] of this.#referrersOf(table, id)) yield [reference, referrer, id];
    }
  }

  #remove(table: number, id: Key): void {
    if (!this.#find(table, id)) return;
    this.puts.set(this.#nameOf(table), id, { table: this.#nameOf(table), id });
    this.#removed.push({ table, id });
  }

  #rename(table: number, from: Key, to: Key): void {
    const spec = this.#draft.catalog.tables[table]!;
    const { name } = spec;
    const aside = this.#find(table, from);
    if (sameKey(from, to)) return;
    this.formerIds.set(name, to, this.formerIds.get(name, from) ?? from);
    this.formerIds.delete(name, from);
    if (aside) {
      this.puts.set(name, from, { table: name, id: from });
      this.#write(table, { ...aside, id: to }, withId(spec, aside.entity as UnknownEntity, to));
    }
    for (const [reference, referrer] of this.#referrersOf(table, from)) {
      const entity = withTarget(reference.spec, referrer.entity as UnknownEntity, from, to);
      this.#write(reference.table, referrer, entity);
      // Its own id may hold the reference.
      const id = this.#draft.catalog.tables[reference.table]!.findId(entity);
      if (id !== undefined) this.#rename(reference.table, referrer.id, id);
    }
  }

  #write(position: number, { table, id, reason }: Aside, entity: UnknownEntity): void {
    const put = this.puts.set(table, id, { table, id, aside: { entity: Object.freeze(entity), reason } });
    for (const { spec, target } of this.#draft.catalog.outgoing[position]!) {
      const name = this.#nameOf(target);
      for (const key of attempt(() => spec.keysOf(entity)) ?? []) {
        (this.#repointed.get(name, key) ?? this.#repointed.set(name, key, [])).push(put);
      }
    }
  }

  /** Each is looked up as it is reached, since following one reference may change the same entity's next. */
  *#referrersOf(target: number, key: Key): Generator<[Reference, Aside]> {
    const name = this.#nameOf(target);
    const candidates = [...this.#shelf.referrersOf(name, key), ...(this.#repointed.get(name, key) ?? [])];
    for (const reference of this.#draft.catalog.incoming[target]!) {
      for (const { table, id } of candidates) {
        const aside = table === reference.spec.place.table && this.#find(reference.table, id);
        const keys = aside && attempt(() => reference.spec.keysOf(aside.entity as UnknownEntity));
        if (keys && keys.some((other) => sameKey(other, key))) yield [reference, aside];
      }
    }
  }

  /** What is set aside under an id, as far as the transaction has got. What the store now has replaces it. */
  #find(position: number, id: Key): Aside | undefined {
    const table = this.#nameOf(position);
    const put = this.puts.get(table, id);
    if (this.#state.tables[position]!.rows.get(id)) return undefined;
    return put ? put.aside && { table, id, ...put.aside } : this.#shelf.entities.get(table, id);
  }

  #nameOf(table: number): string {
    return this.#draft.catalog.tables[table]!.name;
  }
}

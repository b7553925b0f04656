import { KeyfoldError, type Key, type Transaction, type WritableTable } from 'keyfold';
import { deepEqual, type UnknownEntity, type UnknownTables } from 'keyfold/extend';
import {
  attempt,
  describeKey,
  EntityMap,
  revertValue,
  type Aside,
  type Ledger,
  type Put,
} from '../../ledger/src/index.js';
import type { Edit, Moment, Place, Recording, Step, TableEdits } from './recording.js';
import type { Strangers } from './strangers.js';

type AnyTable = WritableTable<UnknownTables[string]>;

/** An edit, with what its entity is to become, and whether that is to be set aside. */
interface Write extends Edit {
  readonly entity: UnknownEntity | undefined;
  readonly reason: Aside['reason'] | undefined;
}

/** Writes the opposite of a step, wherever its entities are kept, and notes those writes in a recording. */
export class Reversal {
  readonly #ledger: Ledger;
  readonly #tx: Transaction<UnknownTables>;
  readonly #recording: Recording;
  readonly #strangers: Strangers;
  /** Whether it can reach the entities that are set aside, which a pending write cannot. */
  reachesAside = true;
  readonly #puts = new EntityMap<Put>();

  constructor(ledger: Ledger, tx: Transaction<UnknownTables>, recording: Recording, strangers: Strangers) {
    this.#strangers = strangers;
    this.#ledger = ledger;
    this.#tx = tx;
    this.#recording = recording;
  }

  /**
   * Returns what is to be set aside. Throws if an entity that the step left is gone, or an id that it freed is
   * taken. O(log n) for each entity.
   */
  run(step: Step): Put[] {
    for (const tableEdits of [...step].reverse()) this.#revertTable(tableEdits);
    return this.#puts.values();
  }

  #revertTable({ table: name, edits, moment }: TableEdits): void {
    const table = this.#tx[name]!;
    // Everything is read before anything is written, since a rekeyed entity is read under another edit's id.
    const writes = edits.map((edit) => this.#writeFor(name, edit, moment));
    for (const write of writes) this.#shelve(name, write);

    const shown = writes.filter(({ entity, reason }) => entity && !reason);
    table.removeMany(writes.filter(({ entity, reason }) => !entity || reason).map(({ id }) => id));
    for (const { id, entity, place } of shown) if (!place || table.has(id)) table.set(entity!);

    // In ascending order, each entity finds the one that it stood behind already in place.
    const placed = shown.filter(({ place }) => place).sort((a, b) => a.place!.position - b.place!.position);
    if (table.size === 0) return table.addMany(placed.map(({ entity }) => entity!));
    for (const { id, entity, place } of placed) {
      const target = positionOf(table, place!);
      if (table.has(id)) table.move(id, table.indexOf(id) < target ? target - 1 : target);
      else table.add(entity!, { at: target });
    }
  }

  #writeFor(table: string, edit: Edit, moment: Moment): Write {
    const { id, before, after, rekeyed, wasAside, isAside } = edit;
    const kept = this.#entityOf(table, id);
    const isAnothers = after && this.#strangers.cameAfter(kept, moment.arrivals) && !deepEqual(kept, after);
    const isKept = kept !== undefined && !isAnothers;
    if (isKept !== (after !== undefined)) {
      const [code, problem] = isKept
        ? (['duplicate-key', `${table} has another entity ${describeKey(id)} now.`] as const)
        : (['not-found', `An entity that the step wrote is no longer in ${table}.`] as const);
      throw new KeyfoldError(code, problem, { table, key: id, ids: [id] });
    }

    // It goes back to where it was if the step took it from there, and otherwise stays where it is now.
    const reason = wasAside === isAside && isKept ? this.#asideOf(table, id)?.reason : wasAside;
    const current = this.#entityOf(table, rekeyed ? rekeyed.id : id);
    const written = rekeyed ? rekeyed.entity : after;
    // A write under a held id made another entity, which has no edits of the first one's.
    const isReplacement = wasAside !== isAside && (wasAside ?? isAside) === 'held';
    if (!before || !current || !written || isReplacement) return { ...edit, entity: before, reason };

    const info = this.#ledger.tables.get(table)!;
    const reverted = revertValue(current, before, written) as UnknownEntity;
    const entity = ((reason || rekeyed) && attempt(() => info.admit(reverted, { exact: true }))) || reverted;
    if (rekeyed) this.#ledger.traits.inherit(info, current, entity);
    return { ...edit, entity, reason };
  }

  #shelve(table: string, { id, entity, reason, place }: Write): void {
    const before = this.#asideOf(table, id);
    const after = reason && entity !== undefined ? { table, id, entity, reason } : undefined;
    if (before || after) this.#puts.set(table, id, { table, id, aside: after });
    const isPlaced = !entity || place !== undefined || !before !== !after;
    // A writer may take an id for another, under which the entity is shown.
    const shown = this.#tx[table]!.get(id);
    const shownId = shown ? this.#ledger.tables.get(table)!.idOf(shown) : id;
    this.#recording.touch(table, shownId, isPlaced, (before ?? after) && { before, after });
  }

  #asideOf(table: string, id: Key): Aside | undefined {
    if (!this.reachesAside) return undefined;
    const put = this.#puts.get(table, id);
    return put ? put.aside && { table, id, ...put.aside } : this.#ledger.asideOf(table, id);
  }

  #entityOf(table: string, id: Key): unknown {
    return this.#tx[table]!.get(id) ?? this.#asideOf(table, id)?.entity;
  }
}

/** The gap that a place has become: next to whichever neighbour is left, or else at the same position. */
function positionOf(table: AnyTable, { position, behind, ahead }: Place): number {
  if (behind === null) return 0;
  if (table.has(behind)) return table.indexOf(behind) + 1;
  return table.has(ahead) ? table.indexOf(ahead) : Math.min(position, table.size);
}

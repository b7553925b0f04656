import { comparePoints } from '../../../core/src/keys/compare.js';
import type { Key } from '../../../core/src/keys/types.js';
import type { TableData } from '../../../core/src/tables/table-data.js';
import type { UnknownEntity } from '../../../core/src/values/types.js';
import type { Selection } from '../spec/compiled.js';
import type { World } from './world.js';

/** A row with something attached, and the entries behind each relation that has such rows of its own. */
export interface Shaped {
  readonly row: UnknownEntity;
  readonly parts: readonly (readonly Entry[] | undefined)[];
}

/** One match. This is all that a result keeps for each, so every field here counts. */
export interface Entry {
  readonly entity: UnknownEntity;
  /** Where the entity was last found. A table that is loaded afresh may put it elsewhere. */
  slot: number;
  /** The value of the first path of `orderBy`, which settles most comparisons. The rest are read as needed. */
  readonly key: Key;
  /** The row, once it has been read. */
  shaped?: Shaped | undefined;
  /** Until then, the rows of this id whose parts it should use again. */
  heirloom?: Heirloom | undefined;
}

/** Shared by the entries of one id that followed one another unread. */
interface Heirloom {
  /** The row of the entry before them all. */
  readonly inherited?: Shaped;
  /** The row of whichever of them was read last. */
  latest?: Shaped;
}

export function entryOf(world: World, selection: Selection, entity: UnknownEntity, slot: number): Entry {
  const key = selection.terms.length > 0 ? selection.terms[0]!.read(world, entity) : null;
  return selection.isShaped
    ? { entity, slot, key, shaped: undefined, heirloom: undefined }
    : { entity, slot, key };
}

/** The slot of an entry's id in a table, or -1. */
export function slotIn({ rows, spec }: TableData, entry: Entry): number {
  if (rows.valueAt(entry.slot) === entry.entity) return entry.slot;
  const slot = rows.slotOf(spec.idOf(entry.entity));
  return slot === undefined ? -1 : (entry.slot = slot);
}

/** The order of the rows: by each path, then as in the table. Both entries must be true of the world. */
export function compare(world: World, { table, terms, collator }: Selection, a: Entry, b: Entry): number {
  for (let place = 0; place < terms.length; place++) {
    const { read, direction } = terms[place]!;
    const order =
      place === 0
        ? comparePoints(a.key, b.key, collator)
        : comparePoints(read(world, a.entity), read(world, b.entity), collator);
    if (order !== 0) return order * direction;
  }
  const data = world.tables[table]!;
  return data.order.labelOf(slotIn(data, a)) - data.order.labelOf(slotIn(data, b));
}

/** Has an entry take over from an earlier one of its id. Whichever is read first, the other reuses its row. */
export function succeed(earlier: Entry | undefined, entry: Entry | undefined): void {
  if (!earlier || !entry || !('shaped' in entry)) return;
  entry.heirloom = earlier.shaped ? { inherited: earlier.shaped } : (earlier.heirloom ??= {});
}

/** `succeed` for whole lists. The later entries are fresh from the table given. */
export function succeedAll(table: TableData, earlier: readonly Entry[], entries: readonly Entry[]): void {
  const bySlot = new Map<number, Entry>();
  for (const entry of earlier) bySlot.set(slotIn(table, entry), entry);
  for (const entry of entries) succeed(bySlot.get(entry.slot), entry);
}

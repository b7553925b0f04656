import type { UnknownEntity } from 'keyfold/extend';
import { EntityMap, savedPositionOf, type KeptChange, type Ledger } from '../../ledger/src/index.js';
import { offering, seeding } from './offers.js';
import { placeAmong, placeLast } from './ordering.js';
import type { SharedTable } from './shared-table.js';
import { unshareable } from './unshareable.js';
import type { Writer } from './writer.js';

/** A user's data differs a little from one visit to the next, so it is offered in about this many runs. */
const PARTS = 64;

/** A change that cannot be shared, and why. */
export interface Leftover {
  readonly change: KeptChange;
  readonly cause: unknown;
}

/**
 * Offers the entities of a table's `initial` that the document has never had and that `changes` did not remove.
 * They take no notice of the user's edits and moves, so that every device and every visit writes the same. Throws
 * for one that the store still has and that cannot be shared.
 */
export function offerInitial(
  table: SharedTable,
  changes: readonly KeptChange[],
  ledger: Ledger,
  writer: Writer,
): void {
  const initial = ledger.initial[table.name]!;
  const changed = new EntityMap<KeptChange>();
  for (const change of initial.size > 0 ? changes : []) changed.set(table.name, change.id, change);

  const values: readonly UnknownEntity[] = initial.toArray();
  const unknown = initial.ids().flatMap((id, at) => {
    const entity = table.entity(id);
    return entity.merged || entity.has('removed', 'dropped') ? [] : { entity, value: values[at]! };
  });
  placeLast(
    table,
    unknown.map(({ entity }) => entity),
  );
  const seeds = unknown.flatMap(({ entity, value }) => {
    const change = changed.get(table.name, entity.id);
    try {
      return change && change.after === undefined ? [] : seeding(entity, value);
    } catch (cause) {
      if (change) return [];
      throw unshareable(table.name, entity.id, cause, 'Nothing was bound.');
    }
  });
  writer.offer(table, seeds, 1);
}

/** Offers what a user has, in the order that the store has it. O(the changes), and O(n) if any needs a place. */
export function offerChanges(
  table: SharedTable,
  changes: readonly KeptChange[],
  ledger: Ledger,
  writer: Writer,
): Leftover[] {
  const { name } = table;
  const unplaced = changes.flatMap(({ id, before, after, moved }) => {
    const entity = table.entity(id);
    if (entity.merged) entity.position = entity.merged.position;
    const isOffered = after !== undefined && !entity.has('add', 'removed');
    return isOffered && (!entity.merged || (moved && before !== undefined)) ? entity : [];
  });
  const isSteady =
    unplaced.length === 0 ||
    placeAmong(table, ledger.state[name]!.ids(), new Set(unplaced), (id) =>
      savedPositionOf(ledger.store, name, id),
    );

  const initial = ledger.initial[name]!;
  const leftovers: Leftover[] = [];
  const revisions = changes.flatMap((change) => {
    if (change.after === undefined && ledger.books.isUnseeded) return [];
    try {
      return offering(table, change, initial.get(change.id));
    } catch (cause) {
      leftovers.push({ change, cause });
      return [];
    }
  });
  // Of two visits' runs either may win, which would shuffle the table if their positions did not agree.
  writer.offer(table, revisions, isSteady ? PARTS : 1);
  return leftovers;
}

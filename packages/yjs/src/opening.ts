import type { Key } from 'keyfold';
import type { UnknownEntity } from 'keyfold/extend';
import { EntityMap, type KeptChange, type Ledger } from '../../ledger/src/index.js';
import type { Backlog, Basis } from './backlog.js';
import { offering, OFFERED_PARTS, seeding } from './offers.js';
import { placeAmong, placeLast } from './ordering.js';
import type { Revision } from './revisions.js';
import type { SharedTable } from './shared-table.js';
import { unshareable } from './unshareable.js';
import type { Writer } from './writer.js';

/** What a store brings to a document that it is being bound to. */
export interface Opening {
  readonly ledger: Ledger;
  readonly backlog: Backlog;
  readonly writer: Writer;
  /** The documents that this one descends from. The changes that were waiting for those are sent, not offered. */
  readonly reached: readonly Basis[];
}

/** A change that cannot be shared, but is no reason to refuse the binding. */
export interface Leftover {
  readonly change: KeptChange;
  readonly cause: unknown;
}

/**
 * Offers one table's `initial`, and then the `changes` that the user has made to it. It changes nothing but the
 * table and the writer, so if it throws for an entity that cannot be shared, dropping those two undoes it.
 */
export function offerTable(table: SharedTable, changes: readonly KeptChange[], opening: Opening): Leftover[] {
  const { ledger, backlog, writer, reached } = opening;
  const original = ledger.initial[table.name]!;
  writer.offer(table, seedsFor(table, changes, ledger), 1);

  const offered = changes.filter(({ id, after }) => {
    const basis = backlog.unsent.get(table.name, id)?.basis;
    return !(basis && reached.includes(basis)) && !(after === undefined && backlog.wasCleared);
  });
  placeOffers(table, offered, ledger.state[table.name]!.ids());

  const leftovers: Leftover[] = [];
  const revisions = offered.flatMap((change) => {
    try {
      return offering(table, change, original.get(change.id));
    } catch (cause) {
      const { merged } = table.entity(change.id);
      const isNew = !merged && !change.isAside && !backlog.unsent.has(table.name, change.id);
      if (isNew) throw unshareable(table.name, change.id, cause, 'Nothing was bound.');
      leftovers.push({ change: { ...change, before: merged && (change.before ?? merged.entity) }, cause });
      return [];
    }
  });
  writer.offer(table, revisions, OFFERED_PARTS);
  return leftovers;
}

/** The seeds take no notice of the user's edits and moves, so that every device and every visit writes the same. */
function seedsFor(table: SharedTable, changes: readonly KeptChange[], ledger: Ledger): Revision[] {
  const original = ledger.initial[table.name]!;
  const changed = new EntityMap<KeptChange>();
  for (const change of original.size > 0 ? changes : []) changed.set(table.name, change.id, change);

  const values: readonly UnknownEntity[] = original.toArray();
  const unknown = original.ids().flatMap((id, at) => {
    const entity = table.entity(id);
    return entity.merged || entity.has('removed', 'dropped') ? [] : { entity, value: values[at]! };
  });
  placeLast(
    table,
    unknown.map(({ entity }) => entity),
  );
  return unknown.flatMap(({ entity, value }) => {
    const change = changed.get(table.name, entity.id);
    try {
      return change && change.after === undefined ? [] : seeding(entity, value);
    } catch (cause) {
      if (change) return [];
      throw unshareable(table.name, entity.id, cause, 'Nothing was bound.');
    }
  });
}

function placeOffers(table: SharedTable, changes: readonly KeptChange[], order: readonly Key[]): void {
  const unplaced = changes.flatMap(({ id, before, after, moved }) => {
    const entity = table.entity(id);
    if (entity.merged) entity.position = entity.merged.position;
    const isOffered = after !== undefined && !entity.has('add', 'removed');
    return isOffered && (!entity.merged || (moved && before !== undefined)) ? entity : [];
  });
  placeAmong(table, order, new Set(unplaced));
}

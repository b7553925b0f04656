import { KeyfoldError, type Transaction, type WritableTable } from 'keyfold';
import type { UnknownEntity, UnknownTables } from 'keyfold/extend';
import type { Edit, Place, Recording, Step, TableEdits } from './recording.js';
import { revertValue } from './revert-value.js';

type AnyTable = WritableTable<UnknownTables[string]>;

/**
 * Writes the opposite of a step, and notes those writes in `recording`. Throws if an entity that the step left
 * is gone, or an id that it freed is taken. O(log n) for each entity.
 */
export function revertStep(tx: Transaction<UnknownTables>, step: Step, recording: Recording): void {
  for (const tableEdits of [...step].reverse()) {
    revertTable(tx[tableEdits.table]!, tableEdits);
    for (const { id, before, place } of tableEdits.edits) {
      recording.touch(tableEdits.table, id, before === undefined || place !== undefined);
    }
  }
}

function revertTable(table: AnyTable, { table: name, edits }: TableEdits): void {
  // Everything is read before anything is written, since a rekeyed entity is read under another edit's id.
  const writes = edits.map((edit) => {
    if (edit.after && !table.has(edit.id)) {
      const message = `An entity that the step wrote is no longer in ${name}.`;
      throw new KeyfoldError('not-found', message, { table: name, key: edit.id, ids: [edit.id] });
    }
    return { ...edit, entity: revertedEntity(table, edit) };
  });

  table.removeMany(writes.filter(({ entity }) => !entity).map(({ id }) => id));
  for (const { entity, after } of writes) if (entity && after) table.set(entity);

  // In ascending order, each entity finds the one that it stood behind already in place.
  const placed = writes.filter(({ place }) => place).sort((a, b) => a.place!.position - b.place!.position);
  if (table.size === 0) return table.addMany(placed.map(({ entity }) => entity!));
  for (const { id, entity, after, place } of placed) {
    const target = positionOf(table, place!);
    if (after) table.move(id, table.indexOf(id) < target ? target - 1 : target);
    else table.add(entity!, { at: target });
  }
}

function revertedEntity(table: AnyTable, { id, before, after, rekeyed }: Edit): UnknownEntity | undefined {
  if (!before) return undefined;
  const current = table.get(rekeyed ? rekeyed.id : id);
  const written = rekeyed ? rekeyed.entity : after;
  return current && written ? (revertValue(current, before, written) as UnknownEntity) : before;
}

/** The gap that a place has become: next to whichever neighbour is left, or else at the same position. */
function positionOf(table: AnyTable, { position, behind, ahead }: Place): number {
  if (behind === null) return 0;
  if (table.has(behind)) return table.indexOf(behind) + 1;
  return table.has(ahead) ? table.indexOf(ahead) : Math.min(position, table.size);
}

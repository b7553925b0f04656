import type { Key } from '../keys/types.js';
import type { TableData } from '../tables/table-data.js';
import type { TableDraft } from '../transactions/table-draft.js';
import type { RowChange } from '../tables/row-changes.js';

/**
 * Makes a visible table agree with `source` about some entities, and leaves the others alone. The visible order
 * is the confirmed one followed by pending adds, so a confirmed entity goes behind its confirmed neighbour.
 */
export function graft(
  table: TableDraft,
  source: TableData,
  confirmed: TableData,
  changes: readonly RowChange[],
): void {
  const slotOf = (id: Key): number | undefined => table.data.rows.slotOf(id);
  const unplaced = new Set<number>();
  for (const { id, before, moved } of changes) {
    const entity = source.rows.get(id);
    const slot = slotOf(id);
    if (!entity) {
      if (slot !== undefined) table.remove(slot);
      continue;
    }
    if (slot === undefined) table.insert(id, entity);
    else table.replace(slot, entity);
    const home = confirmed.rows.slotOf(id);
    if (home !== undefined && (slot === undefined || !before || moved)) {
      unplaced.add(confirmed.order.positionOf(home));
    }
  }

  const slotAt = (position: number): number | undefined =>
    slotOf(confirmed.rows.keyAt(confirmed.order.slotAt(position)!));
  for (let position of [...unplaced].sort((a, b) => a - b)) {
    const slot = slotAt(position)!;
    let neighbour: number | undefined;
    while (neighbour === undefined && position > 0) neighbour = slotAt(--position);
    const { order } = table.data;
    const behind = neighbour === undefined ? -1 : order.positionOf(neighbour);
    table.move(slot, behind < order.positionOf(slot) ? behind + 1 : behind);
  }
}

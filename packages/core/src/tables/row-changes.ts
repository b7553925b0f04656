// Snapshots share all but the paths that were written, so comparing two costs only their difference. That
// is why no write keeps a list of changes: commits, `restore`, `preview` and optimistic replays all ask here.
import type { Key } from '../keys/types.js';
import { longestAscent } from '../structures/longest-ascent.js';
import { itemPlace } from '../structures/tree.js';
import type { UnknownEntity } from '../values/types.js';
import type { Rows, TableData } from './table-data.js';

/** How one entity differs between two versions of a table. A side without the entity has no slot either. */
export interface RowChange {
  readonly id: Key;
  readonly before: UnknownEntity | undefined;
  readonly after: UnknownEntity | undefined;
  readonly beforeSlot: number | undefined;
  readonly afterSlot: number | undefined;
  moved: boolean;
}

/** The entities that were added, removed, replaced or moved. O(d log n) for d slots that differ. */
export function rowChanges(from: TableData, to: TableData): RowChange[] {
  const changes: RowChange[] = [];
  const visit = (slot: number): void => {
    const before = from.rows.valueAt(slot);
    if (before) {
      const afterSlot = counterpart(slot, from.rows, to.rows);
      const after = afterSlot === undefined ? undefined : to.entityAt(afterSlot);
      changes.push({ id: from.rows.keyAt(slot), before, after, beforeSlot: slot, afterSlot, moved: false });
    }
    const after = to.rows.valueAt(slot);
    if (after && counterpart(slot, to.rows, from.rows) === undefined) {
      const id = to.rows.keyAt(slot);
      changes.push({ id, before: undefined, after, beforeSlot: undefined, afterSlot: slot, moved: false });
    }
  };

  from.rows.diff(to.rows, visit);
  if (from.order === to.order) return changes;

  from.order.labels.diff(to.order.labels, (slot) => {
    if (from.rows.valueAt(slot) === to.rows.valueAt(slot)) visit(slot);
  });
  markMoves(changes, from, to);
  return changes.filter(({ before, after, moved }) => before !== after || moved);
}

/** The slot in `other` of the id that has `slot` in `rows`. */
function counterpart(slot: number, rows: Rows, other: Rows): number | undefined {
  if (!rows.sharesSlotsWith(other)) return other.slotOf(rows.keyAt(slot));
  return other.valueAt(slot) ? slot : undefined;
}

/**
 * Entities that kept their labels kept their order among themselves, and serve as landmarks. One with a new
 * label has not moved if it lies between the same landmarks as before, unless it has passed others of its
 * kind. Of those, as many as possible count as staying put.
 */
function markMoves(changes: readonly RowChange[], from: TableData, to: TableData): void {
  const relabelled = changes.filter(
    ({ beforeSlot, afterSlot, before, after }) =>
      before && after && from.order.labelOf(beforeSlot!) !== to.order.labelOf(afterSlot!),
  );
  if (relabelled.length === 0) return;

  const removed = changes.filter((change) => !change.after);
  const added = changes.filter((change) => !change.before);
  const landmarksBefore = landmarkCounter(
    from,
    [...removed, ...relabelled].map((change) => change.beforeSlot!),
  );
  const landmarksAfter = landmarkCounter(
    to,
    [...added, ...relabelled].map((change) => change.afterSlot!),
  );

  const inSameGap = relabelled
    .filter((change) => landmarksBefore(change.beforeSlot!) === landmarksAfter(change.afterSlot!))
    .sort((a, b) => to.order.labelOf(a.afterSlot!) - to.order.labelOf(b.afterSlot!));
  const stayed = longestAscent(inSameGap, (change) => from.order.labelOf(change.beforeSlot!));
  for (const change of relabelled) change.moved = !stayed.has(change);
}

/** Gives the number of landmarks before a slot, where every slot but those listed is one. */
function landmarkCounter({ order }: TableData, others: number[]): (slot: number) => number {
  others.sort((a, b) => order.labelOf(a) - order.labelOf(b));
  return (slot) => order.positionOf(slot) - itemPlace(others, order.probeFor(slot));
}

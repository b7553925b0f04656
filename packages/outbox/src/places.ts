import type { Commit, Key, Transaction } from 'keyfold';
import type { UnknownTables } from 'keyfold/extend';
import type { TableInfos } from './changes.js';
import type { Place } from './format.js';

/**
 * Where a commit put entities, in ascending order. A table that was only appended to has none, so that most
 * mutations do not depend on a table's order and are not replayed for every change to it.
 */
export function placesOf(tables: TableInfos, { changes, state }: Commit<UnknownTables>): Place[] {
  return [...tables].flatMap(([table, info]) => {
    const rows = state[table]!;
    const placed = changes
      .filter((change) => change.table === table && change.after && (change.moved || !change.before))
      .map(({ id, moved }) => ({ id, moved, at: rows.indexOf(id) }));
    if (placed.every(({ moved, at }, nth) => !moved && at === rows.size - placed.length + nth)) return [];
    return placed
      .sort((a, b) => a.at - b.at)
      .map(({ id, at }) => ({ table, id, behind: at === 0 ? null : info.idOf(rows.at(at - 1)!) }));
  });
}

/** Moves entities behind their neighbours. One whose neighbour has gone stays where it is. */
export function place(
  tx: Transaction<UnknownTables>,
  places: readonly Place[],
  idOf: (table: string, id: Key) => Key,
): void {
  for (const { table, id, behind } of places) {
    const rows = tx[table]!;
    const from = rows.indexOf(idOf(table, id));
    const neighbour = behind === null ? -1 : rows.indexOf(idOf(table, behind));
    if (from < 0 || (behind !== null && neighbour < 0)) continue;
    rows.move(idOf(table, id), neighbour < from ? neighbour + 1 : neighbour);
  }
}

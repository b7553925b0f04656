// The writes that build a table at once. Sorting and packing is several times faster than inserting.
import { viewOf } from '../reading/table-view.js';
import { rowChanges } from '../tables/row-changes.js';
import { newRows, TableData } from '../tables/table-data.js';
import { deepEqual } from '../values/equal.js';
import type { TableDraft } from './table-draft.js';
import type { ConflictOptions } from './types.js';
import { add, set, takenId } from './writes.js';

export function addMany(table: TableDraft, values: readonly unknown[], options?: ConflictOptions): void {
  if (table.data.rows.size === 0 && !options?.onConflict) setAll(table, values);
  else for (const value of values) add(table, value, options);
}

export function setMany(table: TableDraft, values: readonly unknown[]): void {
  if (table.data.rows.size === 0) setAll(table, values, 'overwrite');
  else for (const value of values) set(table, value);
}

export function setAll(
  table: TableDraft,
  values: readonly unknown[],
  onRepeat: 'refuse' | 'overwrite' = 'refuse',
): void {
  const { spec, draft, position } = table;
  const previous = table.data.rows;
  const rows = newRows();
  for (const value of values) {
    const entity = table.admit(value);
    const id = spec.idOf(entity);
    const slot = rows.reserve(id);
    if (slot < rows.size && onRepeat === 'refuse') throw takenId(spec, id);
    const stored = previous.get(id);
    rows.setAt(slot, stored && deepEqual(stored, entity) ? stored : draft.familiar(position, id, entity));
  }
  table.swap(TableData.build(spec, rows));
}

/** Makes a table equal to another version of it, which may have come from another definition. */
export function restoreTable(table: TableDraft, target: TableData): void {
  if (target.spec !== table.spec) return setAll(table, viewOf(target).toArray());
  const changes = rowChanges(table.data, target);
  table.swap(target);
  // An entity that is merely equal is no change, so it keeps the identity that readers know.
  for (const { before, after, afterSlot } of changes) {
    if (before !== after && deepEqual(before, after)) table.replace(afterSlot!, before!);
  }
}

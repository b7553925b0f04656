// The writes that build a table at once. Sorting and packing is several times faster than inserting.
import type { Key } from '../keys/types.js';
import { viewOf } from '../reading/table-view.js';
import { rowChanges } from '../tables/row-changes.js';
import { newRows, TableData, type Rows } from '../tables/table-data.js';
import { deepEqual } from '../values/equal.js';
import type { UnknownEntity } from '../values/types.js';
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
  const { spec } = table;
  const previous = table.data.rows;
  const rows = newRows(values.length);
  const entities: UnknownEntity[] = [];
  for (const value of values) {
    const entity = table.admit(value);
    const id = spec.idOf(entity);
    const slot = rows.reserve(id);
    if (slot < entities.length && onRepeat === 'refuse') throw takenId(spec, id);
    entities[slot] = familiar(table, previous, id, entity);
  }
  table.swap(TableData.build(spec, rows, entities));
}

/** Makes a table equal to another version of it, which may have come from another definition. */
export function restoreTable(table: TableDraft, target: TableData): void {
  if (target.spec !== table.spec) return setAll(table, viewOf(target).toArray());
  const previous = table.data;
  table.swap(target);
  for (const { id, after, afterSlot } of rowChanges(previous, target)) {
    const known = after && familiar(table, previous.rows, id, after);
    if (known !== after) table.replace(afterSlot!, known!);
  }
}

/** An entity that is merely equal is no change, so it keeps the identity that readers know. */
function familiar(
  { draft, position }: TableDraft,
  previous: Rows,
  id: Key,
  entity: UnknownEntity,
): UnknownEntity {
  const stored = previous.size > 0 && previous.get(id);
  return stored && deepEqual(stored, entity) ? stored : draft.familiar(position, id, entity);
}

import type { Key, Transaction, WritableTable } from 'keyfold';
import type { UnknownEntity, UnknownTables } from 'keyfold/extend';
import type { Source, Touched } from '../types.js';

/** What the store should have under one id. */
export interface Write extends Touched {
  readonly entity: UnknownEntity | undefined;
}

type AnyWritableTable = WritableTable<UnknownTables[string]>;

/** Makes the writes, and puts added and moved entities where the source has them. O(log² n) for each. */
export function applyWrites(tx: Transaction<UnknownTables>, writes: Iterable<Write>, source: Source): void {
  const unplaced = new Map<string, Write[]>();
  for (const write of writes) {
    const table = tx[write.table]!;
    if (!write.entity) {
      table.remove(write.id);
      continue;
    }
    const isStored = table.has(write.id);
    if (isStored) table.set(write.entity);
    if (isStored && !write.moved) continue;
    if (!unplaced.has(write.table)) unplaced.set(write.table, []);
    unplaced.get(write.table)!.push(write);
  }
  for (const [name, list] of unplaced) place(tx[name]!, list, (a, b) => source.compare(name, a, b));
}

function place(table: AnyWritableTable, writes: Write[], compare: (a: Key, b: Key) => number): void {
  // Moved entities wait at the end, so that the first `end` entities are in order and can be searched.
  const moved = new Set(writes.filter(({ id }) => table.has(id)));
  for (const { id } of moved) table.move(id, -1);
  let end = table.size - moved.size;

  const comesBefore = (position: number, id: Key): boolean =>
    compare(table.slice(position, position + 1).ids()[0]!, id) < 0;

  let low = 0;
  for (const write of writes.sort((a, b) => compare(a.id, b.id))) {
    if (low < end && comesBefore(end - 1, write.id)) low = end; // Most entities are added last.
    for (let high = end; low < high;) {
      const middle = (low + high) >>> 1;
      if (comesBefore(middle, write.id)) low = middle + 1;
      else high = middle;
    }
    if (moved.has(write)) table.move(write.id, low);
    else table.add(write.entity!, { at: low });
    low++;
    end++;
  }
}

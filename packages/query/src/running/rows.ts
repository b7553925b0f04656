// Rows are made when they are first read, and keep every part of the row before them that is still right.
import { shallowEqual } from '../../../core/src/values/equal.js';
import { frozenList, setField } from '../../../core/src/values/kinds.js';
import type { UnknownEntity } from '../../../core/src/values/types.js';
import type { Selection } from '../spec/compiled.js';
import { succeedAll, type Entry, type Shaped } from './entries.js';
import { selectRelated } from './nested.js';
import type { World } from './world.js';

/** The row of an entry, in any world that the entry is true of. */
export function rowOf(world: World, selection: Selection, entry: Entry): UnknownEntity {
  if (!selection.isShaped) return entry.entity;
  if (!entry.shaped) {
    const { heirloom } = entry;
    const latest = heirloom?.latest;
    const shaped = latest && shape(world, selection, entry.entity, latest);
    entry.shaped =
      shaped && (shaped.row === latest.row || !heirloom!.inherited)
        ? shaped
        : shape(world, selection, entry.entity, heirloom?.inherited);
    entry.heirloom = undefined;
    if (heirloom) heirloom.latest = entry.shaped;
  }
  return entry.shaped.row;
}

function shape(world: World, { withs, counts }: Selection, entity: UnknownEntity, earlier?: Shaped): Shaped {
  const row = { ...entity };
  const attach = (name: string, value: object): void => {
    const known = earlier?.row[name];
    setField(row, name, shallowEqual(known, value) ? known : value);
  };

  const parts = withs.map(({ relation, selection }, place) => {
    const entries = selectRelated(world, relation, selection, entity);
    const earlierEntries = earlier?.parts[place];
    if (earlierEntries) succeedAll(world.tables[relation.to]!, earlierEntries, entries);
    const rows = entries.map((entry) => rowOf(world, selection, entry));
    if (relation.many) attach(relation.name, frozenList(rows));
    else setField(row, relation.name, rows[0] ?? null);
    return selection.isShaped ? entries : undefined;
  });
  if (counts.length > 0) {
    const numbers = {};
    for (const { name, read } of counts) setField(numbers, name, read(world, entity));
    attach('_count', Object.freeze(numbers));
  }
  return { row: earlier && shallowEqual(earlier.row, row) ? earlier.row : Object.freeze(row), parts };
}

import type { Key, Slice, Snapshot, Store } from 'keyfold';
import { hashKey, type TableInfo, type UnknownEntity, type UnknownTables } from 'keyfold/extend';

type State = Snapshot<UnknownTables>;

/** Whether a reference or an optimistic write would break if an entity were evicted. O(log n). */
export function isNeeded(store: Store<UnknownTables>, info: TableInfo, id: Key): boolean {
  const confirmed = store.getConfirmedState();
  const shown = store.getState();
  if (isReferenced(confirmed, info, id)) return true;
  if (shown === confirmed) return false;
  if (confirmed[info.name]!.get(id) !== shown[info.name]!.get(id) || isReferenced(shown, info, id))
    return true;
  // A pending move leaves the entity itself alone. It shows in that both its neighbours are new.
  return [-1, 1].every((step) => neighbour(confirmed, info, id, step) !== neighbour(shown, info, id, step));
}

function isReferenced(state: State, info: TableInfo, id: Key): boolean {
  return info.referencedBy.some(({ table, name, unique }) => {
    const index = state[table]!.by[name]!;
    if (!index.has(id)) return false;
    if (table !== info.name) return true;
    // A reference to itself goes with it.
    const referrers = unique ? index.anyOf([id]) : (index.get(id) as Slice<UnknownEntity>);
    return referrers.size > 1 || !referrers.has(id);
  });
}

function neighbour(state: State, info: TableInfo, id: Key, step: number): unknown {
  const table = state[info.name]!;
  const position = table.indexOf(id) + step;
  const entity = position < 0 ? undefined : table.at(position);
  return entity && hashKey(info.idOf(entity));
}

import type { Snapshot, Store } from 'keyfold';
import { inspect, type UnknownTables } from 'keyfold/extend';
import type { Unsaved } from './outbox.js';

const statesAtDetach = new WeakMap<Store<UnknownTables>, Snapshot<UnknownTables>>();

/** Notes that all a store now has came from a database or went to one, so it is no early write next time. */
export function noteDetached(store: Store<UnknownTables>): void {
  statesAtDetach.set(store, store.getConfirmedState());
}

/**
 * What was added to a store or edited before `persist` was called. Unlike `initial`, that is kept along with
 * the saved entities. Removals are left out: with the commits gone, one cannot be told from an eviction, or
 * from clearing the store after a sign-out. O(n) for each table that was written.
 */
export function* earlyWrites(store: Store<UnknownTables>): Generator<Unsaved> {
  const { tables, initialState } = inspect(store);
  const earlier = statesAtDetach.get(store) ?? initialState;
  const state = store.getConfirmedState();
  for (const [table, info] of tables) {
    if (state[table] === earlier[table]) continue;
    for (const entity of state[table]!) {
      const id = info.idOf(entity);
      const base = earlier[table]!.get(id);
      if (base !== entity) yield { table, id, base, entity, placed: base === undefined };
    }
  }
}

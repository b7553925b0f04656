import { compareKeys, inspect } from 'keyfold/extend';
import { createReconciler } from '../index.js';

/** Binds a store to a source that is a Map of `{ value, rank }` per table. Ids must be primitives. */
export function bindMemorySource(store, initial = {}) {
  const names = [...inspect(store).tables.keys()];
  const rows = Object.fromEntries(names.map((name) => [name, new Map()]));
  let nextRank = 0;
  const compare = (table, a, b) => rows[table].get(a).rank - rows[table].get(b).rank || compareKeys(a, b);
  const entries = (table) =>
    [...rows[table].keys()]
      .sort((a, b) => compare(table, a, b))
      .map((id) => ({ id, value: rows[table].get(id).value }));

  function put(table, id, value, rank = rows[table].get(id)?.rank ?? nextRank) {
    nextRank = Math.max(nextRank, rank + 1);
    if (value === undefined) rows[table].delete(id);
    else rows[table].set(id, { value, rank });
  }

  const counts = { written: 0, notified: 0 };
  const source = {
    origin: 'memory',
    read: (table, id) => rows[table].get(id) && { id, value: rows[table].get(id).value },
    compare,
    write({ state }, changes) {
      counts.written += changes.length;
      const position = ({ table, id }) => state[table].indexOf(id);
      for (const { table, id, before, after } of changes.toSorted((a, b) => position(a) - position(b))) {
        put(table, id, after, before ? undefined : nextRank);
      }
    },
  };
  const reconciler = createReconciler(inspect(store).store, source, () => counts.notified++);

  for (const [table, values] of Object.entries(initial)) {
    for (const value of values) put(table, value.id, value);
  }
  const reload = () => reconciler.load(new Map(names.map((name) => [name, entries(name)])));
  reload();

  return {
    reconciler,
    counts,
    entries,
    reload,
    /** Changes the source by `[table, id, value, rank?]`; an undefined value removes. */
    receive(changes) {
      const touched = changes.map(([table, id, value, rank]) => {
        const before = rows[table].get(id)?.rank;
        put(table, id, value, rank);
        return { table, id, moved: rows[table].get(id)?.rank !== before };
      });
      reconciler.update(touched);
    },
    held: () => reconciler.conflicts.map(({ table, id, error }) => `${table} ${id} ${error.code}`),
  };
}

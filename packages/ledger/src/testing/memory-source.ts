import { compareKeys, inspect } from 'keyfold/extend';
import { attach } from '../index.js';

/** Binds a store to a source that is a Map of `{ value, rank, copy }` per table. Ids must be primitives. */
export function bindMemorySource(store, initial = {}, kind = 'merge') {
  const names = [...inspect(store).tables.keys()];
  const rows = Object.fromEntries(names.map((name) => [name, new Map()]));
  let nextRank = 0;
  const compare = (table, a, b) => rows[table].get(a).rank - rows[table].get(b).rank || compareKeys(a, b);
  const read = (table, id) => {
    const row = rows[table].get(id);
    return row && { id, value: row.value, ...(row.copy && { copy: row.copy }) };
  };
  const entries = (table) =>
    [...rows[table].keys()].sort((a, b) => compare(table, a, b)).map((id) => read(table, id));

  function put(table, id, value, rank = rows[table].get(id)?.rank ?? nextRank, copy) {
    nextRank = Math.max(nextRank, rank + 1);
    if (value === undefined) rows[table].delete(id);
    else rows[table].set(id, { value, rank, copy });
  }

  const counts = { written: 0, notified: 0 };
  const events = [];
  const link = attach(store, {
    origin: 'memory',
    kind,
    read,
    compare,
    write(event) {
      const { commit, changes } = event;
      events.push(event);
      counts.written += changes.length;
      const position = ({ table, id }) => commit.state[table].indexOf(id);
      for (const { table, id, before, after, moved, copy } of changes.toSorted(
        (a, b) => position(a) - position(b),
      )) {
        put(table, id, after, before && !moved ? undefined : nextRank, copy);
      }
    },
    onConflicts: () => counts.notified++,
  });

  for (const [table, values] of Object.entries(initial)) {
    for (const value of values) put(table, value.id, value);
  }
  const reload = () => link.load(new Map(names.map((name) => [name, entries(name)])));
  reload();

  return {
    link,
    counts,
    events,
    entries,
    reload,
    values: (table) => entries(table).map(({ value }) => value),
    /** Changes the source by `[table, id, value, rank?, copy?]`; an undefined value removes. */
    receive(changes) {
      const touched = changes.map(([table, id, value, rank, copy]) => {
        const before = rows[table].get(id)?.rank;
        put(table, id, value, rank, copy);
        return { table, id, moved: rows[table].get(id)?.rank !== before };
      });
      link.update(touched);
    },
    held: () => link.conflicts.map(({ table, id, error }) => `${table} ${id} ${error.code}`),
  };
}

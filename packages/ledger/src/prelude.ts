// Before a store's first source nothing need follow its commits, so a sign-out has to be told from the state alone.
import type { Key } from 'keyfold';
import { stateOf } from '../../core/src/reading/snapshot.js';
import { predecessorOf } from './departed.js';
import type { Ledger } from './ledger.js';
import type { KeptChange } from './types.js';

/**
 * Tells which removals from `initial`, among the `changes` since then, are to reach the first source. A table that
 * has lost all of it counts as cleared. Then only a `rekey`'s do, or its entity would be there twice.
 * A `rekey` is known by an entity in the same place that differs only in its id.
 */
export function firstRemovalsToKeep(
  { initial, state, tables }: Ledger,
  changes: readonly KeptChange[],
): (table: string, id: Key) => boolean {
  // `clear` and `setAll` build a table anew, with other slots.
  const editedInPlace = [...tables.keys()].filter((_, position) =>
    stateOf(state).tables[position]!.rows.sharesSlotsWith(stateOf(initial).tables[position]!.rows),
  );
  function isRekeyed(table: string, id: Key): boolean {
    const successor = editedInPlace.includes(table) && state[table]!.at(initial[table]!.indexOf(id));
    if (!successor) return false;
    const info = tables.get(table)!;
    const newId = info.idOf(successor);
    return !initial[table]!.has(newId) && !!predecessorOf(info, newId, { previous: initial, state });
  }

  const isSignOut = [...tables.keys()].some((name) => {
    const removed = changes.filter(({ table, after }) => table === name && after === undefined);
    return removed.length === initial[name]!.size && removed.some(({ id }) => !isRekeyed(name, id));
  });
  return (table, id) => !isSignOut || isRekeyed(table, id);
}

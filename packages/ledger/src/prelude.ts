// Before a store's first source nothing need follow its commits, so a sign-out has to be told from the state alone.
import type { Key } from 'keyfold';
import { stateOf } from '../../core/src/reading/snapshot.js';
import type { Ledger } from './ledger.js';
import type { KeptChange } from './types.js';

/**
 * Tells which removals from `initial`, among the `changes` since then, are to reach the first source. A table that
 * has lost all of it counts as cleared. Then only a `rekey`'s do, or its entity would be there twice.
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
    return !!successor && !initial[table]!.has(tables.get(table)!.idOf(successor));
  }

  const removed = changes.filter(({ table, id, after }) => after === undefined && !isRekeyed(table, id));
  const isSignOut = [...tables.keys()].some((name) => {
    const count = removed.filter(({ table }) => table === name).length;
    return count > 0 && count === initial[name]!.size;
  });
  return (table, id) => !isSignOut || isRekeyed(table, id);
}

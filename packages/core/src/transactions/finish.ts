import { KeyfoldError, nameOf, show } from '../errors.js';
import type { IndexData } from '../tables/index-data.js';
import type { State } from '../tables/state.js';
import type { TableData } from '../tables/table-data.js';
import type { Draft } from './draft.js';
import { settleReferences } from './references.js';

/** Ends a transaction: the state that it made, or the error of the first constraint that it broke. */
export function finish(draft: Draft): State {
  // References first, since a cascade may free a contested key.
  if (draft.looseEnds.length > 0) settleReferences(draft);
  const state = draft.toState();
  state.tables.forEach((table, position) => {
    if (table === draft.base.tables[position]) return;
    for (const index of table.indexes) if (index.contests) throw takenKey(table, index);
  });
  return state;
}

function takenKey({ rows }: TableData, index: IndexData): KeyfoldError {
  const { place } = index.spec;
  const key = index.contests!.keyAt(index.contests!.slots()[0]!);
  const holder = index.holderOf(key)!;
  const ids = [holder, ...index.slotsUnder(key).filter((slot) => slot !== holder)].map((slot) =>
    rows.keyAt(slot),
  );
  return new KeyfoldError(
    'duplicate-key',
    `${nameOf(place)} must be unique: ${show(key)} belongs to ${show(ids[0])}, so ${show(ids[1])} cannot have it. ` +
      "Change one of them or, when adding, pass { onConflict: 'replace' }. Nothing was written.",
    { ...place, key, ids },
  );
}

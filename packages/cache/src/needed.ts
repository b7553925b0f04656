import type { Key, Slice } from 'keyfold';
import type { TableInfo, UnknownEntity } from 'keyfold/extend';
import type { Ledger } from '../../ledger/src/index.js';

/** Whether a reference or an optimistic write would break if an entity were evicted. O(log n). */
export function isNeeded(ledger: Ledger, info: TableInfo, id: Key): boolean {
  if (ledger.isProposedOn(info.name, id)) return true;
  return info.referencedBy.some(({ table, name, unique, options }) => {
    const index = ledger.state[table]!.by[name]!;
    if (options.loose || !index.has(id)) return false;
    if (table !== info.name) return true;
    // A reference to itself goes with it.
    const referrers = unique ? index.anyOf([id]) : (index.get(id) as Slice<UnknownEntity>);
    return referrers.size > 1 || !referrers.has(id);
  });
}

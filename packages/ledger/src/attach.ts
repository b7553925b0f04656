import { KeyfoldError, type Key } from 'keyfold';
import { inspect } from 'keyfold/extend';
import { Judge, type Party } from './judging/judge.js';
import { ledgerOf } from './ledger.js';
import type { Bookmark, Conflict, Link, Source } from './types.js';

/** The judge of each store that has a source. There is one for all of them, so they cannot disagree. */
const judges = new WeakMap<object, Judge>();

/** The held entities of a store, whichever source keeps them. */
export function conflictsOf(store: object): readonly Conflict[] {
  return judges.get(store)?.report.list ?? [];
}

/** Has a source follow a store from now on. Call the link's `load` before its first `update`. */
export function attach(store: object, source: Source): Link {
  const ledger = ledgerOf(store);
  const judge = judges.get(store) ?? new Judge(ledger);
  const party: Party = { source, isLoaded: false, touched: [] };
  let ending: { readonly bookmark: Bookmark; readonly conflicts: readonly Conflict[] } | undefined;
  judges.set(store, judge);
  judge.parties.add(party);
  ledger.sources.add(source);
  ledger.books.isKeeping = true;

  return {
    get conflicts() {
      return ending?.conflicts ?? judge.report.list;
    },
    load(contents) {
      if (!ending) judge.load(party, contents);
    },
    update(touched) {
      if (ending) return;
      for (const item of touched) if (ledger.tables.has(item.table)) party.touched.push(item);
      if (party.touched.length > 0) judge.settle();
    },
    discard(conflict) {
      if (!ledger.tables.has(conflict?.table) || conflict.id == null) {
        throw new KeyfoldError('misuse', 'discard takes one of the entries of `conflicts`.');
      }
      const { table, id } = conflict;
      if (inspect(ledger.store).isInTransaction()) {
        throw new KeyfoldError(
          'misuse',
          'discard cannot be rolled back, so call it outside the transaction.',
        );
      }
      if (ending || ledger.asideOf(table, id)?.reason !== 'held') return;
      ledger.transact({ kind: 'amend' }, (_, puts) => void puts.push({ table, id }));
    },
    reset() {
      if (!ending) ledger.reset(source);
    },
    detach() {
      ending ??= { bookmark: ledger.bookmark(), conflicts: judge.report.list };
      ledger.sources.delete(source);
      if (judge.parties.delete(party) && judge.parties.size === 0) {
        judge.stop();
        judges.delete(store);
      }
      return ending.bookmark;
    },
  };
}

/** Where a source of the store keeps an entity in table order, if any can say. */
export function savedPositionOf(store: object, table: string, id: Key): readonly number[] | undefined {
  for (const { source } of judges.get(store)?.parties ?? []) {
    const position = source.positionOf?.(table, id);
    if (position) return position;
  }
  return undefined;
}

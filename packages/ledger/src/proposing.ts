// For optimistic writes that are kept as their changes: the function runs once, and the changes are replayed.
import type { Commit, Pending, Transaction } from 'keyfold';
import type { UnknownTables } from 'keyfold/extend';
import { engineOf } from '../../core/src/store/create-store.js';
import { toCommit } from '../../core/src/store/engine.js';
import { changesOf, type Footprint } from '../../core/src/store/footprint.js';
import { startOptimistic } from '../../core/src/store/optimistic.js';
import type { TransactionOptions } from '../../core/src/store/types.js';
import { Transition, type State } from '../../core/src/tables/state.js';
import type { Draft } from '../../core/src/transactions/draft.js';
import { finish } from '../../core/src/transactions/finish.js';
import { runBody } from '../../core/src/transactions/transaction.js';
import { ledgerOf, type Ledger, type Statement } from './ledger.js';
import { Reach } from './reach.js';
import { attempt } from './traits.js';
import type { Aside } from './types.js';

type Body = (tx: Transaction<UnknownTables>) => unknown;

/**
 * Runs a transaction on the visible state, and gives the commit that it would be. None of it is published, but
 * the evicted entities that it removes or builds on come back first, or the commit could not show what it did to them.
 * `prepare` gets each `tx` before it is used, that of a joined action too. Not for use inside a transaction.
 */
export function rehearse(
  store: object,
  run: Body,
  options: TransactionOptions,
  prepare: Body,
): { result: unknown; commit: Commit<UnknownTables> } {
  const { layers } = engineOf(store);
  const ledger = ledgerOf(store);
  let result: unknown;
  let rehearsal!: Draft;
  const state = layers.run(
    layers.visible,
    (draft) => (result = runBody((rehearsal = Object.assign(draft, { prepare })), run)),
    options.exact,
  );
  const reached = [...ledger.recaller.struckIn(rehearsal), ...cascadeOf(ledger, rehearsal, state)].filter(
    ({ reason }) => reason === 'evicted',
  );
  if (reached.length > 0) {
    ledger.transact({ kind: 'verdict', origin: 'cache', label: 'load' }, () => {
      const draft = layers.draft!;
      ledger.recaller.exempt.delete(draft);
      for (const { table, id } of reached)
        ledger.recaller.recall(draft, draft.catalog.tableNamed(table, 'A write'), id);
    });
  }
  return { result, commit: toCommit(new Transition(layers.visible, state), options) };
}

/** What is set aside and would go with a transaction's removals. Throws if any of that restricts them. */
function cascadeOf(ledger: Ledger, draft: Draft, state: State): Aside[] {
  const { shelf, isKeeping } = ledger.books;
  // What follows a new id is gone from its old one too, but is not removed.
  if (shelf.entities.size === 0 || draft.looseEnds.some(({ kind }) => kind === 'renamed')) return [];
  const reach = new Reach(shelf, draft, state, []);
  reach.followWrites();
  reach.followRemovals(isKeeping, true);
  return reach.puts.values().flatMap(({ table, id, aside }) => (!aside && ledger.asideOf(table, id)) || []);
}

/**
 * An optimistic write that is never dropped: while it throws or breaks a constraint it shows nothing, and waits
 * for a change to what it tried. It is replayed when an id that it used is replaced, and must then use the new one.
 */
export function propose(store: object, run: Body, statement: Statement): Pending<UnknownTables> {
  const engine = engineOf(store);
  const patiently: Body = (tx) => {
    const draft = engine.layers.draft!;
    const tryIt = (): void => {
      try {
        run(tx);
        finish(draft);
      } catch (error) {
        for (const change of changesOf(new Transition(draft.base, draft.toState())).values()) {
          (draft.reader as Footprint | undefined)?.change(draft.catalog.tables[change.table]!, change);
        }
        throw error;
      }
    };
    attempt(() => draft.attempt(tryIt));
  };
  return startOptimistic(engine, patiently, statement, true);
}

/** Inside a transaction, writes entities that have been through their schema before. `onDelete` still applies. */
export function verbatim(store: object, run: () => void): void {
  const draft = engineOf(store).layers.draft!;
  const { exact } = draft;
  try {
    draft.exact = true;
    run();
  } finally {
    draft.exact = exact;
  }
}

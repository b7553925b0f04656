import type { UnknownTables } from '../definitions/types.js';
import { expectOptions, misuse } from '../errors.js';
import { runBody, type TransactionBody } from '../transactions/transaction.js';
import type { Engine, Intent } from './engine.js';
import { Footprint } from './footprint.js';
import { readIds, renameIn, thenAdopt, underEitherId } from './new-ids.js';
import type { Proposal, Write } from './proposals.js';
import type { CommitOptions, Pending } from './types.js';

let serials = 0;

/**
 * One that was dropped on replay can still be confirmed: the server may well have accepted it, and its
 * answer must not be lost. One that a reset dropped belongs to the last user, and settling it does nothing.
 */
export function startOptimistic(
  engine: Engine,
  body: TransactionBody,
  options?: CommitOptions,
  followsIds?: boolean,
): Pending<UnknownTables> {
  engine.expectNoTransaction('optimistic');
  const { proposals } = engine.layers;
  const { catalog } = engine.initial;
  const proposal: Proposal = {
    write: (draft) => runBody(draft, body),
    options,
    serial: serials++,
    followsIds,
    over: engine.layers.confirmed,
    footprint: new Footprint(),
    changes: new Map(),
  };
  let isSettled = false;

  function settle(replacement: Write, settles: Intent['settles']): void {
    if (proposals !== engine.layers.proposals) return;
    // Set before the commit, whose listeners may try to settle it again.
    isSettled = true;
    try {
      engine.commit(replacement, { ...options, settles });
    } catch (error) {
      isSettled = false;
      throw error;
    }
  }

  engine.propose(proposal);
  return {
    confirm(answer, confirmOptions) {
      engine.expectNoTransaction('confirm');
      expectOptions(confirmOptions, ['ids'], 'confirm()');
      if (isSettled)
        throw misuse('This optimistic write is already confirmed or rolled back. Use transact().');
      const ids = readIds(catalog, confirmOptions?.ids);
      const write =
        answer === undefined
          ? proposal.write
          : underEitherId((draft) => runBody(draft, answer), proposal.staleIds);
      settle(thenAdopt(write, ids), {
        proposal,
        ids,
        isVerbatim: answer === undefined,
        rename: (news) => ids.forEach((id) => renameIn(proposals, catalog, id, news)),
      });
    },
    rollback() {
      engine.expectNoTransaction('rollback');
      if (!isSettled) settle(() => {}, { proposal, isVerbatim: false });
    },
  };
}

import type { UnknownTables } from '../definitions/types.js';
import { misuse } from '../errors.js';
import { runBody, type TransactionBody } from '../transactions/transaction.js';
import type { Engine } from './engine.js';
import type { Write } from './layers.js';
import type { CommitOptions, Pending } from './types.js';

/**
 * One that was dropped on replay can still be confirmed: the server may well have accepted it, and its
 * answer must not be lost.
 */
export function startOptimistic(
  engine: Engine,
  body: TransactionBody,
  options?: CommitOptions,
): Pending<UnknownTables> {
  engine.expectNoTransaction('optimistic');
  const write: Write = (draft) => runBody(draft, body);
  let isSettled = false;

  function settle(replacement: Write): void {
    // Set before the commit, whose listeners may try to settle it again.
    isSettled = true;
    try {
      engine.commit(replacement, options, write);
    } catch (error) {
      isSettled = false;
      throw error;
    }
  }

  engine.addPending(write, options);
  return {
    confirm(answer) {
      engine.expectNoTransaction('confirm');
      if (isSettled)
        throw misuse('This optimistic write is already confirmed or rolled back. Use transact().');
      settle(answer === undefined ? write : (draft) => runBody(draft, answer));
    },
    rollback() {
      engine.expectNoTransaction('rollback');
      if (!isSettled) settle(() => {});
    },
  };
}

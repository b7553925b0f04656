import { KeyfoldError } from 'keyfold';
import { describeCause } from '../../ledger/src/index.js';
import { hasIndexedDB } from './support.js';

const refusals = new WeakSet<KeyfoldError>();

/** An error for a database that this code must not use. Waiting will not mend it, so it is not retried. */
export function refusal(name: string, reason: string, cause?: unknown): KeyfoldError {
  const message = `The database "${name}" ${reason} It was left as it is, and changes are not being saved.`;
  const error = new KeyfoldError('storage', message, { cause });
  refusals.add(error);
  return error;
}

/** Whether {@link refusal} made this error. */
export function isRefusal(error: KeyfoldError): boolean {
  return refusals.has(error);
}

/** Whether waiting may mend an error: IndexedDB is there, and it was IndexedDB that failed. */
export function isWorthRetrying(error: unknown): boolean {
  return error instanceof KeyfoldError && error.cause !== undefined && !isRefusal(error) && hasIndexedDB();
}

/** A warning that the saved entities are gone. Nothing can bring them back, but the user can be told. */
export function dataLossError(name: string): KeyfoldError {
  return new KeyfoldError(
    'storage',
    `The browser found its storage corrupt and deleted it, so the database "${name}" starts again from what the store has.`,
  );
}

/** Whatever IndexedDB threw, as a `storage` error. */
export function storageError(name: string, cause: unknown): KeyfoldError {
  if (cause instanceof KeyfoldError) return cause;
  const isFull = nameOf(cause) === 'QuotaExceededError';
  const problem = isFull ? 'is out of space; free some' : `could not be used: ${describeCause(cause)}`;
  return new KeyfoldError(
    'storage',
    `The database "${name}" ${problem}. The store keeps working, and unsaved changes will be tried again.`,
    { cause },
  );
}

/** The name by which IndexedDB tells its errors apart, or `''` if something else was thrown. */
export function nameOf(cause: unknown): string {
  return String((cause as Error | null | undefined)?.name ?? '');
}

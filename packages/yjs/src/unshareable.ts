import { KeyfoldError, type Key } from 'keyfold';
import type { UnknownEntity } from 'keyfold/extend';
import { describeCause, describeKey, isPlainObject } from '../../ledger/src/index.js';

/** The value as an entity. Throws if it is none, as one that is held may be. */
export function expectEntity(value: unknown): UnknownEntity {
  if (isPlainObject(value)) return value;
  throw new KeyfoldError('invalid-entity', 'It is not a plain object.');
}

/** The error for an entity that no document can hold. */
export function unshareable(
  table: string,
  id: Key,
  cause: unknown,
  outcome = 'Until then its changes stay on this device.',
): KeyfoldError {
  return new KeyfoldError(
    cause instanceof KeyfoldError ? cause.code : 'invalid-entity',
    `${describeKey(id)} in ${table} cannot be shared. ${describeCause(cause)}. ${outcome}`,
    { table, ids: [id], cause },
  );
}

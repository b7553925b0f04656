import { KeyfoldError, type Key } from 'keyfold';
import { describeKey } from '../../ledger/src/index.js';
import { storageObstacle } from '../../storage/src/index.js';

/** Says that an entity holds back its commits, and why. With a `cause`, it is tried again unasked. */
export function entityFault(table: string, id: Key, reason: string, cause?: unknown): KeyfoldError {
  return new KeyfoldError(
    'storage',
    `${describeKey(id)} in ${table} cannot be saved: ${reason}. ` +
      'Replace that with plain data, or remove the entity. Until then, no commit that wrote it is saved.',
    { table, ids: [id], cause },
  );
}

/** Why an entity cannot be saved, if `findObstacle` sees a reason. By default, if it would not come back as it is. */
export function storageFault(
  table: string,
  id: Key,
  entity: unknown,
  findObstacle = storageObstacle,
): KeyfoldError | undefined {
  const obstacle = findObstacle(entity);
  return obstacle ? entityFault(table, id, `it has ${obstacle}`) : undefined;
}

import { KeyfoldError, type Key } from 'keyfold';
import { describeKey } from '../../conflicts/src/index.js';
import { storageObstacle } from '../../storage/src/index.js';

/** Why an entity cannot be saved, if it would not come back as it is. */
export function storageFault(table: string, id: Key, entity: unknown): KeyfoldError | undefined {
  const obstacle = storageObstacle(entity);
  if (!obstacle) return undefined;
  return new KeyfoldError(
    'storage',
    `${describeKey(id)} in ${table} cannot be saved: it has ${obstacle}. ` +
      'Replace that with plain data, or remove the entity. Until then, no commit that wrote it is saved.',
    { table, ids: [id] },
  );
}

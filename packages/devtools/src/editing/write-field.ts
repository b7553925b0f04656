import type { Key, Store } from 'keyfold';
import type { TableInfo, UnknownEntity, UnknownTables } from 'keyfold/extend';

/** One field of one entity. */
export interface FieldAddress {
  readonly table: TableInfo;
  readonly entity: UnknownEntity;
  readonly field: string;
}

/**
 * Sets one field in an ordinary transaction, which the schema and every constraint check. A field of the id
 * is changed by `rekey`, so that references follow. Returns the entity's id afterwards.
 */
export function writeField(
  store: Store<UnknownTables>,
  { table, entity, field }: FieldAddress,
  value: unknown,
): Key {
  const id = table.idOf(entity);
  const changes = { [field]: value };
  const isIdField = [table.id].flat().includes(field);
  const written = store.transact(
    (tx) => {
      const writes = tx[table.name]!;
      return isIdField ? writes.rekey(id, table.idOf({ ...entity, ...changes })) : writes.update(id, changes);
    },
    { label: `edit ${table.name}.${field}`, origin: 'devtools' },
  );
  return table.idOf(written);
}

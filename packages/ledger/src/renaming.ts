// What `rekey` and `onDelete: 'unset'` do to an entity, for one that is not in a table: it is set aside, or is
// part of an undo step or of a queued mutation.
import type { Key } from 'keyfold';
import type { UnknownEntity } from 'keyfold/extend';
import type { IndexSpec } from '../../core/src/definitions/index-spec.js';
import type { TableSpec } from '../../core/src/definitions/table-spec.js';
import { sameKey } from '../../core/src/keys/compare.js';
import { repointed } from '../../core/src/transactions/references.js';

/** An entity under another id. One whose id is computed stays as it is. */
export function withId({ idFields, idSource }: TableSpec, entity: UnknownEntity, id: Key): UnknownEntity {
  const parts = typeof idSource === 'string' ? [id] : (id as readonly Key[]);
  return { ...entity, ...Object.fromEntries((idFields ?? []).map((field, part) => [field, parts[part]])) };
}

/** An entity that refers to `to`, or to nothing, where it referred to `from`. A computed key stays as it is. */
export function withTarget(index: IndexSpec, entity: UnknownEntity, from: Key, to: Key): UnknownEntity {
  return index.fields ? { ...entity, ...repointed(index, entity, (key) => sameKey(key, from), to) } : entity;
}

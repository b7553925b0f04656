import { deepEqual } from 'keyfold/extend';
import { isPlainObject, type Copy } from '../../ledger/src/index.js';
import type { Row, Saved } from './format.js';
import type { Identities } from './identities.js';
import { decodeId, encodeId, hashRow } from './ids.js';
import { isPosition } from './position.js';

/** The row that stores an entity. It has no field that it does not need. */
export function encodeRow(table: string, saved: Saved, identities: Identities): Row {
  const { id, position, value, copy, life } = saved;
  const row: Row = { table, key: encodeId(id), position, entity: value };
  if (copy) {
    const { value: answer, ...age } = copy;
    row.copy = deepEqual(answer, value) ? age : copy;
  }
  if (life) row.life = life;
  const marks = identities.marksOf(contentOf(row));
  if (marks) row.marks = marks;
  return row;
}

/** A row's content, or `undefined` if its key is no id. Damage to any other field costs only what that one said. */
export function decodeRow(row: Row, identities: Identities): Saved | undefined {
  const id = decodeId(row.key);
  if (id === undefined) return undefined;
  // A row of format 1 has no marks, and cannot change without getting them, so its key will do.
  identities.restore(contentOf(row), (index) =>
    String(row.marks?.[index] ?? `${index} ${hashRow(row.table, id)}`),
  );
  return {
    id,
    position: isPosition(row.position) ? row.position : [0],
    value: row.entity ?? null,
    copy: copyOf(row),
    life: Number.isFinite(row.life) ? row.life! : 0,
  };
}

function contentOf({ entity, copy }: Row): unknown {
  return copy?.value ? [entity, copy.value] : entity;
}

function copyOf({ entity, copy }: Row): Copy | undefined {
  if (!copy || !Number.isFinite(copy.at)) return undefined;
  const value = copy.value ?? entity;
  return isPlainObject(value)
    ? { at: copy.at, value, ...(copy.isStale === true && { isStale: true }) }
    : undefined;
}

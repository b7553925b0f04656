import { KeyfoldError } from 'keyfold';
import { hashKey, type TableInfo } from 'keyfold/extend';
import { describeCause, describeKey } from '../describe.js';
import type { Content } from './node.js';
import type { Entry } from '../types.js';

/** Checks an entry by itself: its schema, its keys, and that it has the id it is kept under. Never throws. */
export function validate(table: TableInfo, entry: Entry | undefined): Content {
  if (!entry) return undefined;
  const { id, value } = entry;
  if (entry.error) return { entity: value, error: entry.error };
  const details = { table: table.name, ids: [id] };
  try {
    const entity = table.admit(value);
    const ownId = table.idOf(entity);
    if (hashKey(ownId) === hashKey(id)) return { entity };
    const message =
      `The entity kept as ${describeKey(id)} in ${table.name} has the id ${describeKey(ownId)}. ` +
      'Write it again under the right id, or discard it.';
    return { entity: value, error: new KeyfoldError('invalid-key', message, { ...details, key: ownId }) };
  } catch (cause) {
    if (cause instanceof KeyfoldError) return { entity: value, error: cause };
    const message =
      `Checking ${describeKey(id)} in ${table.name} threw: ${describeCause(cause)}. ` +
      'Write a valid entity under its id, or discard it.';
    return { entity: value, error: new KeyfoldError('invalid-entity', message, { ...details, cause }) };
  }
}

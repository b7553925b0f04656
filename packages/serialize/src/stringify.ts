import { KeyfoldError, type Key, type Slice } from 'keyfold';
import { encodeValue, isPlainObject, type Json } from './codec.js';
import { FORMAT, VERSION } from './format.js';

/**
 * A snapshot as text that `parse` reads back, and that is safe inside a `<script>` element. Any object of
 * tables, slices or arrays will do, so part of a state can be written too. Indexes are left out. Throws
 * `invalid-entity` for a class instance, function or symbol. O(size of the entities).
 */
export function stringify(state: { readonly [table: string]: Iterable<unknown> | undefined }): string {
  if (!isPlainObject(state)) throw notASnapshot();
  const tables = Object.entries(state).flatMap(([table, entities]) =>
    entities === undefined ? [] : [[table, encodeTable(table, entities)]],
  );
  try {
    const json = JSON.stringify({ format: FORMAT, version: VERSION, tables: Object.fromEntries(tables) });
    // Without "<", nothing can end the element or open a comment. Older engines end a line at the other two.
    return json.replaceAll('<', '\\u003c').replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
  } catch (cause) {
    throw new KeyfoldError('limit', 'The state is too large for one string. Write it in parts.', { cause });
  }
}

function encodeTable(table: string, entities: Iterable<unknown>): Json[] {
  if (typeof entities !== 'object' || typeof entities?.[Symbol.iterator] !== 'function') throw notASnapshot();
  const encoded: Json[] = [];
  try {
    for (const entity of entities) {
      if (!isPlainObject(entity)) throw new KeyfoldError('invalid-entity', 'It is not a plain object.');
      encoded.push(encodeValue(entity));
    }
  } catch (error) {
    if (!(error instanceof KeyfoldError)) throw error;
    const position = encoded.length;
    const id = isSlice(entities) ? entities.slice(position, position + 1).ids()[0] : undefined;
    const entity = id === undefined ? `the entity at position ${position}` : `the entity ${showId(id)}`;
    const message = `Cannot write ${entity} of ${table}. ${error.message}`;
    throw new KeyfoldError(error.code, message, id === undefined ? { table } : { table, ids: [id] });
  }
  return encoded;
}

function isSlice(entities: Iterable<unknown>): entities is Slice<unknown> {
  return 'ids' in entities;
}

function showId(id: Key): string {
  if (Array.isArray(id)) return `[${id.map(showId).join(', ')}]`;
  return typeof id === 'bigint' ? `${id}n` : typeof id === 'number' ? String(id) : JSON.stringify(id);
}

function notASnapshot(): KeyfoldError {
  return new KeyfoldError(
    'misuse',
    'stringify takes a snapshot, such as store.getState(), or an object of tables, such as { users: state.users }.',
  );
}

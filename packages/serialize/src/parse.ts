import { KeyfoldError, type Initial, type Tables } from 'keyfold';
import type { UnknownTables } from 'keyfold/extend';
import { decodeValue, isPlainObject } from './codec.js';
import { FORMAT, VERSION } from './format.js';

const OPENING = `{"format":"${FORMAT}","version":`;

/**
 * Reads what `stringify` wrote, as arrays of entities by table name: the `initial` of a store or snapshot.
 * The store checks ids, keys and schemas. Throws `storage` for text that is cut off, damaged, foreign or from
 * a newer version. O(length of the text).
 */
export function parse<T extends Tables = UnknownTables>(text: string): Initial<T> {
  if (typeof text !== 'string') {
    const given = text === null ? 'null' : typeof text;
    throw new KeyfoldError(
      'misuse',
      `parse takes the string that stringify returned, but was given ${given}.`,
    );
  }
  // Trimming also drops the byte order mark that an editor may have added.
  const document = readJson(text.trim());
  if (!isPlainObject(document) || document.format !== FORMAT) throw foreign();
  const { version, tables } = document;
  if (typeof version !== 'number' || !Number.isInteger(version) || version < 1) {
    throw damaged('It has no valid version.');
  }
  if (version > VERSION) throw newer(version);
  if (!isPlainObject(tables)) throw damaged('It has no tables.');
  const decoded = Object.entries(tables).map(([table, entities]) => [table, decodeTable(table, entities)]);
  return Object.fromEntries(decoded) as Initial<T>;
}

function readJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    if (text === '') throw new KeyfoldError('storage', 'The text is empty, or was cut off at its start.');
    if (!OPENING.startsWith(text.slice(0, OPENING.length))) throw foreign(cause);
    // A later version need not be JSON beyond its opening.
    const version = parseInt(text.slice(OPENING.length, OPENING.length + 10), 10);
    if (version > VERSION) throw newer(version);
    throw new KeyfoldError(
      'storage',
      `The text is cut off or damaged: its ${text.length} characters are not complete JSON. Use a whole copy.`,
      { cause },
    );
  }
}

function decodeTable(table: string, entities: unknown): unknown[] {
  if (!Array.isArray(entities)) throw damaged(`The table ${table} is not a list.`, table);
  return entities.map((json, position) => {
    try {
      const entity = decodeValue(json);
      if (!isPlainObject(entity)) throw new KeyfoldError('storage', 'It is not an object.');
      return entity;
    } catch (cause) {
      const code = cause instanceof KeyfoldError ? cause.code : 'limit';
      const place = `The text is damaged in the entity at position ${position} of ${table}.`;
      throw new KeyfoldError(code, `${place} ${(cause as Error).message} Use an intact copy.`, {
        table,
        cause,
      });
    }
  });
}

function foreign(cause?: unknown): KeyfoldError {
  const message = "The text is not in Keyfold's format. Pass what stringify from keyfold/serialize returned.";
  return new KeyfoldError('storage', message, { cause });
}

function newer(version: number): KeyfoldError {
  return new KeyfoldError(
    'storage',
    `The text is in version ${version} of the format, newer than the ${VERSION} that this code reads. Update Keyfold.`,
  );
}

function damaged(problem: string, table?: string): KeyfoldError {
  const message = `The text is damaged. ${problem} Use an intact copy.`;
  return new KeyfoldError('storage', message, table === undefined ? {} : { table });
}

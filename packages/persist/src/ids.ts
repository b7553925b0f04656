import type { Key } from 'keyfold';
import { hashKey } from 'keyfold/extend';

/** A primitive that is the same for one id of one table, and for no other. */
export function hashRow(table: string, id: Key): unknown {
  return hashKey([table, hashKey(id)]);
}

/** An id as an IndexedDB key. Booleans and bigints are not keys there, so they become tagged arrays. */
export function encodeId(id: Key): IDBValidKey {
  if (typeof id === 'boolean' || typeof id === 'bigint') return [typeof id, String(id)];
  return Array.isArray(id) ? ['array', ...id.map(encodeId)] : (id as string | number | Date);
}

/** How many parts a store lets a key have, and so how deep one can be. */
const MAX_KEY_PARTS = 1_000;

/** The id that {@link encodeId} turns into this key, or `undefined` if there is none. */
export function decodeId(key: unknown): Key | undefined {
  if (typeof key === 'string') return key;
  if (typeof key === 'number') return Number.isNaN(key) ? undefined : key;
  let partsLeft = MAX_KEY_PARTS;

  const decode = (part: unknown): Key | undefined => {
    if (part instanceof Date) return Number.isNaN(part.getTime()) ? undefined : part;
    if (!Array.isArray(part)) return typeof part === 'object' ? undefined : decodeId(part);
    const [tag, ...rest] = part as unknown[];
    if (tag === 'array') {
      if ((partsLeft -= rest.length) < 0) return undefined;
      const parts = rest.map(decode);
      return parts.includes(undefined) ? undefined : (parts as Key[]);
    }
    const [text] = rest;
    if (rest.length !== 1 || typeof text !== 'string') return undefined;
    if (tag === 'boolean' && /^(true|false)$/.test(text)) return text === 'true';
    return tag === 'bigint' && /^(0|-?[1-9]\d*)$/.test(text) ? BigInt(text) : undefined;
  };
  return typeof key === 'object' ? decode(key) : undefined;
}

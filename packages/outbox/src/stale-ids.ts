import type { Key } from 'keyfold';
import type { UnknownEntity } from 'keyfold/extend';
import { attempt, isPlainObject } from '../../ledger/src/index.js';
import type { TableInfos } from './changes.js';
import type { Tx } from './display.js';
import type { Queue } from './queue.js';

type Method = (...args: unknown[]) => unknown;

/**
 * Makes a transaction take a temporary id for the one that it became. A form or a handler that was made before
 * the answer came still has the old one. `add` is the exception: it starts another entity under that id.
 */
export function followStaleIds(tx: Tx, tables: TableInfos, queue: Queue, isSettling: boolean): void {
  for (const [table, info] of queue.aliases.count > 0 ? tables : []) {
    const rows = tx[table] as unknown as Record<string, Method>;
    const has = rows.has!.bind(rows);
    const toId = (id: unknown): unknown => (has(id) ? id : queue.aliases.idOf(table, id as Key));
    // While another tab's answer is on its way into the store, the old id is still the one on screen.
    const toEntity = (value: unknown): unknown => (isSettling ? value : queue.aliases.rewrite(table, value));
    // A part of an entity has no id of its own to be known by.
    const toFields = (id: unknown, fields: unknown): unknown => {
      const stored = isPlainObject(fields) && tx[table]!.get(id as never);
      const whole = stored && (toEntity({ ...stored, ...fields }) as UnknownEntity);
      return whole ? Object.fromEntries(Object.keys(fields).map((name) => [name, whole[name]])) : fields;
    };
    const toNewEntity = (value: unknown): unknown => {
      attempt(() => isSettling || queue.reclaim(table, info.idOf(value as UnknownEntity)));
      return toEntity(value);
    };

    const follow = (names: string[], first: (value: unknown) => unknown): void => {
      for (const name of names) {
        const [one, many] = [rows[name]!.bind(rows), rows[`${name}Many`]?.bind(rows)];
        rows[name] = (value, second) =>
          one(first(value), name === 'update' ? toFields(value, second) : second);
        if (many)
          rows[`${name}Many`] = (list, second) => many(Array.isArray(list) ? list.map(first) : list, second);
      }
    };
    follow(['get', 'has', 'indexOf', 'update', 'remove', 'move', 'rekey'], toId);
    follow(['set', 'upsert'], toEntity);
    follow(['add', 'getOrAdd'], toNewEntity);
  }
}

import type { Key } from 'keyfold';
import type { UnknownEntity } from 'keyfold/extend';
import { Aliases, attempt, isPlainObject, type NewId } from '../../ledger/src/index.js';
import { sameId, type TableInfos } from './changes.js';
import type { Tx } from './display.js';

type Method = (...args: unknown[]) => unknown;

/** Temporary ids as their echoes have them. That is a guess, so a mutation that relies on it is sent without it. */
export class Guesses extends Aliases {
  /** The way back, for each id that was asked about. */
  readonly back: Aliases;

  constructor(store: object, echoes: readonly NewId[]) {
    super(store);
    this.add(echoes);
    this.back = new Aliases(store);
  }

  override idOf(table: string, id: Key, since?: number): Key {
    const echo = super.idOf(table, id, since);
    if (!sameId(echo, id)) this.back.add([{ table, from: echo, to: id }]);
    return echo;
  }
}

/**
 * Makes a transaction take a temporary id for the one that it became. A form or a handler that was made before
 * the answer came still has the old one. `add` may start another entity under that id, which `reclaim` hears of.
 */
export function followStaleIds(
  tx: Tx,
  tables: TableInfos,
  aliases: Aliases,
  isSettling?: boolean,
  reclaim?: (table: string, id: Key) => void,
): void {
  for (const [table, info] of aliases.count > 0 ? tables : []) {
    const rows = tx[table] as unknown as Record<string, Method>;
    const has = rows.has!.bind(rows);
    const toId = (id: unknown): unknown => (has(id) ? id : aliases.idOf(table, id as Key));
    // While another tab's answer is on its way into the store, the old id is still the one on screen.
    const toEntity = (value: unknown): unknown => (isSettling ? value : aliases.rewrite(table, value));
    // A part of an entity has no id of its own to be known by.
    const toFields = (id: unknown, fields: unknown): unknown => {
      const stored = isPlainObject(fields) && tx[table]!.get(id as never);
      const whole = stored && (toEntity({ ...stored, ...fields }) as UnknownEntity);
      return whole ? Object.fromEntries(Object.keys(fields).map((name) => [name, whole[name]])) : fields;
    };
    const toNewEntity = (value: unknown): unknown => {
      attempt(() => isSettling || reclaim?.(table, info.idOf(value as UnknownEntity)));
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

import type { Key } from 'keyfold';
import { hashKey, type TableInfo, type UnknownEntity } from 'keyfold/extend';
import { attempt, EntityMap, merge, revertValue, type Aliases } from '../../ledger/src/index.js';
import type { AnyChange } from './format.js';

export type TableInfos = ReadonlyMap<string, TableInfo>;
export type Address = readonly [table: string, id: Key];

export const sameId = (a: Key, b: Key): boolean => hashKey(a) === hashKey(b);

/** The entities that one refers to. None if it was stored by other code, in a shape that this cannot read. */
function targetsOf(tables: TableInfos, table: string, entity: UnknownEntity | undefined): Address[] {
  return ((entity && tables.get(table)?.indexes) ?? []).flatMap((index) =>
    (attempt(() => index.targetsOf(entity!)) ?? []).map((id): Address => [index.options.references!, id]),
  );
}

/** The entities that changes name or refer to. */
export function mentionedBy(tables: TableInfos, changes: readonly AnyChange[]): Address[] {
  return changes.flatMap(({ table, id, before, after }) => [
    [table, id] as const,
    ...targetsOf(tables, table, before),
    ...targetsOf(tables, table, after),
  ]);
}

/** The changes with the server's ids, one for one. The same array if they have no temporary id. */
export function renamed(
  tables: TableInfos,
  aliases: Aliases,
  changes: readonly AnyChange[],
): readonly AnyChange[] {
  const isStale = (change: AnyChange): boolean =>
    tables.has(change.table) &&
    mentionedBy(tables, [change]).some(([table, id]) => !sameId(aliases.idOf(table, id), id));
  if (!changes.some(isStale)) return changes;
  return changes.map((change) => {
    if (!isStale(change)) return change;
    const { table } = change;
    const [before, after] = [change.before, change.after].map((side) => side && aliases.rewrite(table, side));
    return {
      ...change,
      id: aliases.idAfter(table, change.id, change.after ?? change.before),
      before,
      after,
    } as AnyChange;
  });
}

/**
 * Takes a dropped mutation out of those behind it, which were made on top of it. Give `rebase` each of them in
 * order. Otherwise a later `after` would carry the refused value to the server once more.
 */
export class Retraction {
  readonly #tables: TableInfos;
  /** How the next mutation saw each entity, and how it is without the dropped ones. */
  readonly #entities = new EntityMap<{ was: unknown; now: unknown }>();

  constructor(tables: TableInfos, dropped: readonly AnyChange[]) {
    this.#tables = tables;
    for (const { table, id, before, after } of dropped)
      this.#entities.set(table, id, { was: after, now: before });
  }

  /** The changes as they would have been, or `undefined` if they need what was never added and go too. */
  rebase(changes: readonly AnyChange[]): readonly AnyChange[] | undefined {
    const entities = this.#entities;
    const isGone = ([table, id]: Address): boolean =>
      entities.has(table, id) && !entities.get(table, id)!.now;
    let isOrphan = false;
    const rebased = changes.map((change) => {
      const { table, id, before, after } = change;
      const known = entities.get(table, id);
      // The removal never happened, so to add the entity back would give the server a second one.
      if (!before && known?.now) return { ...change, before: known.now } as AnyChange;
      if (!before || !known || (known.now && !known.was)) {
        entities.delete(table, id);
        return change;
      }
      isOrphan ||= !known.now;
      const base = known.now && merge(known.was, before, known.now);
      return {
        ...change,
        before: base,
        after: after && revertValue(after, base ?? before, before),
      } as AnyChange;
    });
    isOrphan ||= rebased.some(({ table, after }) => targetsOf(this.#tables, table, after).some(isGone));

    rebased.forEach(({ table, id, before, after }, at) => {
      if (!isOrphan && !entities.has(table, id)) return;
      if (!isOrphan && !after) entities.delete(table, id);
      else entities.set(table, id, { was: changes[at]!.after, now: isOrphan ? before : after });
    });
    if (isOrphan) return undefined;
    return rebased.some((change, at) => change !== changes[at]) ? rebased : changes;
  }
}

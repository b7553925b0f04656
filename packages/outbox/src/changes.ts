import type { Key } from 'keyfold';
import { hashKey, type TableInfo, type UnknownEntity } from 'keyfold/extend';
import { attempt, EntityMap, merge, revertValue, type Aliases, type NewId } from '../../ledger/src/index.js';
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
 * Corrects the mutations behind one that has ended, for what they took for granted. Give `apply` each of them in
 * order. Otherwise a later `after` would carry a refused value to the server, or an add give it an entity twice.
 */
export class Rebase {
  readonly #tables: TableInfos;
  /** How the next mutation saw each entity, and how it is without the dropped ones. */
  readonly #entities = new EntityMap<{ was: unknown; now: unknown }>();
  /** The entities that the server has, though an add may take them for removed. Their values, if those are known. */
  readonly #present = new EntityMap<UnknownEntity | undefined>();

  constructor(tables: TableInfos) {
    this.#tables = tables;
  }

  /** Notes that changes will never be made. Later ones saw them as `shown`. */
  retract(changes: readonly AnyChange[], shown = changes): void {
    changes.forEach(({ table, id, before, after }, at) => {
      if (before && !after) this.keep(table, id, before);
      else this.#entities.set(table, id, { was: shown[at]!.after, now: before });
    });
  }

  /** Notes that the server has an entity. */
  keep(table: string, id: Key, entity?: UnknownEntity): void {
    this.#entities.delete(table, id);
    this.#present.set(table, id, entity);
  }

  /** Carries what is known of temporary ids over to the server's. */
  follow(ids: readonly NewId[]): void {
    for (const known of [this.#entities, this.#present] as EntityMap<unknown>[]) {
      for (const { table, from, to } of ids)
        if (known.has(table, from)) known.set(table, to, known.get(table, from));
    }
  }

  /**
   * The changes as they would have been, or `undefined` if they need what was never added and go too. Those at
   * `adds` can stand alone again, so that tabs agree in whichever order they drop an add and its removal.
   */
  apply(changes: readonly AnyChange[], adds: readonly number[] = []): readonly AnyChange[] | undefined {
    const [entities, present] = [this.#entities, this.#present];
    const isGone = ([table, id]: Address): boolean =>
      entities.has(table, id) && !entities.get(table, id)!.now;
    let isOrphan = false;
    const rebased = changes.map((change, at) => {
      const { table, id, before, after } = change;
      if (before && isGone([table, id]) && adds.includes(at)) {
        entities.delete(table, id);
        return { ...change, before: undefined } as AnyChange;
      }
      if (!before) {
        entities.delete(table, id);
        return present.has(table, id)
          ? ({ ...change, before: present.get(table, id) ?? after } as AnyChange)
          : change;
      }
      const known = entities.get(table, id);
      if (!known) return change;
      isOrphan ||= !known.now;
      const base = known.now && merge(known.was, before, known.now);
      return {
        ...change,
        before: base,
        after: after && revertValue(after, base ?? before, before),
      } as AnyChange;
    });
    isOrphan ||= rebased.some(({ table, after }) => targetsOf(this.#tables, table, after).some(isGone));
    if (isOrphan) return void this.retract(rebased, changes);

    rebased.forEach(({ table, id, after }, at) => {
      if (!after) for (const known of [entities, present]) known.delete(table, id);
      else if (entities.has(table, id)) entities.set(table, id, { was: changes[at]!.after, now: after });
    });
    return rebased.some((change, at) => change !== changes[at]) ? rebased : changes;
  }
}

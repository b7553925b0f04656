import type { Key } from 'keyfold';
import type { IndexInfo, TableInfo, UnknownEntity } from 'keyfold/extend';
import { EntityMap } from './entity-map.js';
import { attempt } from './traits.js';
import type { Aside } from './types.js';

/** The ids that an entity refers to by one index. A held entity may be too broken to say. */
export function targetsOf(index: IndexInfo, entity: unknown): readonly Key[] {
  return attempt(() => index.targetsOf(entity as UnknownEntity)) ?? [];
}

type Link = [map: EntityMap<Set<Aside>>, table: string, key: Key];

/** The entities that are set aside, by id and by what they refer to. A change costs its references. */
export class Shelf {
  readonly entities = new EntityMap<Aside>();
  readonly #tables: ReadonlyMap<string, TableInfo>;
  readonly #referrers = new EntityMap<Set<Aside>>();
  readonly #filed = new EntityMap<Set<Aside>>();

  constructor(tables: ReadonlyMap<string, TableInfo>) {
    this.#tables = tables;
  }

  referrersOf(table: string, id: Key): Iterable<Aside> {
    return this.#referrers.get(table, id) ?? [];
  }

  /** The evicted entities that have a key in a unique index or a reference. */
  filedUnder(table: string, index: string, key: Key): Aside[] {
    return [...(this.#filed.get(table, [index, key]) ?? [])];
  }

  put(table: string, id: Key, aside: Aside | undefined): void {
    const old = this.entities.get(table, id);
    for (const [map, name, key] of old ? this.#linksOf(old) : []) {
      const others = map.get(name, key);
      if (others?.delete(old!) && others.size === 0) map.delete(name, key);
    }
    if (!aside) return void this.entities.delete(table, id);
    this.entities.set(table, id, aside);
    for (const [map, name, key] of this.#linksOf(aside)) {
      (map.get(name, key) ?? map.set(name, key, new Set())).add(aside);
    }
  }

  #linksOf({ table, entity, reason }: Aside): Link[] {
    return this.#tables.get(table)!.indexes.flatMap((index) => {
      const { references } = index.options;
      const isFiled = reason === 'evicted' && (index.unique || references !== undefined);
      const keys = isFiled ? (attempt(() => index.keysOf(entity as UnknownEntity)) ?? []) : [];
      return [
        ...targetsOf(index, entity).map((id): Link => [this.#referrers, references!, id]),
        ...keys.map((key): Link => [this.#filed, table, [index.name, key]]),
      ];
    });
  }
}

import type { Key } from 'keyfold';
import type { IndexInfo, TableInfo, UnknownEntity } from 'keyfold/extend';
import { EntityMap } from './entity-map.js';
import { attempt } from './traits.js';
import type { Aside } from './types.js';

/** The ids that an entity refers to by one index. A held entity may be too broken to say. */
export function targetsOf(index: IndexInfo, entity: unknown): readonly Key[] {
  return attempt(() => index.targetsOf(entity as UnknownEntity)) ?? [];
}

/** The entities that are set aside, by id and by what they refer to. A change costs its references. */
export class Shelf {
  readonly entities = new EntityMap<Aside>();
  readonly #tables: ReadonlyMap<string, TableInfo>;
  readonly #referrers = new EntityMap<Set<Aside>>();

  constructor(tables: ReadonlyMap<string, TableInfo>) {
    this.#tables = tables;
  }

  referrersOf(table: string, id: Key): Iterable<Aside> {
    return this.#referrers.get(table, id) ?? [];
  }

  put(table: string, id: Key, aside: Aside | undefined): void {
    const old = this.entities.get(table, id);
    for (const [target, key] of old ? this.#linksOf(old) : []) {
      const referrers = this.#referrers.get(target, key);
      if (referrers?.delete(old!) && referrers.size === 0) this.#referrers.delete(target, key);
    }
    if (!aside) return void this.entities.delete(table, id);
    this.entities.set(table, id, aside);
    for (const [target, key] of this.#linksOf(aside)) {
      (this.#referrers.get(target, key) ?? this.#referrers.set(target, key, new Set())).add(aside);
    }
  }

  #linksOf({ table, entity }: Aside): [table: string, id: Key][] {
    return this.#tables
      .get(table)!
      .indexes.flatMap((index) =>
        targetsOf(index, entity).map((id): [string, Key] => [index.options.references!, id]),
      );
  }
}

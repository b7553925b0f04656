import type { Key } from 'keyfold';
import type { UnknownEntity } from 'keyfold/extend';
import type { Catalog } from '../../core/src/definitions/catalog.js';
import { sameKey } from '../../core/src/keys/compare.js';
import { engineOf } from '../../core/src/store/create-store.js';
import { EntityMap } from './entity-map.js';
import { withId, withTarget } from './renaming.js';
import { attempt } from './traits.js';
import type { NewId } from './types.js';

/**
 * The temporary ids that became the server's. Whatever was recorded under one is rewritten when it is used, so
 * a new id costs O(1). A temporary id may be used again, so a record says `since` which `count` it has waited.
 */
export class Aliases {
  /** How many ids have been added. */
  count = 0;
  readonly #catalog: Catalog;
  readonly #successors = new EntityMap<{ readonly serial: number; readonly to: Key }[]>();

  constructor(store: object) {
    this.#catalog = engineOf(store).initial.catalog;
  }

  add(ids: readonly NewId[]): void {
    for (const { table, from, to } of ids) {
      const known = this.#successors.get(table, from) ?? this.#successors.set(table, from, []);
      known.push({ serial: this.count++, to });
    }
  }

  /** From now on an id stands for itself again, whatever is given as `since`. */
  forget(table: string, id: Key): void {
    this.#successors.delete(table, id);
  }

  clear(): void {
    this.#successors.clear();
  }

  /** The id that one became, or else itself. */
  idOf(table: string, id: Key, since = 0): Key {
    const next = this.#successors.get(table, id)?.find(({ serial }) => serial >= since);
    return next ? this.idOf(table, next.to, next.serial + 1) : id;
  }

  /** The id that an entity has now. Unlike `idOf`, it also follows an id that is made of references. */
  idAfter(table: string, id: Key, entity: unknown, since = 0): Key {
    const spec = this.#catalog.tables.find(({ name }) => name === table);
    return spec?.findId(this.rewrite(table, entity, since)) ?? this.idOf(table, id, since);
  }

  /** An entity with its id and its references brought up to date: the same object if they are. */
  rewrite<Entity>(table: string, entity: Entity, since = 0): Entity {
    const spec = this.#catalog.tables.find(({ name }) => name === table);
    if (!spec || since === this.count || spec.findId(entity) === undefined) return entity;
    let result = entity as UnknownEntity;
    const id = spec.idOf(result);
    const newId = this.idOf(table, id, since);
    for (const index of spec.indexes) {
      const { references } = index.options;
      for (const from of (references && attempt(() => index.keysOf(result))) || []) {
        const to = this.idOf(references!, from, since);
        if (!sameKey(from, to)) result = withTarget(index, result, from, to);
      }
    }
    return (sameKey(id, newId) ? result : withId(spec, result, newId)) as Entity;
  }
}

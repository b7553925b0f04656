import type { Commit, Key } from 'keyfold';
import { deepEqual, type TableInfo, type UnknownEntity, type UnknownTables } from 'keyfold/extend';
import { EntityMap } from './entity-map.js';

/**
 * The removed entities that had fields which their schema strips. Inverse patches and queued mutations bring an
 * entity back as an equal copy, and change its id by a removal and an add, so it is known again by its content.
 */
export class Departed {
  readonly #entities = new EntityMap<unknown>();

  note(table: string, id: Key, entity: unknown): void {
    this.#entities.set(table, id, entity);
  }

  /** The entity that one which was just added used to be, if any. */
  claim(info: TableInfo, id: Key, entity: unknown): unknown {
    const former = this.#entities.get(info.name, id);
    this.#entities.delete(info.name, id);
    return deepEqual(former, entity) ? former : undefined;
  }
}

/** The entity that a commit removed from the place where it added this one, if they differ only in their id. */
export function predecessorOf(
  info: TableInfo,
  id: Key,
  { previous, state }: Pick<Commit<UnknownTables>, 'previous' | 'state'>,
): unknown {
  const [before, after] = [previous[info.name]!, state[info.name]!];
  const former = after.has(id) ? before.at(after.indexOf(id)) : undefined;
  if (!former || typeof info.id === 'function' || after.has(info.idOf(former))) return undefined;
  const blank: UnknownEntity = Object.fromEntries([info.id].flat().map((field) => [field, null]));
  return deepEqual({ ...former, ...blank }, { ...after.get(id), ...blank }) ? former : undefined;
}

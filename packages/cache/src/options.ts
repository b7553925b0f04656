import { KeyfoldError } from 'keyfold';
import type { TableInfo, UnknownEntity } from 'keyfold/extend';
import type { Fetch } from './route.js';

/** Makes one entity of what was known and what was loaded. */
export type Merge = (stored: UnknownEntity, loaded: UnknownEntity) => unknown;

/** A loader's options, checked and with their defaults. */
export interface Settings {
  readonly load: Fetch;
  readonly loadBy: ReadonlyMap<string, Fetch | undefined>;
  readonly merge: Merge | undefined;
  readonly maxSize: number;
  readonly ttl: number;
}

/** Throws `misuse` for any option that could not work, rather than let it do nothing. */
export function readOptions({ name: table, indexes }: TableInfo, options: unknown): Settings {
  function refuse(problem: string): never {
    throw new KeyfoldError('misuse', `createLoader for ${table} ${problem}.`, { table });
  }

  const {
    load,
    loadBy = {},
    merge = false,
    maxSize = Infinity,
    ttl = Infinity,
    ...others
  } = Object(options) as Record<string, unknown>;
  if (typeof load !== 'function') refuse('needs the option load, a function from ids to the entities found');
  for (const name of Object.keys(others))
    refuse(`has no option "${name}". Use load, loadBy, merge, maxSize or ttl`);
  if (typeof maxSize !== 'number' || !(maxSize >= 0) || Math.floor(maxSize) !== maxSize) {
    refuse('needs a maxSize that is a whole number of entities, 0 or more');
  }
  if (typeof ttl !== 'number' || !(ttl >= 0))
    refuse('needs a ttl that is a number of milliseconds, 0 or more');
  if (typeof merge !== 'boolean' && typeof merge !== 'function')
    refuse('needs merge to be true, or a function of the stored entity and the loaded one');
  if (typeof loadBy !== 'object' || loadBy === null) refuse('needs loadBy to be an object of functions');

  const unique = indexes.filter((index) => index.unique).map((index) => index.name);
  for (const [name, fetch] of Object.entries(loadBy)) {
    if (!unique.includes(name)) {
      refuse(`cannot load by "${name}". The table's unique indexes are: ${unique.join(', ') || 'none'}`);
    }
    if (fetch !== undefined && typeof fetch !== 'function') refuse(`needs loadBy.${name} to be a function`);
  }
  return {
    load: load as Fetch,
    loadBy: new Map(Object.entries(loadBy)),
    maxSize,
    ttl,
    merge:
      merge === true ? (stored, loaded) => ({ ...stored, ...loaded }) : (merge as Merge | false) || undefined,
  };
}

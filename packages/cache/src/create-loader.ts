import { KeyfoldError, type Key, type Store, type Tables } from 'keyfold';
import { inspect } from 'keyfold/extend';
import { readOptions } from './options.js';
import { TableLoader } from './table-loader.js';
import type { Loader, LoaderOptions } from './types.js';

const implementations = new WeakMap<object, TableLoader>();

/**
 * Makes a table a read-through cache. The requests of one tick go out as one batch, callers share a request
 * that is under way, a failure is never kept, and no answer overwrites anything newer. It sets no timers.
 */
export function createLoader<T extends Tables, Name extends keyof T & string>(
  store: Store<T>,
  table: Name,
  options: LoaderOptions<T[Name]>,
): Loader<T[Name]> {
  const inspector = inspect(inspect(store).store);
  const info = inspector.tables.get(table);
  if (!info) {
    const known = [...inspector.tables.keys()].join(', ');
    throw new KeyfoldError('misuse', `The store has no table "${String(table)}". Its tables are: ${known}.`);
  }
  const implementation = new TableLoader(inspector, info, readOptions(info, options));
  const loader = {
    get: (id?: Key) => implementation.get(id),
    getBy: (index: string, key?: Key) => implementation.getBy(index, key),
    refresh: (id?: Key) => implementation.refresh(id),
    invalidate: (id?: Key) => implementation.invalidate(id),
    dispose: () => implementation.dispose(),
  };
  implementations.set(loader, implementation);
  return loader as Loader<T[Name]>;
}

/** What is behind a loader, for the hook. */
export function implementationOf(loader: object): TableLoader {
  const implementation = implementations.get(loader);
  if (implementation) return implementation;
  throw new KeyfoldError('misuse', 'useLoad takes a loader that createLoader returned, and then an id.');
}

import type { Catalog } from '../definitions/catalog.js';
import type { IndexSpec } from '../definitions/index-spec.js';
import type { TableSpec } from '../definitions/table-spec.js';
import type { Tables } from '../definitions/types.js';
import { expectFunction } from '../errors.js';
import { hasNull } from '../keys/key.js';
import { snapshotOf } from '../reading/snapshot.js';
import { EMPTY } from '../values/kinds.js';
import { TrackedSelection } from '../watching/selection.js';
import { engineOf } from './create-store.js';
import type { Engine } from './engine.js';
import type { IndexInfo, Inspector, TableInfo } from './inspector-types.js';
import { selectFrom } from './live-source.js';
import type { Store } from './types.js';

const inspectors = new WeakMap<object, Inspector>();

/** What an extension may know of a store: its definitions, its preview and what is watched. O(1) after the first call. */
export function inspect<T extends Tables>(store: Store<T>): Inspector<T> {
  const engine = engineOf(store);
  if (!inspectors.has(store)) inspectors.set(store, createInspector(engine, store as never));
  return inspectors.get(store) as unknown as Inspector<T>;
}

function createInspector(engine: Engine, store: Inspector['store']): Inspector {
  const { watchers, initial } = engine;
  const { catalog } = initial;
  return Object.freeze<Inspector>({
    store,
    tables: describeTables(catalog),
    initialState: snapshotOf(initial) as never,
    isInTransaction: () => engine.layers.draft !== undefined,
    getPreview: () => (engine.preview ? snapshotOf(engine.preview) : null) as never,
    subscribeToPreview(listener) {
      expectFunction(listener, 'A listener');
      return engine.previews.subscribe(listener);
    },
    select(selector, isEqual) {
      const selection = new TrackedSelection(watchers, selector, isEqual);
      return { get: () => selection.result().value, subscribe: (onChange) => selection.subscribe(onChange) };
    },
    selectFrom: (snapshot, selector) => selectFrom(engine, snapshot, selector),
    isWatched(name, id) {
      const table = catalog.tableNamed(name, 'isWatched()');
      return watchers.isWatched(table, catalog.tables[table]!.toQuery(id));
    },
    derivations: () =>
      watchers.followers.flatMap(({ derivations }) =>
        Array.from(derivations, (derivation) => derivation.describe()),
      ),
    watcherCount: () => watchers.count,
    wokenBy: (commit) => engine.wokenCounts.get(commit) ?? 0,
    reportError: engine.dispatcher.report,
  });
}

function describeTables({ tables, incoming }: Catalog): Map<string, TableInfo> {
  const indexes = tables.map((table) => table.indexes.map(describeIndex));
  return new Map(
    tables.map((spec, position) => {
      const referencedBy = incoming[position]!.map(({ table, index }) => indexes[table]![index]!);
      return [spec.name, describeTable(spec, indexes[position]!, referencedBy)];
    }),
  );
}

function describeTable(spec: TableSpec, indexes: IndexInfo[], referencedBy: IndexInfo[]): TableInfo {
  return {
    name: spec.name,
    id: spec.idSource,
    indexes,
    referencedBy,
    idOf: (entity) => spec.idOf(entity),
    admit(value, options) {
      const entity = spec.admit(value, options?.exact ?? false);
      spec.idOf(entity);
      for (const index of spec.indexes) index.keysOf(entity);
      return entity;
    },
  };
}

function describeIndex(spec: IndexSpec): IndexInfo {
  const { name, unique, options } = spec;
  return {
    table: spec.place.table,
    name,
    unique,
    options,
    keysOf: (entity) => spec.keysOf(entity),
    targetsOf: (entity) =>
      options.references === undefined ? EMPTY : spec.keysOf(entity).filter((key) => !hasNull(key)),
  };
}

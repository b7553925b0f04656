import { Catalog } from '../definitions/catalog.js';
import type { TableSpec } from '../definitions/table-spec.js';
import type { Tables } from '../definitions/types.js';
import { misuse, show } from '../errors.js';
import { State } from '../tables/state.js';
import type { TableData } from '../tables/table-data.js';
import { isPlainObject, setField } from '../values/kinds.js';
import { READ_ALL, type Reader } from './reader.js';
import { FixedSource, TableView, viewOf } from './table-view.js';
import type { Plain, Snapshot } from './types.js';

export type AnySnapshot = Readonly<Record<string, TableView>>;

/** A frozen object with one property for each table. */
export function byTableName<Value>(
  { tables }: Catalog,
  valueFor: (position: number, spec: TableSpec) => Value,
): Readonly<Record<string, Value>> {
  const object = {};
  for (let position = 0; position < tables.length; position++) {
    setField(object, tables[position]!.name, valueFor(position, tables[position]!));
  }
  return Object.freeze(object);
}

/** The one untracked snapshot of a state. */
export function snapshotOf(state: State): AnySnapshot {
  return (state.snapshot ??= byTableName(state.catalog, (table) =>
    viewOf(state.tables[table]!),
  )) as AnySnapshot;
}

/** A fresh snapshot that reports every read. */
export function trackingSnapshot(state: State, reader: Reader): AnySnapshot {
  return byTableName(state.catalog, (table) => new TableView(new FixedSource(state.tables[table]!, reader)));
}

/** The data of each table in a snapshot, by name. */
export function tablesIn(snapshot: unknown): Map<string, TableData> {
  const views = viewsIn(snapshot);
  // What is done with the data goes untracked, so a selector that hands it over has read it all.
  for (const [, view] of views) view[READ_ALL]();
  return new Map(views.map(([name, view]) => [name, TableView.sourceOf(view).take()]));
}

/** The state behind a snapshot. */
export function stateOf(snapshot: unknown): State {
  const tables = [...tablesIn(snapshot).values()];
  const state = new State(new Catalog(tables.map((table) => table.spec)), tables);
  const isGenuine =
    Object.isFrozen(snapshot) &&
    tables.every(({ spec, view }) => (snapshot as AnySnapshot)[spec.name] === view);
  if (isGenuine) state.snapshot = snapshot;
  return state;
}

/** The entities of each table, in table order: the shape of `initial`. O(n). */
export function toPlain<T extends Tables>(state: Snapshot<T>): Plain<T> {
  return Object.fromEntries(viewsIn(state).map(([name, view]) => [name, view.toArray().slice()])) as Plain<T>;
}

function viewsIn(snapshot: unknown): [string, TableView][] {
  if (isPlainObject(snapshot) && Object.values(snapshot).every((table) => table instanceof TableView)) {
    return Object.entries(snapshot as AnySnapshot);
  }
  throw misuse(`Expected a snapshot, from getState() or createState(), not ${show(snapshot)}.`);
}

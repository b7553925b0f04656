import { Catalog } from '../../core/src/definitions/catalog.js';
import { misuse, show } from '../../core/src/errors.js';
import type { TableSource } from '../../core/src/reading/reader.js';
import { TableView } from '../../core/src/reading/table-view.js';
import type { TableData } from '../../core/src/tables/table-data.js';

/** A trie on the specs of tables, so that a catalog lasts no longer than any of its tables. */
interface Shelf {
  readonly next: WeakMap<object, Shelf>;
  catalog?: Catalog;
}

const shelves: Shelf = { next: new WeakMap() };

/** Where each table of a snapshot, a transaction or `store.tables` gets its data. */
export function sourcesIn(state: unknown): TableSource[] {
  const views = typeof state === 'object' && state ? Object.values(state) : [];
  if (views.length > 0 && views.every((view) => view instanceof TableView))
    return views.map(TableView.sourceOf);
  throw misuse(`A query takes a snapshot, a transaction or store.tables, not ${show(state)}.`);
}

/** The one catalog of these tables, whichever store or snapshot they are from. */
export function catalogOf(tables: readonly TableData[]): Catalog {
  let shelf = shelves;
  for (const { spec } of tables) {
    if (!shelf.next.has(spec)) shelf.next.set(spec, { next: new WeakMap() });
    shelf = shelf.next.get(spec)!;
  }
  return (shelf.catalog ??= new Catalog(tables.map((table) => table.spec)));
}

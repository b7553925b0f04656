import type { Catalog } from '../definitions/catalog.js';
import { EMPTY } from '../values/kinds.js';
import { rowChanges, type RowChange } from './row-changes.js';
import { TableData } from './table-data.js';

/** Every table at one moment, in the catalog's order. */
export class State {
  readonly catalog: Catalog;
  readonly tables: readonly TableData[];
  /** The public face of this state, made on first use. */
  snapshot: unknown;

  constructor(
    catalog: Catalog,
    tables: readonly TableData[] = catalog.tables.map((spec) => TableData.build(spec)),
  ) {
    this.catalog = catalog;
    this.tables = tables;
  }
}

/** The step from one state to another. */
export class Transition {
  readonly from: State;
  /** The later state, with the earlier one's tables wherever they are equal: `from` itself if all are. */
  readonly to: State;
  readonly #changes: (readonly RowChange[] | undefined)[] = [];

  constructor(from: State, to: State) {
    this.from = from;
    let tables = to.tables;
    let hasChanges = false;
    for (let table = 0; table < tables.length; table++) {
      const before = from.tables[table]!;
      const after = tables[table]!;
      if (before === after) continue;
      // A new size settles it, which spares a bulk load from listing changes that nobody may ask for.
      if (
        before.rows.size !== after.rows.size ||
        (this.#changes[table] = rowChanges(before, after)).length > 0
      ) {
        hasChanges = true;
      } else {
        tables = tables.map((data) => (data === after ? before : data));
      }
    }
    this.to = !hasChanges ? from : tables === to.tables ? to : new State(to.catalog, tables);
  }

  get isEmpty(): boolean {
    return this.to === this.from;
  }

  changesIn(table: number): readonly RowChange[] {
    const before = this.from.tables[table]!;
    const after = this.to.tables[table]!;
    return before === after ? EMPTY : (this.#changes[table] ??= rowChanges(before, after));
  }
}

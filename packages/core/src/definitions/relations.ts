// The names by which queries and payloads go from table to table. The store itself never imports this file.
import type { Catalog, Reference } from './catalog.js';

/** One direction of a reference. Tables are given by position in the catalog. */
export interface Relation {
  readonly name: string;
  /** The table that has the relation. */
  readonly from: number;
  /** The table of the related entities. */
  readonly to: number;
  /** Whether it gives a list, rather than one entity or none. */
  readonly many: boolean;
  /** Whether the keys are in `to`, pointing back. Otherwise they are in `from`. */
  readonly inverse: boolean;
  /** The index behind it, which belongs to the table that holds the keys. */
  readonly reference: Reference;
}

/** One table's relations by name: its own references, then the inverses of those made to it. */
export type Relations = ReadonlyMap<string, Relation>;

const known = new WeakMap<Catalog, readonly Relations[]>();

/** The relations of each table, by position. O(1) after the first call for a catalog. */
export function relationsOf(catalog: Catalog): readonly Relations[] {
  let relations = known.get(catalog);
  if (!relations) known.set(catalog, (relations = catalog.tables.map((_, table) => nameAll(catalog, table))));
  return relations;
}

function nameAll({ tables, outgoing, incoming }: Catalog, from: number): Relations {
  const relations = new Map<string, Relation>();
  const add = (name: string, reference: Reference, inverse: boolean): void => {
    const { spec, table, target } = reference;
    const many = inverse ? !spec.unique : spec.each;
    if (relations.has(name)) return;
    relations.set(name, { name, from, to: inverse ? table : target, many, inverse, reference });
  };

  // A default name comes last, and so yields to every name that was declared.
  for (const reference of outgoing[from]!) add(reference.spec.name, reference, false);
  for (const reference of incoming[from]!) {
    const { inverse } = reference.spec.options;
    if (inverse !== undefined) add(inverse, reference, true);
  }
  for (const reference of incoming[from]!) {
    const isAlone = incoming[from]!.every((other) => other === reference || other.table !== reference.table);
    if (isAlone && reference.spec.options.inverse === undefined) {
      add(tables[reference.table]!.name, reference, true);
    }
  }
  return relations;
}

import { misuse, nameOf, show } from '../errors.js';
import { isPlainObject } from '../values/kinds.js';
import type { IndexSpec } from './index-spec.js';
import { TableSpec } from './table-spec.js';
import { Definition } from './table.js';

/** An index whose keys are the ids of a table. Tables and indexes are given by position. */
export interface Reference {
  readonly spec: IndexSpec;
  readonly table: number;
  readonly index: number;
  readonly target: number;
}

/** The tables of one store or snapshot, and the references between them. */
export class Catalog {
  readonly tables: readonly TableSpec[];
  /** For each table, the references that it makes. */
  readonly outgoing: readonly Reference[][];
  /** For each table, the references made to it. */
  readonly incoming: readonly Reference[][];

  constructor(tables: readonly TableSpec[]) {
    this.tables = tables;
    this.outgoing = tables.map(() => []);
    this.incoming = tables.map(() => []);
    tables.forEach(({ indexes }, table) => {
      indexes.forEach((spec, index) => {
        if (spec.options.references === undefined) return;
        const reference = { spec, table, index, target: this.#targetOf(spec, spec.options.references) };
        this.outgoing[table]!.push(reference);
        this.incoming[reference.target]!.push(reference);
      });
    });
  }

  static of(definitions: unknown, copies = false): Catalog {
    if (!isPlainObject(definitions)) {
      throw misuse(`Tables are given as an object, like { users: table() }, not as ${show(definitions)}.`);
    }
    const catalog = new Catalog(
      Object.entries(definitions).map(([name, definition]) => compile(name, definition, copies)),
    );
    catalog.incoming.forEach((references, table) => checkInverses(references, catalog.outgoing[table]!));
    return catalog;
  }

  /** The position of a table among `tables`. `asker` says who wants it, should there be none. */
  tableNamed(name: unknown, asker: string): number {
    const position = this.tables.findIndex((table) => table.name === name);
    if (position >= 0) return position;
    const known = this.tables.map((table) => table.name).join(', ');
    throw misuse(`${asker} names the table ${show(name)}, but there is none. The tables are: ${known}.`, {
      ...(typeof name === 'string' && { table: name }),
    });
  }

  #targetOf({ place, tupleFields }: IndexSpec, name: string): number {
    const target = this.tableNamed(name, nameOf(place));
    const { idSource } = this.tables[target]!;
    if (tupleFields && typeof idSource === 'object' && tupleFields.length !== idSource.length) {
      throw misuse(
        `${nameOf(place)} cannot refer to ${name}, whose ids have ${idSource.length} parts.`,
        place,
      );
    }
    return target;
  }
}

/** A declared inverse shares one set of names with its table's own references and its other inverses. */
function checkInverses(incoming: readonly Reference[], outgoing: readonly Reference[]): void {
  const names = outgoing.map(({ spec }) => spec.name);
  for (const { spec } of incoming) {
    const { inverse, references } = spec.options;
    if (inverse === undefined) continue;
    if (names.includes(inverse)) {
      throw misuse(
        `${nameOf(spec.place)} needs another inverse: ${references} already has a relation ${show(inverse)}.`,
        spec.place,
      );
    }
    names.push(inverse);
  }
}

// One definition under one name is compiled once, so that snapshots from `createState` and from any store
// over the same tables can be swapped for one another as they are.
const compiled = new WeakMap<Definition, Map<string, TableSpec>>();

function compile(name: string, definition: unknown, copies: boolean): TableSpec {
  if (!(definition instanceof Definition)) {
    throw misuse(`${name} must be a definition made by table(), not ${show(definition)}.`, { table: name });
  }
  const byName = compiled.get(definition) ?? new Map<string, TableSpec>();
  const variant = `${copies} ${name}`;
  const spec = byName.get(variant) ?? new TableSpec(name, definition, copies);
  compiled.set(definition, byName.set(variant, spec));
  return spec;
}

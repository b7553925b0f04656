import type { Relation, Relations } from '../../../core/src/definitions/relations.js';
import type { Filter } from './compiled.js';
import { MAX_DEPTH, tooDeep, type Place } from './place.js';

/**
 * What a query reads of one table, and through which relations it reads on. Compiling a spec fills in a tree
 * of these, by which a change far away is traced to the rows that it concerns, or found to concern none.
 */
export class Scope {
  readonly table: number;
  /** The relations that lead here from the query's table. */
  readonly route: readonly Relation[];
  /** The same for all scopes that start at the same table and take the same route. */
  readonly name: string;
  readonly joins: Scope[] = [];
  /** `undefined` for all of them. */
  fields: string[] | undefined = [];
  readsTableOrder = false;
  /** What the related entities must pass, where that may be remembered for each parent. It keys the memos. */
  filter: Filter | undefined;
  /** The `count` of the spec, which filters `_count` paths too. */
  count: Readonly<Record<string, unknown>> | undefined;
  readonly #schema: readonly Relations[];

  constructor(schema: readonly Relations[], table: number, route: readonly Relation[] = []) {
    if (route.length > MAX_DEPTH) throw tooDeep();
    this.#schema = schema;
    this.table = table;
    this.route = route;
    this.name = JSON.stringify([route[0]?.from ?? table, ...route.map((hop) => hop.name)]);
  }

  get relations(): Relations {
    return this.#schema[this.table]!;
  }

  relationNamed(name: string, place: Place): Relation {
    return this.relations.get(name) ?? place.unknown('relation', name, this.relations.keys());
  }

  /** Notes fields as read. `undefined` stands for all. */
  read(fields: readonly string[] | undefined): this {
    this.fields = fields && this.fields && [...new Set([...this.fields, ...fields])];
    return this;
  }

  readKeysOf({ reference: { spec } }: Relation): void {
    this.read(spec.options.where ? undefined : spec.fields);
  }

  /** A scope for what is read at the other end of a relation. */
  join(relation: Relation): Scope {
    const scope = new Scope(this.#schema, relation.to, [...this.route, relation]);
    (relation.inverse ? scope : this).readKeysOf(relation);
    this.joins.push(scope);
    return scope;
  }

  /** This scope and all beyond it. */
  all(): Scope[] {
    return [this, ...this.joins.flatMap((scope) => scope.all())];
  }
}

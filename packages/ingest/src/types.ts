import type { EntityOf, Field, Tables } from '../../core/src/definitions/types.js';

/**
 * A function whose parameter is an object of unknown fields, unless it is declared to be something else. The
 * second member takes any declaration, and is passed over when there is none.
 */
type Reshape = ((raw: Record<string, unknown>) => object) | CallableFunction;

/** How one table's objects are read. */
export interface TableOptions<Entity = Record<string, unknown>> {
  /** Reshapes each object first. It must not change `raw`, whose type is yours to declare. */
  readonly map?: Reshape | undefined;
  /** A field that only grows. An object that is older than what is stored only fills in missing fields. */
  readonly version?: Field<Entity> | undefined;
}

/** The options of `ingest`. */
export interface IngestOptions<T extends Tables> {
  /** How each table's objects are read, wherever in the payload they are. */
  readonly tables?: { readonly [Name in keyof T]?: TableOptions<EntityOf<T[Name]>> | undefined } | undefined;
  /** Paths of inverse relations whose lists are whole, like `'comments.replies'`: the unlisted are removed. */
  readonly complete?: readonly string[] | undefined;
  /** When another entity has a unique key: `'replace'` removes that one, and `'ignore'` uses it instead. */
  readonly onConflict?: 'ignore' | 'replace' | undefined;
}

import type { StandardSchemaV1 } from '@standard-schema/spec';
import { misuse, show } from '../errors.js';
import {
  checkIndex,
  checkKeySource,
  checkUnsettable,
  type DeclaredIndex,
  type Source,
} from './declaration.js';
import type { DefaultId, IndexOptions, TableDefinition } from './types.js';

/** What `table()` builds. It has no name until a store or snapshot gives it one. */
export class Definition {
  readonly schema: StandardSchemaV1 | undefined;
  readonly idSource: Source;
  readonly indexes: readonly DeclaredIndex[];

  constructor(schema: StandardSchemaV1 | undefined, idSource: Source, indexes: readonly DeclaredIndex[]) {
    this.schema = schema;
    this.idSource = idSource;
    this.indexes = indexes;
  }

  id(key: unknown): Definition {
    const idSource = checkKeySource(key, 'The id');
    for (const index of this.indexes) checkUnsettable(index, idSource);
    return new Definition(this.schema, idSource, this.indexes);
  }

  unique(name: string, options?: IndexOptions): Definition {
    return this.#withIndex({ name, unique: true, options: checkIndex(name, options) });
  }

  index(name: string, options?: IndexOptions): Definition {
    return this.#withIndex({ name, unique: false, options: checkIndex(name, options) });
  }

  #withIndex(index: DeclaredIndex): Definition {
    if (this.indexes.some(({ name }) => name === index.name)) {
      throw misuse(`The index "${index.name}" is declared twice. Rename one.`, { index: index.name });
    }
    checkUnsettable(index, this.idSource);
    return new Definition(this.schema, this.idSource, [...this.indexes, index]);
  }
}

type Input<Schema extends StandardSchemaV1> = StandardSchemaV1.InferInput<Schema>;
type Output<Schema extends StandardSchemaV1> = StandardSchemaV1.InferOutput<Schema>;

/** An updated entity is validated again, so what the schema gives must be something that it takes. */
type AcceptingItsOutput<Schema extends StandardSchemaV1> = [Output<Schema>] extends [Input<Schema>]
  ? unknown
  : 'A table schema must accept its own output';

/** Starts the definition of a table whose entities have the type given. */
export function table<Entity extends object = Record<string, unknown>>(): TableDefinition<Entity>;
/** Starts the definition of a table that validates every write with a Standard Schema and stores its output. */
export function table<Schema extends StandardSchemaV1<unknown, object>>(
  schema: Schema & AcceptingItsOutput<Schema>,
): TableDefinition<Output<Schema>, DefaultId<Output<Schema>>, unknown, Input<Schema>>;
export function table(schema?: StandardSchemaV1): unknown {
  if (schema !== undefined && typeof schema?.['~standard']?.validate !== 'function') {
    throw misuse(
      `table() takes a Standard Schema (from Zod or Valibot, say) or nothing, not ${show(schema)}.`,
    );
  }
  return new Definition(schema, 'id', []);
}

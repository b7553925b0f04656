import type { StandardSchemaV1 } from '@standard-schema/spec';
import { KeyfoldError, misuse, show, type Place } from '../errors.js';
import { canBeId, expectArity, keyError, toKey, type KeyRules } from '../keys/key.js';
import type { Key } from '../keys/types.js';
import { deepEqual } from '../values/equal.js';
import { Freezer } from '../values/freeze.js';
import { isPlainObject, ownField } from '../values/kinds.js';
import type { UnknownEntity } from '../values/types.js';
import { fieldsOf, type Source } from './declaration.js';
import { IndexSpec } from './index-spec.js';
import { readerFor, type Read } from './key-reader.js';
import { validate } from './schema.js';
import type { Definition } from './table.js';

/** A table's definition, compiled under its name: what may be stored in it, and under which id. */
export class TableSpec implements KeyRules {
  readonly name: string;
  readonly place: Place;
  readonly schema: StandardSchemaV1 | undefined;
  readonly idSource: Source;
  /** The fields that the id is made from, or `undefined` if it is computed. */
  readonly idFields: readonly string[] | undefined;
  readonly indexes: readonly IndexSpec[];
  /** Whether the caller's objects are copied rather than frozen. */
  readonly copies: boolean;
  readonly #readId: Read;

  constructor(name: string, { schema, idSource, indexes }: Definition, copies = false) {
    this.name = name;
    this.copies = copies;
    this.place = { table: name };
    this.schema = schema;
    this.idSource = idSource;
    this.idFields = fieldsOf(idSource);
    this.indexes = indexes.map((index) => new IndexSpec(name, index));
    this.#readId = readerFor(idSource, this.place);
  }

  idOf(entity: UnknownEntity): Key {
    const id = toKey(this.#readId(entity), this);
    if (canBeId(id)) return id;
    const advice = this.idFields ? `Set ${this.idFields.join(' and ')}, or name` : 'Name';
    const problem = `an entity needs an id, and ${show(id)} cannot be one. ${advice} another key with .id().`;
    throw keyError('invalid-key', this, problem, id);
  }

  /** The id of a value that has not been validated, if it has one. */
  findId(value: unknown): Key | undefined {
    try {
      return isPlainObject(value) ? this.idOf(value) : undefined;
    } catch {
      return undefined;
    }
  }

  /** A caller's id in the form that is stored. */
  toQuery(value: unknown): Key {
    const id = toKey(value, this);
    if (typeof this.idSource === 'object') expectArity(id, this.idSource, this);
    return id;
  }

  /** The frozen entity to store for a value. `stored` is the entity that it will replace. */
  admit(value: unknown, exact: boolean, stored?: UnknownEntity): UnknownEntity {
    const freezer = new Freezer(this);
    if (!this.schema || exact) return freezer.freeze(this.expectObject(value), stored) as UnknownEntity;
    const output = validate(this.schema, value, this.name, () => this.findId(value));
    const entity = freezer.freeze(this.expectObject(output), stored) as UnknownEntity;
    return stored ? withEqualFieldsOf(stored, entity) : entity;
  }

  expectObject(value: unknown): UnknownEntity {
    if (isPlainObject(value)) return value;
    const isInstance = typeof value === 'object' && value !== null && !Array.isArray(value);
    const found = isInstance ? 'a class instance. Copy its fields into one' : show(value);
    throw new KeyfoldError('invalid-entity', `${this.name} takes a plain object, not ${found}.`, this.place);
  }

  /** The position of an index among `indexes`. */
  indexNamed(name: string): number {
    const position = this.indexes.findIndex((index) => index.name === name);
    if (position >= 0) return position;
    const known = this.indexes.map((index) => index.name).join(', ') || 'none';
    throw misuse(`${this.name} has no index ${show(name)}. It has: ${known}.`, {
      ...this.place,
      index: name,
    });
  }
}

/** A schema copies what it checks, which would give every nested value a new identity on each update. */
function withEqualFieldsOf(stored: UnknownEntity, entity: UnknownEntity): UnknownEntity {
  const fields = Object.entries(entity).map(([field, value]) => {
    const known = ownField(stored, field);
    return [field, deepEqual(known, value) ? known : value];
  });
  return Object.freeze(Object.fromEntries(fields));
}

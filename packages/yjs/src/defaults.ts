import { deepEqual, type TableInfo, type UnknownEntity } from 'keyfold/extend';
import { ABSENT, fieldOf, withFields } from './fields.js';

/** An entity with more names than this uses them as a dictionary's keys, which have no defaults. */
const MOST_NAMES = 200;

/** What a table's schema fills in. A schema cannot be asked, so it is shown one entity without each field, once. */
export class SchemaDefaults {
  readonly #table: TableInfo;
  readonly #values = new Map<string, unknown>();

  constructor(table: TableInfo) {
    this.#table = table;
  }

  /** The fields of an entity that hold what they would if nobody had given them, or `undefined` if none does. */
  namesIn(entity: UnknownEntity): string[] | undefined {
    const names = Object.keys(entity).filter((name) => {
      if (!this.#values.has(name) && this.#values.size < MOST_NAMES) {
        this.#values.set(name, this.#filledIn(entity, name));
      }
      return this.#values.has(name) && deepEqual(this.#values.get(name), entity[name]);
    });
    return names.length > 0 ? names : undefined;
  }

  #filledIn(entity: UnknownEntity, name: string): unknown {
    try {
      return fieldOf(this.#table.admit(withFields(entity, [[name, ABSENT]])), name);
    } catch {
      return ABSENT;
    }
  }
}

import type { Key } from 'keyfold';
import { hashKey } from 'keyfold/extend';

/** A Map whose key is a table's name and an id. It lists table by table, each in order of insertion. */
export class EntityMap<Value> {
  readonly #tables = new Map<string, Map<unknown, Value>>();

  get size(): number {
    let size = 0;
    for (const values of this.#tables.values()) size += values.size;
    return size;
  }

  get(table: string, id: Key): Value | undefined {
    return this.#tables.get(table)?.get(hashKey(id));
  }

  has(table: string, id: Key): boolean {
    return this.#tables.get(table)?.has(hashKey(id)) ?? false;
  }

  set(table: string, id: Key, value: Value): Value {
    if (!this.#tables.has(table)) this.#tables.set(table, new Map());
    this.#tables.get(table)!.set(hashKey(id), value);
    return value;
  }

  delete(table: string, id: Key): boolean {
    return this.#tables.get(table)?.delete(hashKey(id)) ?? false;
  }

  clear(): void {
    this.#tables.clear();
  }

  /** A copy of one table's values. */
  valuesIn(table: string): Value[] {
    return [...(this.#tables.get(table)?.values() ?? [])];
  }

  /** A copy of all the values. */
  values(): Value[] {
    const all: Value[] = [];
    for (const values of this.#tables.values()) for (const value of values.values()) all.push(value);
    return all;
  }
}

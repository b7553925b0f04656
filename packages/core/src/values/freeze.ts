import { current, isDraft } from 'immer';
import { KeyfoldError } from '../errors.js';
import { MAX_ENTITY_DEPTH, MAX_ENTITY_VALUES } from '../limits.js';
import { kindOf, ownField, setField, type Kind } from './kinds.js';
import { isLocked, lock, lockedDate } from './lock.js';
import type { UnknownEntity } from './types.js';

/**
 * Makes values safe to store. Plain objects and arrays are frozen in place; Dates, Maps and Sets become
 * locked copies. One that the caller already froze is still searched, since its children may not be frozen,
 * and is copied only if something in it must be replaced. One Freezer serves one entity.
 */
export class Freezer {
  readonly #table: string;
  readonly #ancestors: object[] = [];
  #valueCount = 0;

  constructor(table: string) {
    this.#table = table;
  }

  /** `stored` is what was in the value's place before. Whatever the two share needs no second look. */
  freeze(value: unknown, stored?: unknown): unknown {
    if (typeof value !== 'object' || value === null || value === stored) return value;
    const kind = this.#kindOf(value);
    if (kind === 'opaque') return value;
    if (kind === 'date') return lockedDate(value as Date);
    // A draft, ours or the application's, stops working when its recipe ends.
    if (isDraft(value)) return this.freeze(current(value), stored);

    this.#ancestors.push(value);
    const earlier = kindOf(stored) === kind ? stored : undefined;
    const frozen =
      kind === 'object'
        ? this.#freezeObject(value as UnknownEntity, earlier as UnknownEntity | undefined)
        : kind === 'array'
          ? this.#freezeArray(value as unknown[], earlier as unknown[] | undefined)
          : this.#freezeCollection(value as Map<unknown, unknown> | Set<unknown>, kind);
    this.#ancestors.pop();
    return frozen;
  }

  /** Freezes the value of one field of an entity whose other fields are already stored. */
  freezeField(entity: UnknownEntity, field: string, value: unknown): unknown {
    if (typeof value !== 'object') return value;
    this.#ancestors[0] = {};
    return this.freeze(value, ownField(entity, field));
  }

  #kindOf(value: object): Kind {
    try {
      return kindOf(value);
    } catch (cause) {
      throw deadDraftError(this.#table, cause);
    }
  }

  #freezeObject(object: UnknownEntity, stored: UnknownEntity | undefined): UnknownEntity {
    const fields = Object.keys(object);
    this.#checkLimits(fields.length);
    let result = object;
    for (const field of fields) {
      const property = Object.getOwnPropertyDescriptor(object, field)!;
      // A getter could answer differently later, frozen or not, so its answer is stored in its place.
      const isGetter = !('value' in property);
      const value: unknown = isGetter ? object[field] : property.value;
      const frozen =
        typeof value === 'object' ? this.freeze(value, stored && ownField(stored, field)) : value;
      if (Object.is(frozen, value) && !isGetter) continue;
      if (result === object && !property.writable) result = { ...object };
      setField(result, field, frozen);
    }
    return Object.freeze(result);
  }

  #freezeArray(array: unknown[], stored: unknown[] | undefined): readonly unknown[] {
    this.#checkLimits(array.length);
    let result = array;
    for (let place = 0; place < array.length; place++) {
      const frozen = this.freeze(array[place], stored?.[place]);
      if (Object.is(frozen, array[place])) continue;
      if (result === array && Object.isFrozen(array)) result = array.slice();
      result[place] = frozen;
    }
    return Object.freeze(result);
  }

  #freezeCollection(collection: Map<unknown, unknown> | Set<unknown>, kind: 'map' | 'set'): unknown {
    this.#checkLimits(collection.size);
    const copy =
      kind === 'map'
        ? new Map(Array.from(collection.entries(), ([key, value]) => [this.freeze(key), this.freeze(value)]))
        : new Set(Array.from(collection.values(), (value) => this.freeze(value)));
    return isLocked(collection) ? collection : lock(copy);
  }

  // A cycle always runs into a limit, so only then is it worth looking for one.
  #checkLimits(moreValues: number): void {
    this.#valueCount += moreValues;
    const depth = this.#ancestors.length;
    if (depth <= MAX_ENTITY_DEPTH && this.#valueCount <= MAX_ENTITY_VALUES) return;
    throw new Set(this.#ancestors).size < depth ? cycleError(this.#table) : tooLargeError(this.#table);
  }
}

function cycleError(table: string): KeyfoldError {
  return new KeyfoldError(
    'invalid-entity',
    `An entity of ${table} contains itself. Break the cycle by storing an id in place of the object.`,
    { table },
  );
}

// Only a revoked proxy cannot be looked at. Immer leaves one wherever it did not search for drafts.
function deadDraftError(table: string, cause: unknown): KeyfoldError {
  return new KeyfoldError(
    'invalid-entity',
    `An entity of ${table} holds a draft whose recipe has ended. In a recipe, do not put parts of the draft ` +
      'in a frozen value or use them as Map keys.',
    { table, cause },
  );
}

function tooLargeError(table: string): KeyfoldError {
  return new KeyfoldError(
    'limit',
    `An entity of ${table} has more than ${MAX_ENTITY_DEPTH} levels or ${MAX_ENTITY_VALUES} values. ` +
      'Split it into several entities.',
    { table },
  );
}

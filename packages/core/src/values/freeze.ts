import { isDraft } from 'immer';
import { KeyfoldError } from '../errors.js';
import { MAX_ENTITY_DEPTH, MAX_ENTITY_VALUES } from '../limits.js';
import { isComputed, isLiveView } from './foreign.js';
import { kindOf, ownField, setField, type Kind } from './kinds.js';
import { isLocked, lock, lockedDate } from './lock.js';
import type { UnknownEntity } from './types.js';

/** What a Freezer needs to know of a table. */
interface FreezingRules {
  readonly name: string;
  /** Whether the store was made with `copy: true`. */
  readonly copies: boolean;
}

/**
 * Makes values safe to store. Plain objects and arrays are frozen in place; Dates, Maps and Sets become
 * locked copies. One that the caller already froze is still searched, since its children may not be frozen,
 * and is copied only if something in it must be replaced. A value is `borrowed` if its owner will go on
 * changing it: it is then copied, with all that is inside it. One Freezer serves one entity.
 */
export class Freezer {
  /** Unused. A full collection that finds no instance makes V8 drop the optimized code of all that makes one. */
  static readonly specimen = new Freezer({ name: '', copies: false });
  readonly #table: string;
  readonly #copies: boolean;
  readonly #ancestors: object[] = [];
  #valueCount = 0;
  /** From then on, a parent is copied too, since writing the copy into it would take the caller's value away. */
  #hasBorrowed = false;

  constructor({ name, copies }: FreezingRules) {
    this.#table = name;
    this.#copies = copies;
  }

  /** `stored` is what was in the value's place before. Whatever the two share needs no second look. */
  freeze(value: unknown, stored?: unknown, borrowed = this.#copies): unknown {
    if (typeof value !== 'object' || value === null || value === stored) return value;
    const kind = this.#kindOf(value);
    if (kind === 'date') return lockedDate(value as Date);
    if (kind === 'opaque') return this.#hold(value);
    borrowed ||= isLiveView(value);
    this.#hasBorrowed ||= borrowed;

    this.#ancestors.push(value);
    const earlier = kindOf(stored) === kind ? stored : undefined;
    const frozen =
      kind === 'object'
        ? this.#freezeObject(value as UnknownEntity, earlier as UnknownEntity | undefined, borrowed)
        : kind === 'array'
          ? this.#freezeArray(value as unknown[], earlier as unknown[] | undefined, borrowed)
          : this.#freezeCollection(value as Map<unknown, unknown> | Set<unknown>, kind, borrowed);
    this.#ancestors.pop();
    return frozen;
  }

  /** Freezes the value of one field of an entity whose other fields are already stored. */
  freezeField(entity: UnknownEntity, field: string, changes: UnknownEntity): unknown {
    const value = changes[field];
    if (typeof value !== 'object') return value;
    this.#ancestors[0] = {};
    const borrowed = this.#copies || isComputed(changes, field) || isLiveView(changes);
    return this.freeze(value, ownField(entity, field), borrowed);
  }

  #kindOf(value: object): Kind {
    try {
      return kindOf(value);
    } catch (cause) {
      throw deadDraftError(this.#table, cause);
    }
  }

  /** An instance is held as it is, but not a wrapper around one: a draft stops working when its recipe ends. */
  #hold(value: object): unknown {
    if (!isDraft(value)) return (value as { __v_raw?: unknown }).__v_raw ?? value;
    // Descriptors show a draft's fields without drafting them. `current` knows only its own version's drafts.
    const fields = Object.getOwnPropertyDescriptors(value) as PropertyDescriptorMap;
    for (const field of Object.values(fields))
      if (isDraft(field.value)) field.value = this.freeze(field.value);
    return Object.create(Object.getPrototypeOf(value), fields);
  }

  #freezeObject(object: UnknownEntity, stored: UnknownEntity | undefined, borrowed: boolean): UnknownEntity {
    let result = borrowed && !Object.isFrozen(object) ? copyOf(object) : object;
    const fields = Object.keys(result);
    this.#checkLimits(fields.length);
    for (const field of fields) {
      const property = Object.getOwnPropertyDescriptor(result, field)!;
      // A getter could answer differently later, frozen or not, and what it answers with is still its own.
      if (!('value' in property)) return this.freeze(copyOf(result), stored, true) as UnknownEntity;
      const value: unknown = property.value;
      if (typeof value !== 'object') continue;
      const frozen = this.freeze(value, stored && ownField(stored, field), borrowed);
      if (frozen === value) continue;
      if (result === object && (this.#hasBorrowed || !property.writable)) result = copyOf(object);
      setField(result, field, frozen);
    }
    return Object.freeze(result);
  }

  #freezeArray(array: unknown[], stored: unknown[] | undefined, borrowed: boolean): readonly unknown[] {
    this.#checkLimits(array.length);
    let result = borrowed && !Object.isFrozen(array) ? array.slice() : array;
    for (let place = 0; place < result.length; place++) {
      const frozen = this.freeze(result[place], stored?.[place], borrowed);
      if (Object.is(frozen, result[place])) continue;
      if (result === array && (this.#hasBorrowed || Object.isFrozen(array))) result = array.slice();
      result[place] = frozen;
    }
    return Object.freeze(result);
  }

  #freezeCollection(
    collection: Map<unknown, unknown> | Set<unknown>,
    kind: 'map' | 'set',
    borrowed: boolean,
  ): unknown {
    this.#checkLimits(collection.size);
    const freeze = (value: unknown): unknown => this.freeze(value, undefined, borrowed);
    const copy =
      kind === 'map'
        ? new Map(Array.from(collection.entries(), ([key, value]) => [freeze(key), freeze(value)]))
        : new Set(Array.from(collection.values(), freeze));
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

function copyOf(object: UnknownEntity): UnknownEntity {
  return Object.getPrototypeOf(object) ? { ...object } : Object.assign(Object.create(null), object);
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

import { KeyfoldError, nameOf, type Place } from '../errors.js';
import { ownField } from '../values/kinds.js';
import type { UnknownEntity } from '../values/types.js';
import type { Source } from './declaration.js';

export type Read = (entity: UnknownEntity) => unknown;

/** The function that takes a key's raw value from an entity. */
export function readerFor(source: Source, place: Place): Read {
  if (typeof source === 'function') return blaming(place, source);
  if (typeof source === 'string') return fieldReader(source);
  const parts = source.map(fieldReader);
  return (entity) => parts.map((read) => read(entity));
}

export function fieldReader(field: string): Read {
  return field in Object.prototype ? (entity) => ownField(entity, field) : (entity) => entity[field];
}

/** Wraps a function from a definition, so that its failure names the index. */
export function blaming<In, Out>(place: Place, run: (input: In) => Out): (input: In) => Out {
  return (input) => {
    try {
      return run(input);
    } catch (cause) {
      const message = `A function in the definition of ${nameOf(place)} threw: ${String(cause)}`;
      throw new KeyfoldError('invalid-key', message, { ...place, cause });
    }
  };
}

import type { UnknownEntity } from 'keyfold/extend';

const givenFor = new WeakMap<object, object>();

/** Notes that `upsert` or `ingest` added an entity, and what it was given. */
export function noteUpsert(entity: UnknownEntity, given: object): void {
  if (entity) givenFor.set(entity, given);
}

/** Makes an entity an add like any other: it took the place of one that was known, and is no edit of that. */
export function forgetUpsert(entity: unknown): void {
  givenFor.delete(entity as object);
}

/**
 * For an entity that an upsert added, the fields that its schema filled in; for any other, nothing. A source may
 * have an entity under that id which the store had yet to get. The upsert is then an edit of it, from this base.
 */
export function upsertBaseOf(entity: unknown): UnknownEntity | undefined {
  const given = givenFor.get(entity as object);
  const isFilledIn = ([field]: [string, unknown]): boolean => !Object.hasOwn(given!, field);
  return given && Object.fromEntries(Object.entries(entity as object).filter(isFilledIn));
}

// A copy knows what the server last said, and takes whatever differs for an edit, which outlives later answers.
// So it must hear of the server's word by every way that it comes, and not only through a loader.
import type { UnknownEntity } from 'keyfold/extend';

const servedFields = new WeakMap<object, object>();
const servedWhole = new WeakSet<object>();

/** Notes that a payload has just given these fields to `stored`, which made `entity`. */
export function noteServed(entity: UnknownEntity, fields: object, stored: UnknownEntity): void {
  servedFields.set(entity, fields);
  if (servedWhole.has(stored)) servedWhole.add(entity);
}

/** Notes that a payload has just added an entity. */
export function noteServedWhole(entity: UnknownEntity): void {
  servedWhole.add(entity);
}

/** Whether payloads gave an entity all that it has. */
export function isServedWhole(entity: unknown): boolean {
  return servedWhole.has(entity as object);
}

/** The fields that a payload gave in making this version of an entity, until its copy has taken them in. */
export function servedIn(entity: unknown): string[] {
  return Object.keys(servedFields.get(entity as object) ?? {});
}

/** The server's earlier `answer`, with what a payload has said of its fields in making `entity`. */
export function withServed(answer: UnknownEntity, entity: UnknownEntity): UnknownEntity {
  const names = servedIn(entity).filter((name) => Object.hasOwn(entity, name));
  servedFields.delete(entity);
  return names.length > 0
    ? { ...answer, ...Object.fromEntries(names.map((name) => [name, entity[name]])) }
    : answer;
}

// A copy knows what the server last said, and takes whatever differs for an edit, which outlives later answers.
// So it must hear of the server's word by every way that it comes, and not only through a loader.
import type { UnknownEntity } from 'keyfold/extend';

const servedFields = new WeakMap<object, object>();

/** Notes that a payload has just given an entity these fields. */
export function noteServed(entity: UnknownEntity, fields: object): void {
  servedFields.set(entity, fields);
}

/** The server's earlier `answer`, with what a payload has said of its fields in making `entity`. */
export function withServed(answer: UnknownEntity, entity: UnknownEntity): UnknownEntity {
  const names = Object.keys(servedFields.get(entity) ?? {}).filter((name) => Object.hasOwn(entity, name));
  servedFields.delete(entity);
  return names.length > 0
    ? { ...answer, ...Object.fromEntries(names.map((name) => [name, entity[name]])) }
    : answer;
}

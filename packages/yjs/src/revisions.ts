// What each kind of change does to one id's records. Yjs cannot roll a transaction back, so a revision is
// worked out and encoded in full, which may throw, before any of it is written.
import type { UnknownEntity } from 'keyfold/extend';
import { editsBetween } from './edits.js';
import { encodeKey, encodeText, type EntityRecord } from './records.js';
import type { SharedEntity } from './shared-entity.js';

/** The keys to delete and the records to write for one id. */
export interface Revision {
  readonly entity: SharedEntity;
  readonly deleted: readonly string[];
  readonly written: readonly { readonly key: string; readonly text: string; readonly record: EntityRecord }[];
}

/** Adds an entity under the writer's own tag, so that it survives a removal that has not seen it. */
export function addition(entity: SharedEntity, value: UnknownEntity, clientId: number): Revision {
  const record = { kind: 'add', tag: clientId, position: entity.position, entity: value } as const;
  return revise(entity, allButRemoval(entity), [record]);
}

/** Offers an entity that the store had when it was bound. Replicas that start alike write the same key. */
export function seeding(entity: SharedEntity, value: UnknownEntity): Revision {
  return revise(
    entity,
    [],
    [{ kind: 'seed', tag: tagOfFields(value), position: entity.position, entity: value }],
  );
}

/** Sends the fields in which `after` differs from `before`. The document must have the entity. */
export function editing(entity: SharedEntity, before: UnknownEntity, after: UnknownEntity): Revision {
  const edits = editsBetween(before, after, entity.merged!.entity);
  const edited = new Set(edits.map(({ path }) => JSON.stringify(path)));
  // A remote path can be of any length, and trying all its prefixes would cost the square of that.
  const deepest = edits.reduce((most, { path }) => Math.max(most, path.length), 0);
  const isReplaced = (path: readonly string[]): boolean =>
    path.slice(0, deepest + 1).some((_, length) => edited.has(JSON.stringify(path.slice(0, length))));
  // Older edits inside a field that is replaced would be laid over its new value.
  const outdated = entity.keysWhere(
    (record) => !record || (record.kind === 'field' && isReplaced(record.path)),
  );
  return revise(entity, outdated, edits);
}

/** Sends the position that the store has given an entity, if the document has it elsewhere. */
export function moving(entity: SharedEntity): Revision {
  return revise(entity, [], entity.hasMoved ? [{ kind: 'move', position: entity.position }] : []);
}

/** Deletes every record seen so far, and leaves a mark that keeps seeds from bringing the entity back. */
export function removal(entity: SharedEntity): Revision {
  const deleted = allButRemoval(entity);
  return revise(entity, deleted, deleted.length < entity.entries.size ? [] : [{ kind: 'removed' }]);
}

function allButRemoval(entity: SharedEntity): string[] {
  return entity.keysWhere((record) => record?.kind !== 'removed');
}

function revise(entity: SharedEntity, deleted: string[], records: readonly EntityRecord[]): Revision {
  const written = records.map((record) => ({
    key: encodeKey(entity.id, record),
    text: encodeText(record),
    record,
  }));
  return { entity, deleted, written };
}

/**
 * A hash (FNV-1a) of an entity's field names. Seeds with different fields get different keys and are merged,
 * while any number of seeds with the same fields, as when one holds the time of day, take the room of one.
 */
function tagOfFields(entity: UnknownEntity): number {
  const names = JSON.stringify(Object.keys(entity).sort());
  let hash = 0x811c9dc5;
  for (let at = 0; at < names.length; at++) hash = Math.imul(hash ^ names.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}

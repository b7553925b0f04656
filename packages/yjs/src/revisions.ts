// What each kind of change does to one id's records. Yjs cannot roll a transaction back, so a revision is
// worked out and encoded in full, which may throw, before any of it is written.
import type { UnknownEntity } from 'keyfold/extend';
import type { EditTree } from './edit-tree.js';
import { editsBetween } from './edits.js';
import { generationOf, overlap, ownLife, type Life } from './lives.js';
import type { EntityRecord, Notes, PathRecord } from './records.js';
import type { SharedEntity } from './shared-entity.js';
import { encodeKey, encodeText } from './spelling.js';

/** The keys to delete and the records to write for one id. */
export interface Revision {
  readonly entity: SharedEntity;
  readonly deleted: readonly string[];
  readonly written: readonly { readonly key: string; readonly text: string; readonly record: EntityRecord }[];
}

/** Encodes a revision. Throws for a record that cannot be stored. */
export function revise(entity: SharedEntity, deleted: string[], records: readonly EntityRecord[]): Revision {
  const written = records.map((record) => ({
    key: encodeKey(entity.id, record),
    text: encodeText(record),
    record,
  }));
  return { entity, deleted, written };
}

/** Begins a life in place of those `seen`. It is the writer's own, so it survives a removal that has not seen it. */
export function addition(
  entity: SharedEntity,
  seen: readonly Life[],
  value: UnknownEntity,
  clientId: number,
  notes: Notes,
): Revision {
  const { deleted, generation } = ending(entity, seen, notes.resumes ?? []);
  const life = ownLife(clientId, generation);
  const { position } = entity;
  const hasNotes = notes.defaults ?? notes.resumes ?? notes.isConfirmed;
  return revise(entity, deleted, [
    ...markOf(entity, generation),
    { kind: 'add', life, tag: clientId, position, entity: value, notes: hasNotes ? notes : undefined },
  ]);
}

/** Ends the lives `seen`, and leaves a mark that keeps seeds and copies from bringing the entity back. */
export function removal(entity: SharedEntity, seen: readonly Life[]): Revision {
  const { deleted, generation } = ending(entity, seen, []);
  return revise(entity, deleted, markOf(entity, generation));
}

/** Sends the fields in which `after` differs from `before`. The document must have the entity. */
export function editing(entity: SharedEntity, before: UnknownEntity, after: UnknownEntity): Revision {
  const { entity: shared, lives } = entity.merged!;
  const records = editsBetween(before, after, shared, lives);
  const outdated = records.flatMap((record) => keysUnder(record, entity.edits?.at(record.path)));
  return revise(entity, [...outdated, ...entity.keysWhere((record) => !record)], records);
}

/** Sends the position that the store has given an entity, if the document has it elsewhere. */
export function moving(entity: SharedEntity): Revision {
  if (!entity.hasMoved) return revise(entity, [], []);
  const outdated = entity.keysWhere((record) => record?.kind === 'move');
  return revise(entity, outdated, [{ kind: 'move', lives: entity.merged!.lives, position: entity.position }]);
}

/** Older edits inside a field would be laid over its new value. A default leaves the deletion that it fills. */
function keysUnder(record: PathRecord, node: EditTree | undefined): string[] {
  if (!node) return [];
  return record.kind === 'field' ? node.keys() : node.keys().filter((key) => !node.records.has(key));
}

/** The keys that go when the lives `seen` end, and the generation that follows. Edits to those `resumed` stay. */
function ending(
  entity: SharedEntity,
  seen: readonly Life[],
  resumed: readonly Life[],
): { deleted: string[]; generation: number } {
  const lives = entity.merged?.lives ?? [];
  const hasSeenAll = lives.every((life) => seen.includes(life));
  const afterSeen = Math.max(entity.generation, ...seen.map((life) => generationOf(life) + 1));
  const generation = hasSeenAll && lives.length > 0 ? Math.max(afterSeen, entity.generation + 1) : afterSeen;

  const deleted = entity.keysWhere((record) => {
    if (record?.kind === 'removed') return record.generation < generation;
    if (record?.kind === 'move' && overlap(record.lives, resumed)) return false;
    return hasSeenAll || (record !== undefined && 'life' in record && seen.includes(record.life));
  });
  const edits = hasSeenAll ? entity.edits?.keys((record) => !overlap(record.lives, resumed)) : undefined;
  return { deleted: edits ? deleted.concat(edits) : deleted, generation };
}

function markOf(entity: SharedEntity, generation: number): EntityRecord[] {
  return generation > entity.generation ? [{ kind: 'removed', generation }] : [];
}

// What each kind of change does to one id's records. Yjs cannot roll a transaction back, so a revision is
// worked out and encoded in full, which may throw, before any of it is written.
import type { UnknownEntity } from 'keyfold/extend';
import { isPlainObject } from '../../ledger/src/index.js';
import type { EditTree } from './edit-tree.js';
import { editsBetween } from './edits.js';
import { fieldOf } from './fields.js';
import { generationOf, overlap, ownLife, type Life } from './lives.js';
import { isSameMerge, mergeRecords } from './merge.js';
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
  const { entity: shared, lives, copy } = entity.merged!;
  // The server's next answer may lack an object, if only because older code with no default for it asked.
  const isServers =
    copy !== undefined || entity.records.some((one) => 'notes' in one && one.notes?.isConfirmed);
  const mayLose = (path: readonly string[]): boolean =>
    isServers && !entity.edits?.at(path)?.has('field', 'default');
  const records = editsBetween(before, after, shared, lives, mayLose);
  const outdated = records.flatMap((record) => keysUnder(record, entity.edits?.at(record.path), shared));
  return revise(entity, [...outdated, ...uselessIn(entity)], records);
}

/** Sends the position that the store has given an entity, if the document has it elsewhere. */
export function moving(entity: SharedEntity): Revision {
  if (!entity.hasMoved) return revise(entity, [], []);
  const outdated = entity.keysWhere((record) => record?.kind === 'move');
  return revise(entity, outdated, [{ kind: 'move', lives: entity.merged!.lives, position: entity.position }]);
}

/** The keys of what cannot be read, and of the offers that add nothing, which each visit may have left. */
function uselessIn(entity: SharedEntity): string[] {
  const { entries, records, merged, edits } = entity;
  if (entries.length === 1 && records.length === 1) return [];
  if (entity.has('add')) return entity.keysWhere((one) => !one || one.kind === 'seed' || one.kind === 'kept');

  // One goes only if those with lower tags will do, so two devices cannot each delete what the other relies on.
  const tags = records.flatMap((one) => (one.kind === 'kept' ? one.tag : [])).sort((a, b) => a - b);
  const isSpare = (one: EntityRecord, highest: number): boolean => one.kind === 'kept' && one.tag > highest;
  const highest = tags.slice(0, -1).find((tag) => {
    const fewer = records.filter((one) => !isSpare(one, tag));
    return isSameMerge(mergeRecords(fewer, edits)!, merged!);
  });
  return entity.keysWhere((one) => !one || isSpare(one, highest ?? Infinity));
}

/** Older edits inside a field would be laid over its new value, or over the default of an object that was deleted. */
function keysUnder(record: PathRecord, node: EditTree | undefined, shared: UnknownEntity): string[] {
  if (!node) return [];
  if (record.kind === 'field') return node.keys();
  const isThere = isPlainObject(record.path.reduce<unknown>(fieldOf, shared));
  return isThere ? [] : node.keys(({ path }) => path.length > record.path.length);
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

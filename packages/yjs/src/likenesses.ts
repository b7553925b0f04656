// A store that is bound before its document has loaded offers rows whose adds are still on their way, and a removal
// cannot name those. So it leaves a likeness of the row, and whichever device has both finishes the removal.
import type { UnknownEntity } from 'keyfold/extend';
import { encodeValue } from '../../serialize/src/codec.js';
import { hashText } from './fields.js';
import { FIRST_LIFE, generationOf } from './lives.js';
import { mergeRecords } from './merge.js';
import type { EntityRecord, WholeRecord } from './records.js';
import { removal, revise, type Revision } from './revisions.js';
import type { SharedEntity } from './shared-entity.js';
import type { SharedTable } from './shared-table.js';

/**
 * What to leave on removing an entity that the document has only as an offer. They are kept entities of a generation
 * that has ended, which add nothing to a merge, and have only a hash of the row.
 */
export function likenessesOf(table: SharedTable, entity: SharedEntity): WholeRecord[] {
  if (entity.has('add', 'removed')) return [];
  return entity.records.filter(isOffer).map(({ entity: row }) => ({
    kind: 'kept',
    life: FIRST_LIFE,
    tag: hashOf(table, row),
    position: [0],
    entity: {},
    notes: { isLikeness: true },
  }));
}

/**
 * Once an id has both likenesses and adds: drops the likenesses, and removes the entity if it is just what a row was.
 * A later version of the row cannot be told from another user's entity, nor from one added after a removal.
 */
export function removingOriginals(table: SharedTable, entity: SharedEntity): Revision | undefined {
  if (!entity.has('kept') || !entity.has('add')) return undefined;
  const likenesses = entity.records.filter(isLikeness);
  if (likenesses.length === 0) return undefined;
  // The removal's mark hides the answers that the row may have had.
  const unremoved = entity.records.filter(({ kind }) => kind !== 'removed');
  const { entity: value, lives } = mergeRecords(unremoved, entity.edits)!;
  const hash = lives.every((life) => generationOf(life) === 0) && hashOf(table, value);
  const isOriginal = likenesses.some(({ tag }) => tag === hash);
  const { deleted, written } = isOriginal ? removal(entity, entity.merged!.lives) : revise(entity, [], []);
  // Left in place, one could come to match another entity as that was edited.
  return { entity, deleted: [...deleted, ...entity.keysWhere(isLikeness)], written };
}

/** A fetch writes its copy under a client's id, and binding under 0. */
function isOffer(record: EntityRecord): record is WholeRecord {
  return record.kind === 'kept' || (record.kind === 'copy' && record.tag === 0);
}

function isLikeness(record: EntityRecord | undefined): record is WholeRecord {
  return record?.kind === 'kept' && record.notes?.isLikeness === true;
}

/** Leaves out defaults, which a row has and an add by older code may lack. */
function hashOf(table: SharedTable, row: UnknownEntity): number {
  const defaults = table.defaults.namesIn(row);
  const names = Object.keys(row).filter((name) => !defaults?.includes(name));
  return hashText(JSON.stringify(names.sort().map((name) => [name, encodeValue(row[name])])));
}

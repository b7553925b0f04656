// A store that is bound before its document has loaded offers rows whose adds are still on their way, and a removal
// cannot name those. So it leaves a likeness of the row, and whichever device has both finishes the removal.
import { encodeValue } from '../../serialize/src/codec.js';
import { ABSENT, fieldOf, hashText } from './fields.js';
import { FIRST_LIFE, generationOf } from './lives.js';
import type { EntityRecord, WholeRecord } from './records.js';
import { removal, revise, type Revision } from './revisions.js';
import type { SharedEntity } from './shared-entity.js';

/**
 * What to leave on removing an entity that the document has only as an offer. They are kept entities of a generation
 * that has ended, which add nothing to a merge, and have hashes for values so that what was removed cannot be read.
 */
export function likenessesOf(entity: SharedEntity): WholeRecord[] {
  if (entity.has('add', 'removed')) return [];
  return entity.records.filter(isOffer).map(({ entity: row, position, notes }) => {
    const hashes = Object.fromEntries(Object.keys(row).map((name) => [name, hashOf(row[name])]));
    const tag = hashText(JSON.stringify(hashes));
    return {
      kind: 'kept',
      life: FIRST_LIFE,
      tag,
      position,
      entity: hashes,
      notes: { defaults: notes?.defaults, isLikeness: true },
    };
  });
}

/** Once an id has both likenesses and adds: ends the adds that the rows came from, and drops the likenesses. */
export function removingOriginals(entity: SharedEntity): Revision | undefined {
  if (!entity.has('kept') || !entity.has('add')) return undefined;
  const likenesses = entity.records.filter(isLikeness);
  if (likenesses.length === 0) return undefined;
  const lives = entity.records.flatMap((one) =>
    one.kind === 'add' && likenesses.some((likeness) => isVersionOf(likeness, one, entity)) ? one.life : [],
  );
  const { deleted, written } = lives.length > 0 ? removal(entity, lives) : revise(entity, [], []);
  // Left in place, one would come to match another entity as more of its fields were edited.
  return { entity, deleted: [...deleted, ...entity.keysWhere(isLikeness)], written };
}

/**
 * Whether a row differs from an add only in fields that have changed since, before or after the row was saved. An
 * add that followed a removal may well be the row's successor, so each value must be one that it is seen to have had.
 */
function isVersionOf(
  likeness: WholeRecord,
  add: WholeRecord,
  { edits, records, merged }: SharedEntity,
): boolean {
  const answers = records.flatMap((one) => (one.kind === 'copy' && !one.notes!.served ? [one.entity] : []));
  const hasChanged = (name: string): boolean =>
    edits?.at([name]) !== undefined || answers.some((answer) => Object.hasOwn(answer, name));
  const agrees = (name: string, value: unknown): boolean => {
    const hash = fieldOf(likeness.entity, name);
    if (value !== ABSENT) return hash === hashOf(value);
    return hash === ABSENT || likeness.notes!.defaults?.includes(name) === true;
  };
  return Object.keys({ ...add.entity, ...likeness.entity }).every(
    (name) =>
      agrees(name, fieldOf(add.entity, name)) ||
      (generationOf(add.life) === 0 ? hasChanged(name) : agrees(name, fieldOf(merged!.entity, name))),
  );
}

/** A fetch writes its copy under a client's id, and binding under 0. */
function isOffer(record: EntityRecord): record is WholeRecord {
  return record.kind === 'kept' || (record.kind === 'copy' && record.tag === 0);
}

function isLikeness(record: EntityRecord | undefined): record is WholeRecord {
  return record?.kind === 'kept' && record.notes?.isLikeness === true;
}

function hashOf(value: unknown): number {
  return hashText(JSON.stringify(encodeValue(value)));
}

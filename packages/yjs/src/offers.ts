// What a store has at binding, and rows that are read back from disk, may be older than the document. So they are
// offered, as records that yield to every write, and never sent as edits.
import { deepEqual, type UnknownEntity } from 'keyfold/extend';
import { isServedWhole, type KeptChange } from '../../ledger/src/index.js';
import { copyRecord } from './copies.js';
import { editsBetween } from './edits.js';
import { hashText } from './fields.js';
import { FIRST_LIFE } from './lives.js';
import { isSameMerge, mergeRecords } from './merge.js';
import type { EntityRecord, WholeRecord } from './records.js';
import { revise, type Revision } from './revisions.js';
import type { SharedEntity } from './shared-entity.js';
import type { SharedTable } from './shared-table.js';
import { expectEntity } from './unshareable.js';

/** Offers an entity of the store's `initial`. Replicas that start alike write the same record. */
export function seeding(entity: SharedEntity, value: UnknownEntity): Revision {
  const { position } = entity;
  return revise(entity, [], [{ kind: 'seed', life: FIRST_LIFE, tag: tagOf(value), position, entity: value }]);
}

/** Offers what a user has under an id, where the store's `initial` had `original`. Either may be missing. */
export function offering(
  table: SharedTable,
  { id, after, copy }: KeptChange,
  original: UnknownEntity | undefined,
): Revision {
  const entity = table.entity(id);
  const records: EntityRecord[] = [];
  if (entity.has('removed')) return revise(entity, [], records);
  if (after === undefined) {
    return revise(entity, [], original && !entity.has('add', 'dropped') ? [{ kind: 'dropped' }] : []);
  }

  const known = entity.merged?.copy;
  if (copy && !(known && known.notes!.at! >= copy.at)) records.push(copyRecord(entity, copy, 0));
  const base = copy?.value ?? original;
  // With no base, a user's edit cannot be told from an old answer of the server's.
  if (entity.has('add') || (known && !base)) return revise(entity, [], records);

  const value = expectEntity(after);
  const kept: WholeRecord = {
    kind: 'kept',
    life: FIRST_LIFE,
    tag: tagOf(value, base),
    position: entity.position,
    entity: value,
    notes: {
      base,
      defaults: base ? undefined : table.defaults.namesIn(value),
      isConfirmed: (!base && isServedWhole(value)) || undefined,
    },
  };
  const isEdited = !base || !deepEqual(base, value) || (!copy && entity.hasMoved);
  return revise(entity, [], isEdited && isNews(entity, kept) ? [...records, kept] : records);
}

/** Rows that only repeat the document, or whose every difference has since been edited, need no record. */
function isNews(entity: SharedEntity, kept: WholeRecord): boolean {
  const { merged, records } = entity;
  if (records.some((one) => one.kind === 'kept' && one.tag === kept.tag)) return false;
  return !merged || !isSameMerge(mergeRecords([...records, kept], entity.edits)!, merged);
}

/**
 * A hash of an entity's field names, and of the paths edited since `base`. Offers that differ in those get different
 * keys and are merged, while any number that do not, as when a field holds the time of day, take the room of one.
 */
function tagOf(entity: UnknownEntity, base?: UnknownEntity): number {
  const edited = base ? editsBetween(base, entity, base, []).map(({ path }) => path) : [];
  return hashText(JSON.stringify([...Object.keys(entity).sort(), ...edited]));
}

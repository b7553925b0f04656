import { deepEqual, type UnknownEntity } from 'keyfold/extend';
import { merge } from '../../ledger/src/index.js';
import type { EditTree } from './edit-tree.js';
import { fieldOf, withFields } from './fields.js';
import { commonLife, FIRST_LIFE, generationOf, overlap, strongest, type Life } from './lives.js';
import { comparePositions, type Position } from './positions.js';
import type { EntityRecord, MoveRecord, WholeRecord } from './records.js';

/** An entity as the document has it, before any schema or constraint is applied. */
export interface Merged {
  readonly entity: UnknownEntity;
  readonly position: Position;
  /** The lives that it is made of. There are several if devices added it apart. */
  readonly lives: readonly Life[];
  /** The lives whose edits count, from the weakest. */
  readonly lasting: readonly Life[];
  /** The server's latest answer, if it was ever fetched. */
  readonly copy: WholeRecord | undefined;
}

const FIRST_LIVES = [FIRST_LIFE];

/** How often an id has been removed, as far as its records tell. */
export function generationIn(records: readonly EntityRecord[]): number {
  return records.reduce((most, one) => (one.kind === 'removed' ? Math.max(most, one.generation) : most), 0);
}

/**
 * The entity that one id's records add up to, if any. The order of the records does not matter, so every
 * replica gets the same answer. O(size of the entity).
 *
 * Edits are records of their own, laid over the whole entity. Were they written into it, a second replica that
 * starts with the same data would compete with them, and win half the time.
 */
export function mergeRecords(
  records: readonly EntityRecord[],
  edits: EditTree | undefined,
): Merged | undefined {
  const [first, second] = records;
  if (records.length === 1 && first!.kind === 'removed') return undefined;
  // Most entities are one seed or one add, perhaps moved, and opening a document merges them all.
  const isSimple = records.length === 1 || (records.length === 2 && second!.kind === 'move');
  if (isSimple && (first?.kind === 'seed' || first?.kind === 'add') && !first.notes) {
    const { entity, life } = first;
    const lives = life === FIRST_LIFE ? FIRST_LIVES : [life];
    const lasting = life === FIRST_LIFE ? lives : [FIRST_LIFE, life];
    const { position } = second?.kind === 'move' && overlap(second.lives, lasting) ? second : first;
    return { entity: edits?.layOver(entity, lasting) ?? entity, position, lives, lasting, copy: undefined };
  }

  const generation = generationIn(records);
  const wholes = (kind: WholeRecord['kind']): WholeRecord[] =>
    records
      .filter((one): one is WholeRecord => one.kind === kind)
      .filter(({ life }) => kind === 'add' || generationOf(life) >= generation)
      .sort((a, b) => a.tag - b.tag || (a.life < b.life ? -1 : 1));
  const adds = wholes('add');
  const own = adds.length > 0 ? adds : wholes('kept');
  const copies = wholes('copy')
    .filter(({ notes }) => !notes!.served)
    .sort((a, b) => a.notes!.at! - b.notes!.at!);
  const copy = copies.length > 0 ? copies.reduce(laterCopy) : undefined;
  // Work on a seed outweighs another user's having removed it before they shared anything.
  const isDropped = records.some(({ kind }) => kind === 'dropped') && (edits?.isEmpty ?? true);
  const seeds = isDropped || own.some(({ notes }) => !notes?.base) ? [] : wholes('seed');

  const placed = own.at(-1) ?? seeds.at(-1) ?? firstFetched(copies);
  if (!placed) return undefined;

  const present = [...copies, ...seeds, ...own].map(({ life }) => life);
  const lasting = [...adds.flatMap(({ notes }) => notes?.resumes ?? []), commonLife(generation), ...present];
  const base = copy ? overCopy(copy, own) : own.reduce(withWorkOf, unionOf([...seeds, ...own]));
  const moves = records.filter((one): one is MoveRecord => one.kind === 'move');
  return {
    entity: edits?.layOver(base, lasting) ?? base,
    position: (strongest(moves, lasting) ?? placed).position,
    lives: [...new Set(present)].sort(),
    lasting,
    copy,
  };
}

/** Whether two merges give the same entity in the same place. */
export function isSameMerge(a: Merged, b: Merged): boolean {
  return deepEqual(a.entity, b.entity) && comparePositions(a.position, b.position) === 0;
}

/** When the first of the answers that led to a copy was asked for. */
export function sinceOf({ notes }: WholeRecord): number {
  return notes!.since ?? notes!.at!;
}

/** The later of two copies. If two devices amended one answer, each heard something that the other did not. */
function laterCopy(earlier: WholeRecord, later: WholeRecord): WholeRecord {
  const { at, amended = [] } = later.notes!;
  if (earlier.notes!.at !== at) return later;
  const names = earlier.notes!.amended?.filter((name) => !amended.includes(name)) ?? [];
  const isStale = earlier.notes!.isStale ?? later.notes!.isStale;
  if (names.length === 0) return isStale ? { ...later, notes: { ...later.notes, isStale } } : later;
  const fields = names.map((name) => [name, fieldOf(earlier.entity, name)] as const);
  const agreed = [...new Set([earlier, later].flatMap(({ notes }) => notes!.agreed ?? []))];
  const notes = { ...later.notes, isStale, agreed, amended: [...amended, ...names] };
  return { ...later, entity: withFields(later.entity, fields), notes };
}

/** A fetch does not move an entity, even on a device that did not know of it. */
function firstFetched(copies: readonly WholeRecord[]): WholeRecord | undefined {
  return [...copies].sort((a, b) => sinceOf(a) - sinceOf(b))[0];
}

/** Every field that any record has. A later record wins, unless all that it has is a default. */
function unionOf(records: readonly WholeRecord[]): UnknownEntity {
  if (records.length === 1) return records[0]!.entity;
  return withFields({}, [
    ...records.flatMap(({ entity }) => Object.entries(entity)),
    ...records.flatMap(chosenIn),
  ]);
}

function chosenIn({ entity, notes }: WholeRecord): [string, unknown][] {
  return Object.entries(entity).filter(([name]) => !notes?.defaults?.includes(name));
}

/** `entity` with what a user did to make a record: the edits to its base, or else all of it. */
function withWorkOf(entity: UnknownEntity, record: WholeRecord): UnknownEntity {
  if (entity === record.entity) return entity;
  const base = record.notes?.base;
  return base ? (merge(base, record.entity, entity) as UnknownEntity) : withFields(entity, chosenIn(record));
}

function overCopy({ entity, notes }: WholeRecord, own: readonly WholeRecord[]): UnknownEntity {
  if (own.length === 0) return entity;
  const agreed = (notes!.agreed ?? []).map((name) => [name, fieldOf(entity, name)] as const);
  const standing = own.filter((one) => !one.notes?.isConfirmed || (one.notes.at ?? -Infinity) > notes!.at!);
  return withFields(standing.reduce(withWorkOf, entity), agreed);
}

import type { Reference } from '../definitions/catalog.js';
import type { IndexSpec } from '../definitions/index-spec.js';
import { KeyfoldError, nameOf, show } from '../errors.js';
import { sameKey } from '../keys/compare.js';
import { hashOf, type KeyHash } from '../keys/hash.js';
import { toKey } from '../keys/key.js';
import type { Key } from '../keys/types.js';
import { ownField } from '../values/kinds.js';
import type { UnknownEntity } from '../values/types.js';
import type { Draft } from './draft.js';
import { TableDraft } from './table-draft.js';
import { updateFields } from './writes.js';

/** Loose references, by `linkHash`, that were written when their target had gone: no `onDelete` concerns them. */
type Spared = ReadonlySet<KeyHash>;

const linkHash = ({ table, index }: Reference, id: Key, key: Key): KeyHash => hashOf([table, index, id, key]);

/**
 * Applies each `onDelete`, then makes sure that every reference has its target, unless it is `loose`. It
 * looks only at the transaction's loose ends, so its cost follows the change.
 */
export function settleReferences(draft: Draft): void {
  draft.keeper?.settle(draft);
  // First, so that an entity written with a missing target is refused rather than quietly cascaded away.
  const spared = refuseDangling(draft, 0);
  const written = draft.looseEnds.length;
  if (!draft.exact) {
    // A cascade adds loose ends, which this same loop goes on to: a chain of any length needs no recursion.
    forEachOrphaning(draft, (reference, id) => cascade(draft, reference, id, spared));
    unsetAll(draft, spared);
    refuseDangling(draft, written);
  }
  // Last, since a referrer that would restrict may itself have gone in a cascade.
  forEachOrphaning(draft, (reference, id) => {
    if (reference.spec.options.loose) return;
    throw stillReferenced(reference.spec, id, referrersOf(draft, reference, id));
  });
}

/** The ids of the entities that refer to `key`. */
export function referrersOf(draft: Draft, { table, index }: Reference, key: Key): Key[] {
  const { indexes, rows } = draft.peek(table);
  return indexes[index]!.slotsUnder(key).map((slot) => rows.keyAt(slot));
}

/** The changes that point an entity's stale references at `to` instead or, given null, at nothing. */
export function repointed(
  index: IndexSpec,
  entity: UnknownEntity,
  isStale: (key: Key) => boolean,
  to: Key,
): UnknownEntity {
  const fields = index.fields!;
  const matches = (value: unknown): boolean => isStale(toKey(value, index));
  if (index.tupleFields) {
    return Object.fromEntries(fields.map((field, part) => [field, to && (to as readonly Key[])[part]]));
  }
  if (!index.each || Array.isArray(index.options.key)) {
    return Object.fromEntries(
      fields.filter((field) => matches(ownField(entity, field))).map((field) => [field, to]),
    );
  }
  const list = entity[fields[0]!] as Iterable<unknown>;
  // A loose list may name `to` already.
  const isTo = (element: unknown): boolean => !matches(element) && sameKey(toKey(element, index), to);
  const isDropped = to === null || (index.options.loose && [...list].some(isTo));
  const elements = [...list].flatMap((element) => (!matches(element) ? [element] : isDropped ? [] : [to]));
  return { [fields[0]!]: Array.isArray(list) ? elements : new Set(elements) };
}

/** Visits each removed id, with each reference by which some entity still points to it. */
function forEachOrphaning(draft: Draft, visit: (reference: Reference, id: Key) => void): void {
  for (const end of draft.looseEnds) {
    if (end.kind !== 'removed' || draft.peek(end.table).rows.get(end.id)) continue;
    for (const reference of draft.catalog.incoming[end.table]!) {
      const { postings } = draft.peek(reference.table).indexes[reference.index]!;
      if (postings.first(end.id) !== undefined) visit(reference, end.id);
    }
  }
}

function cascade(draft: Draft, reference: Reference, removedId: Key, spared: Spared): void {
  if (reference.spec.options.onDelete !== 'cascade') return;
  const table = new TableDraft(draft, reference.table);
  for (const id of referrersOf(draft, reference, removedId)) {
    if (!spared.size || !spared.has(linkHash(reference, id, removedId))) table.remove(table.slotOf(id));
  }
}

function unsetAll(draft: Draft, spared: Spared): void {
  // What was removed, not what is absent: a loose list keeps the targets that were never loaded.
  const removed = new Set<KeyHash>();
  forEachOrphaning(draft, ({ spec, target }, id) => {
    if (spec.options.onDelete === 'unset') removed.add(hashOf([target, id]));
  });
  forEachOrphaning(draft, (reference, removedId) => {
    if (reference.spec.options.onDelete !== 'unset') return;
    const table = new TableDraft(draft, reference.table);
    for (const id of referrersOf(draft, reference, removedId)) {
      // Every target that is gone, not just this one, or a long list would be rewritten once for each.
      const isGone = (key: Key): boolean =>
        removed.has(hashOf([reference.target, key])) && !spared.has(linkHash(reference, id, key));
      if (!isGone(removedId)) continue;
      const slot = table.slotOf(id);
      updateFields(table, slot, repointed(reference.spec, table.data.entityAt(slot), isGone, null));
    }
  });
}

/** Refuses a reference to a target that has not been there since it was written, or spares a loose one. */
function refuseDangling(draft: Draft, start: number): Spared {
  const spared = new Set<KeyHash>();
  // Going backwards, each loose end is met knowing what became of the ids that it names.
  const fates = draft.catalog.tables.map(() => ({
    removed: new Set<KeyHash>(),
    renamed: new Map<KeyHash, Key>(),
  }));
  const finalId = (table: number, id: Key): Key => fates[table]!.renamed.get(hashOf(id)) ?? id;
  for (const end of draft.looseEnds.slice(start).reverse()) {
    if (end.kind === 'removed') {
      fates[end.table]!.removed.add(hashOf(end.id));
    } else if (end.kind === 'renamed') {
      fates[end.table]!.renamed.set(hashOf(end.from), finalId(end.table, end.to));
    } else if (end.kind === 'dangling' && !fates[end.reference.target]!.removed.has(hashOf(end.key))) {
      const { reference, key } = end;
      const { loose, onDelete } = reference.spec.options;
      const id = finalId(reference.table, end.id);
      if ((loose && !onDelete) || !isDangling(draft, reference, id, key)) continue;
      if (!loose) throw missingTarget(reference.spec, id, key);
      spared.add(linkHash(reference, id, key));
    }
  }
  return spared;
}

function isDangling(draft: Draft, { table, index, target }: Reference, id: Key, key: Key): boolean {
  if (draft.peek(target).rows.get(key)) return false;
  const data = draft.peek(table);
  const slot = data.rows.slotOf(id);
  return slot !== undefined && data.keysAt(index, slot).some((other) => sameKey(other, key));
}

function missingTarget({ place, options }: IndexSpec, id: Key, key: Key): KeyfoldError {
  return new KeyfoldError(
    'broken-reference',
    `${nameOf(place)} of ${show(id)} refers to ${show(key)}, but ${options.references} has no such entity. ` +
      'Add it in the same transaction, change the reference, or declare it loose. Nothing was written.',
    { ...place, key, ids: [id] },
  );
}

function stillReferenced({ place, options }: IndexSpec, key: Key, ids: readonly Key[]): KeyfoldError {
  return new KeyfoldError(
    'broken-reference',
    `${options.references} ${show(key)} cannot be removed while ${nameOf(place)} of ${show(ids)} refers to it. ` +
      `Remove or change those first${options.onDelete ? '' : ', or declare an onDelete'}. Nothing was written.`,
    { ...place, key, ids },
  );
}

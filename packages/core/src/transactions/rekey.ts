import type { Reference } from '../definitions/catalog.js';
import { misuse, show } from '../errors.js';
import { sameKey } from '../keys/compare.js';
import { keyError } from '../keys/key.js';
import type { Key } from '../keys/types.js';
import type { UnknownEntity } from '../values/types.js';
import type { Draft, Renaming } from './draft.js';
import { referrersOf, repointed } from './references.js';
import { TableDraft } from './table-draft.js';
import { takenId, updateFields } from './writes.js';

export function rekey(table: TableDraft, query: unknown, newQuery: unknown): UnknownEntity {
  const { spec, draft } = table;
  if (!spec.idFields) {
    throw misuse(
      `${spec.name} has a computed id, which rekey() cannot set. Remove the entity and add another.`,
      spec.place,
    );
  }
  const id = spec.toQuery(query);
  const aside = table.find(id) === undefined && draft.keeper?.find(draft, table.position, id);
  const slot = aside ? 0 : table.slotOf(id);
  const newId = spec.toQuery(newQuery);
  if (newId === null) throw keyError('invalid-key', spec, `${show(newQuery)} cannot be an id.`, newQuery);
  const parts = typeof spec.idSource === 'string' ? [newId] : (newId as readonly Key[]);
  const changes = Object.fromEntries(spec.idFields.map((field, part) => [field, parts[part]]));
  if (aside) {
    if (table.recall(newId) !== undefined) throw takenId(spec, newId);
    redirect(table, id, newId);
    return Object.freeze({ ...aside, ...changes });
  }

  const position = table.data.order.positionOf(slot);
  const renamings: Renaming[] = [];
  rewrite(table, slot, changes, renamings);
  followAll(draft, renamings);
  return table.data.entityAt(table.data.order.slotAt(position)!);
}

/** Makes `to` stand for `from`, whichever of them the table has. If it has both, the entity under `to` remains. */
export function adopt(table: TableDraft, from: Key, to: Key): void {
  const slot = table.find(from);
  if (slot !== undefined && table.find(to) === undefined) return void rekey(table, from, to);
  if (slot !== undefined) table.remove(slot);
  redirect(table, from, to);
}

/** Points the referrers of an id that the table does not have at another. */
function redirect({ draft, position }: TableDraft, from: Key, to: Key): void {
  const renaming = { kind: 'renamed', table: position, from, to } as const;
  draft.looseEnds.push(renaming);
  followAll(draft, [renaming]);
}

// A referrer whose own id holds the reference (a join table's, say) is renamed in turn, so the list grows.
function followAll(draft: Draft, renamings: Renaming[]): void {
  for (const renaming of renamings) {
    for (const reference of draft.catalog.incoming[renaming.table]!)
      follow(draft, reference, renaming, renamings);
  }
}

function follow(draft: Draft, reference: Reference, { from, to }: Renaming, renamings: Renaming[]): void {
  const table = new TableDraft(draft, reference.table);
  table.readAll();
  for (const id of referrersOf(draft, reference, from)) {
    if (reference.spec.fields) {
      const slot = table.slotOf(id);
      rewrite(
        table,
        slot,
        repointed(reference.spec, table.data.entityAt(slot), (key) => sameKey(key, from), to),
        renamings,
      );
    } else {
      // Only the application knows how to change a computed key. It has until the transaction ends.
      draft.looseEnds.push({ kind: 'dangling', reference, id, key: from });
    }
  }
}

/** Merges changes into an entity, keeping its place even if they change its id. */
function rewrite(table: TableDraft, slot: number, changes: UnknownEntity, renamings: Renaming[]): void {
  const from = table.data.rows.keyAt(slot);
  const stored = table.data.entityAt(slot);
  const entity = table.admit({ ...stored, ...changes }, stored);
  const to = table.spec.idOf(entity);
  if (sameKey(from, to)) {
    updateFields(table, slot, changes);
    return;
  }
  if (table.find(to) !== undefined) throw takenId(table.spec, to);
  renamings.push(table.rename(slot, to, entity));
}

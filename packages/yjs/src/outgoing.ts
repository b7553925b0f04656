// From the store to the document: what a commit, or a store's first contents, should write to one table.
import { KeyfoldError, type Change, type Commit, type Key, type Slice } from 'keyfold';
import type { UnknownEntity, UnknownTables } from 'keyfold/extend';
import { describeCause, describeKey } from '../../conflicts/src/index.js';
import { assignPositions } from './placement.js';
import { positionsBetween } from './positions.js';
import { addition, editing, moving, removal, seeding, type Revision } from './revisions.js';
import type { SharedEntity } from './shared-entity.js';
import type { SharedTable } from './shared-table.js';

type AnyChange = Change<UnknownTables>;

/** The revisions that offer a store's entities to the document. Throws if one of them cannot be stored. */
export function seedsFor(table: SharedTable, stored: Slice<UnknownEntity>): Revision[] {
  const unknown = stored.ids().flatMap((id, place) => (table.entity(id).isKnown ? [] : { id, place }));
  if (unknown.length === 0) return [];

  const last = table.readAll().at(-1);
  const positions =
    positionsBetween(last && table.entity(last.id).position, undefined, unknown.length) ??
    positionsBetween(undefined, undefined, unknown.length)!;
  const entities = stored.toArray();
  return unknown.map(({ id, place }, step) => {
    const entity = table.entity(id);
    entity.position = positions[step]!;
    try {
      return seeding(entity, entities[place]!);
    } catch (cause) {
      throw unsendable(table, id, cause, 'Nothing was bound.');
    }
  });
}

/**
 * The reason not to send a commit that brings rows from disk. They may be older than the document, so they are
 * taken as seeds or not at all: sent as edits and removals, they would undo newer work on every device.
 */
export function refusalOfRows(table: SharedTable, changes: readonly AnyChange[]): KeyfoldError | undefined {
  const change = changes.find(({ id, before }) => before || table.entity(id).merged);
  if (!change) return undefined;
  return new KeyfoldError(
    'misuse',
    `keyfold/persist changed ${describeKey(change.id)} in ${table.name}, which the shared document has, so ` +
      'nothing was sent and syncing has stopped. Save the Y.Doc instead of the store, with y-indexeddb for one.',
    { table: table.name, ids: [change.id] },
  );
}

/**
 * Writes one table's share of a commit. Returns an error for each entity that cannot be stored. Such an entity
 * stays in the store, and is sent when a later change makes that possible.
 */
export function sendChanges(
  table: SharedTable,
  commit: Commit<UnknownTables>,
  changes: readonly AnyChange[],
  clientId: number,
): KeyfoldError[] {
  const placed = new Set<SharedEntity>();
  assignPositions(
    commit.state[table.name]!,
    changes.filter(({ before, after, moved }) => after && (!before || moved)).map(({ id }) => id),
    {
      get: (id) => table.entity(id).position,
      set(id, position) {
        const entity = table.entity(id);
        entity.position = position;
        placed.add(entity);
      },
    },
  );

  const errors: KeyfoldError[] = [];
  for (const change of changes) {
    const entity = table.entity(change.id);
    // Loading an evicted entity again is no reason to move it on every device.
    if (commit.origin === 'cache' && !change.before) placed.delete(entity);
    try {
      const revision =
        commit.origin === 'persist' ? seeding(entity, change.after!) : revisionFor(entity, change, clientId);
      entity.isUnsent = false;
      if (revision) table.apply(revision);
    } catch (cause) {
      entity.isUnsent = true;
      errors.push(unsendable(table, change.id, cause, 'Until then its changes stay on this device.'));
    }
  }
  for (const entity of placed) table.apply(moving(entity));
  return errors;
}

function revisionFor(
  entity: SharedEntity,
  { before, after }: AnyChange,
  clientId: number,
): Revision | undefined {
  if (!after) return removal(entity);
  const lastSent = entity.isUnsent ? undefined : before;
  if (entity.merged) return editing(entity, lastSent ?? entity.merged.entity, after);
  // An edit that finds its entity gone has lost to a removal that is on its way to the store.
  return lastSent ? undefined : addition(entity, after, clientId);
}

function unsendable(table: SharedTable, id: Key, cause: unknown, outcome: string): KeyfoldError {
  return new KeyfoldError(
    cause instanceof KeyfoldError ? cause.code : 'invalid-entity',
    `${describeKey(id)} in ${table.name} cannot be shared. ${describeCause(cause)}. ${outcome}`,
    { table: table.name, ids: [id], cause },
  );
}

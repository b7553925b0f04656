// The user's edits live in a small store of their own, and the world is the original data with those edits
// laid over it. Only this store is saved and undone. So a first visit writes nothing, a reload in mid-load
// can lose nothing, a reset is one `clear()`, and the simulated stream reaches neither the disk nor undo.
import { createStore, table } from 'keyfold';
import type { Change, Store } from 'keyfold';
import { deepEqual } from 'keyfold/extend';
import type { WorldStore } from '../world/store.js';
import type { City, Country, World, WorldTables } from '../world/tables.js';
import { describeChanges } from './describe.js';

/** An entity as the user left it, or `null` for one that they deleted. */
export type Edit =
  | { readonly table: 'countries'; readonly id: string; readonly entity: Country | null }
  | { readonly table: 'cities'; readonly id: number; readonly entity: City | null };

const editTables = { edits: table<Edit>().id(['table', 'id']) };

/** The store of edits. Each local commit is labelled with a sentence that says what it did. */
export type EditStore = Store<typeof editTables>;

/** Where the edits are saved, and the version of their shape. */
export const EDITS_DATABASE = { name: 'keyfold-explorer-edits', version: 1 };

/** The origin of the world's commits that bring it in line with the edits. */
export const EDITS_ORIGIN = 'edits';

/** The origin of the world's commits that are simulated. */
export const STREAM_ORIGIN = 'stream';

/** An empty store of edits. */
export function createEditStore(): EditStore {
  return createStore(editTables);
}

/** The edit that puts an entity back as it was in the original data. */
export function reverted(original: World, { table, id }: Edit): Edit {
  return table === 'cities'
    ? { table, id, entity: original.cities.get(id) ?? null }
    : { table, id, entity: original.countries.get(id) ?? null };
}

/**
 * A saved country, with every field. One that was saved with no region, languages or currencies takes those of
 * the original, which is found by its three-letter code if the other has been changed.
 */
export function completed({ countries }: World, saved: Country): Country {
  const {
    region = '',
    languages = [],
    currencies = [],
  } = countries.by.cca3.get(saved.cca3) ?? countries.get(saved.cca2) ?? {};
  return { ...{ region, languages, currencies }, ...saved };
}

/** Turns what the user does to the world, through the page or the devtools, into edits. */
export function recordEdits(world: WorldStore, original: World, edits: EditStore): () => void {
  function editFor({ table, id, before, after }: Change<WorldTables>): Edit {
    if (table === 'countries') return { table, id, entity: after ?? null };
    if (!after || after.population !== before?.population) return { table, id, entity: after ?? null };
    // The user left the population alone, so the one on show may be the stream's.
    const kept = edits.tables.edits.get([table, id])?.entity ?? original.cities.get(id);
    return { table, id, entity: { ...after, population: (kept as City).population } };
  }

  return world.subscribe((commit) => {
    if (commit.origin === EDITS_ORIGIN || commit.origin === STREAM_ORIGIN) return;
    edits.transact(
      (tx) => {
        for (const edit of commit.changes.map(editFor)) {
          if (deepEqual(edit, reverted(original, edit))) tx.edits.remove([edit.table, edit.id]);
          else tx.edits.set(edit);
        }
      },
      { label: describeChanges(commit.changes) },
    );
  });
}

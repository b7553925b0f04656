import { KeyfoldError } from 'keyfold';
import type { WorldStore } from '../world/store.js';
import type { World } from '../world/tables.js';
import { completed, EDITS_ORIGIN, reverted } from './edits.js';
import type { Edit, EditStore } from './edits.js';

/** Keeps the world equal to the original data with the edits laid over it. */
export interface Overlay {
  /** The edits that are kept but not shown, because they clash with others, as two tabs' edits can. */
  getHeld(): readonly Edit[];
  dispose(): void;
}

function write(world: WorldStore, original: World, edits: readonly Edit[], label: string | undefined): void {
  world.transact(
    (tx) => {
      for (const { table, id, entity } of edits) {
        if (table === 'cities' && entity) tx.cities.set(entity);
        else if (table === 'cities') tx.cities.remove(id);
        else if (entity) tx.countries.set(completed(original, entity));
        else tx.countries.remove(id);
      }
    },
    // Each effect of a cascade is an edit already. A further one would hide a city that nobody deleted.
    { origin: EDITS_ORIGIN, label, exact: true },
  );
}

function refersTo({ table, entity }: Edit, country: unknown): boolean {
  return table === 'cities' ? entity?.country === country : !!entity?.borders.some((id) => id === country);
}

/** The edits to hold back so as to be rid of an error: as few as will do, and a deletion before others. */
function blame(error: unknown, edits: readonly Edit[]): readonly Edit[] {
  if (!(error instanceof KeyfoldError)) return edits;
  const countryEdits = edits.filter(({ table }) => table === 'countries');
  const suspects =
    error.code === 'duplicate-key'
      ? [countryEdits.filter(({ id }) => error.ids?.includes(id)).slice(-1)]
      : [
          countryEdits.filter(({ id }) => id === error.key),
          edits.filter((edit) => refersTo(edit, error.key)),
        ];
  return suspects.find((found) => found.length > 0) ?? edits;
}

/** Starts again from the original data, writes every edit that fits and returns the rest. */
function rebuild(world: WorldStore, original: World, edits: readonly Edit[]): readonly Edit[] {
  world.restore(original, { origin: EDITS_ORIGIN });
  const fitting = new Set(edits);
  while (fitting.size > 0) {
    try {
      write(world, original, [...fitting], 'saved edits');
      break;
    } catch (error) {
      for (const edit of blame(error, [...fitting])) fitting.delete(edit);
    }
  }
  return edits.filter((edit) => !fitting.has(edit));
}

/**
 * Lays the edits over the world, now and whenever they change: by undo, by a reset or in another tab.
 * A change costs its own size, or that of all the edits while any of them clash.
 */
export function overlayEdits(world: WorldStore, original: World, edits: EditStore): Overlay {
  let held = rebuild(world, original, edits.getState().edits.toArray());

  const dispose = edits.subscribe(({ changes, state, label }) => {
    if (held.length === 0) {
      const changed = changes.map(({ before, after }) => after ?? reverted(original, before as Edit));
      try {
        return write(world, original, changed, label);
      } catch {
        // Nothing was written, and the rebuild finds which edits are at fault.
      }
    }
    held = rebuild(world, original, state.edits.toArray());
  });

  return { getHeld: () => held, dispose };
}

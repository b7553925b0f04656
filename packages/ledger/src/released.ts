import type { Key } from 'keyfold';
import { compareKeys, deepEqual } from 'keyfold/extend';
import { hasNull } from '../../core/src/keys/key.js';
import { rowChanges } from '../../core/src/tables/row-changes.js';
import type { Draft } from '../../core/src/transactions/draft.js';
import { EntityMap } from './entity-map.js';
import { attempt } from './traits.js';
import type { Put } from './types.js';

interface Release {
  /** The entity as it was held. */
  readonly held: unknown;
  /** Whether the user wrote another in its place, so that removing that one by a patch is an undo. */
  readonly isReplaced: boolean;
  /** What the id had when it was deleted for good. Only the return of that entity makes the release count again. */
  readonly last?: unknown;
}

/**
 * The entities that were held, under ids that the store has had since. Patches and snapshots list only what was
 * shown, so going back by them to a time when an entity was held looks like deleting it.
 */
export class Released {
  readonly #releases = new EntityMap<Release>();

  get isEmpty(): boolean {
    return this.#releases.size === 0;
  }

  note(table: string, id: Key, held: unknown, isReplaced: boolean): void {
    this.#releases.set(table, id, { held, isReplaced });
  }

  noteRemoval(table: string, id: Key, last: unknown): void {
    const release = this.#releases.get(table, id);
    // A patch that removes it once more may be the redo of this removal.
    if (release) this.#releases.set(table, id, { held: release.held, isReplaced: false, last });
  }

  noteAdd(table: string, id: Key, entity: unknown): void {
    if (!deepEqual(this.#releases.get(table, id)?.last, entity)) this.forget(table, id);
  }

  forget(table: string, id: Key): void {
    this.#releases.delete(table, id);
  }

  /** What to hold again, of the ids that patches or a snapshot have taken out of a draft. Costs its changes. */
  heldBefore(draft: Draft, isSnapshot: boolean): Put[] {
    if (this.isEmpty) return [];
    return draft.catalog.tables.flatMap(({ name: table }, position) =>
      rowChanges(draft.base.tables[position]!, draft.peek(position)).flatMap(({ id, after }): Put[] => {
        const release = after ? undefined : this.#releases.get(table, id);
        if (!release) return [];
        // A snapshot that has room for the entity is from a time when it did not exist.
        const isHeld = (release.isReplaced && !isSnapshot) || !fits(draft, position, id, release.held);
        return isHeld ? [{ table, id, aside: { entity: release.held, reason: 'held' } }] : [];
      }),
    );
  }
}

/** Whether a value would be shown beside the entities of a draft. */
function fits(draft: Draft, position: number, id: Key, value: unknown): boolean {
  const { spec, indexes, rows } = draft.peek(position);
  const isSound = (): boolean => {
    const entity = spec.admit(value, false);
    const keysIn = (index: number): Key[] =>
      spec.indexes[index]!.keysOf(entity).filter((key) => !hasNull(key));
    const hasKeys = indexes.every((data, index) =>
      (data.spec.unique ? keysIn(index) : []).every((key) =>
        data.slotsUnder(key).every((slot) => compareKeys(id, rows.keyAt(slot)) < 0),
      ),
    );
    const hasTargets = draft.catalog.outgoing[position]!.every(
      ({ spec: { options }, index, target }) =>
        options.loose || keysIn(index).every((key) => draft.peek(target).rows.get(key)),
    );
    return hasKeys && hasTargets;
  };
  return attempt(isSound) === true;
}

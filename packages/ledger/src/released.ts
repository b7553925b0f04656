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
  /** What the user wrote in its place, if it was not simply let in. */
  readonly written: unknown;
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

  note(table: string, id: Key, held: unknown, written: unknown): void {
    this.#releases.set(table, id, { held, written });
  }

  noteRemoval(table: string, id: Key, last: unknown): void {
    const release = this.#releases.get(table, id);
    if (release) this.#releases.set(table, id, { ...release, last });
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
    const found = draft.catalog.tables.flatMap(({ name: table }, position) =>
      rowChanges(draft.base.tables[position]!, draft.peek(position)).flatMap(({ id, before, after }) => {
        const release = after ? undefined : this.#releases.get(table, id);
        if (!release) return [];
        const { held, written, last } = release;
        // After a removal, a patch that removes any later version is the redo of that.
        const isUndone = written !== undefined && (isSnapshot || !last || deepEqual(before, written));
        // A snapshot that has room for the entity is from a time when it did not exist.
        const isHeld = (isUndone && !isSnapshot && !last) || !fits(draft, position, id, held);
        return isHeld ? { table, id, held, isUndone } : [];
      }),
    );
    // Unless they take back a write, patches and an empty snapshot mean to delete what was once let in.
    const isGoingBack =
      found.some(({ isUndone }) => isUndone) ||
      (isSnapshot && draft.catalog.tables.some((_, position) => draft.peek(position).rows.size > 0));
    return isGoingBack
      ? found.map(({ table, id, held }) => ({ table, id, aside: { entity: held, reason: 'held' } }))
      : [];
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

import { Catalog } from '../definitions/catalog.js';
import type { Referenced } from '../definitions/relation-types.js';
import type { Initial, Tables } from '../definitions/types.js';
import { misuse, show } from '../errors.js';
import { snapshotOf, stateOf, tablesIn } from '../reading/snapshot.js';
import type { Snapshot } from '../reading/types.js';
import { State, Transition } from '../tables/state.js';
import { elementsOf } from '../values/iterable.js';
import { isPlainObject } from '../values/kinds.js';
import { restoreTable, setAll } from './bulk-writes.js';
import { describe } from './difference.js';
import { Draft } from './draft.js';
import { finish } from './finish.js';
import { TableDraft } from './table-draft.js';
import { runBody } from './transaction.js';
import type { Reduction, Transaction } from './types.js';

/** Makes a snapshot with no store, for testing reducers or rendering on a server. O(n log n). */
export function createState<T extends Tables>(
  tables: T & NoInfer<Referenced<T>>,
  initial?: Initial<NoInfer<T>>,
): Snapshot<T> {
  return snapshotOf(buildState(Catalog.of(tables), initial)) as unknown as Snapshot<T>;
}

/** Runs a transaction on any snapshot, however old, and returns the outcome. The snapshot is untouched. */
export function reduce<T extends Tables, Result>(
  state: Snapshot<T>,
  run: (tx: Transaction<T>) => Result,
): Reduction<T, Result> {
  const draft = new Draft(stateOf(state));
  const result = runBody(draft, run);
  const transition = new Transition(draft.base, finish(draft));
  return describe(transition, { state: snapshotOf(transition.to), result }) as unknown as Reduction<
    T,
    Result
  >;
}

export function buildState(catalog: Catalog, initial: unknown = {}): State {
  const draft = new Draft(new State(catalog));
  if (!isPlainObject(initial))
    throw misuse(`initial lists entities by table, like { users: [] }, not as ${show(initial)}.`);
  for (const [name, entities] of Object.entries(initial)) {
    const table = new TableDraft(draft, draft.catalog.tableNamed(name, 'initial'));
    if (entities !== undefined) setAll(table, elementsOf(entities, `initial.${name}`));
  }
  return finish(draft);
}

/** Makes a draft equal to a snapshot. */
export function restore(draft: Draft, snapshot: unknown): void {
  const targets = tablesIn(snapshot);
  for (const name of targets.keys()) draft.catalog.tableNamed(name, 'The snapshot');
  draft.catalog.tables.forEach(({ name, place }, position) => {
    const target = targets.get(name);
    if (!target)
      throw misuse(
        `The snapshot has no table ${show(name)}. It must be of the same tables as the store.`,
        place,
      );
    restoreTable(new TableDraft(draft, position), target);
  });
}

import type { UnknownTables } from '../definitions/types.js';
import type { RowChange } from '../tables/row-changes.js';
import type { Transition } from '../tables/state.js';
import { frozenList } from '../values/kinds.js';
import { inverted, tablePatches } from './patches.js';
import type { Change, Difference, Patch } from './types.js';

/**
 * The public account of a transition, joined with `facts`. Its lists are getters of the object itself, not
 * of a class, so that spreading or logging a commit shows them.
 */
export function describe<Facts extends object>(
  transition: Transition,
  facts: Facts,
): Difference<UnknownTables> & Facts {
  let changes: readonly Change<UnknownTables>[] | undefined;
  let patches: readonly Patch[] | undefined;
  let inversePatches: readonly Patch[] | undefined;
  const { from, to } = transition;

  function fromEachTable<Item>(
    list: (changes: readonly RowChange[], table: number) => Item[],
  ): readonly Item[] {
    return frozenList(to.tables.flatMap((_, table) => list(transition.changesIn(table), table)));
  }

  return Object.freeze({
    ...facts,
    get changes() {
      return (changes ??= fromEachTable((rows, table) =>
        rows.map((row) => toChange(to.tables[table]!.spec.name, row)),
      ));
    },
    get patches() {
      return (patches ??= fromEachTable((rows, table) => tablePatches(rows, to.tables[table]!)));
    },
    get inversePatches() {
      return (inversePatches ??= fromEachTable((rows, table) =>
        tablePatches(rows.map(inverted), from.tables[table]!),
      ));
    },
  });
}

function toChange(table: string, { id, before, after, moved }: RowChange): Change<UnknownTables> {
  return Object.freeze({ table, id, before, after, moved });
}

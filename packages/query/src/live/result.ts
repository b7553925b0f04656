import type { TableSpec } from '../../../core/src/definitions/table-spec.js';
import type { Key } from '../../../core/src/keys/types.js';
import type { Reader } from '../../../core/src/reading/reader.js';
import type { Sequence } from '../../../core/src/reading/sequence.js';
import { measure, type Totals } from '../../../core/src/reading/totals.js';
import { find, itemAt, rank, summarize, type Tree } from '../../../core/src/structures/tree.js';
import type { UnknownEntity } from '../../../core/src/values/types.js';
import type { Tracker } from '../../../core/src/watching/tracker.js';
import { entryOf, slotIn, type Entry } from '../running/entries.js';
import { probeFor } from '../running/ranking.js';
import { rowOf } from '../running/rows.js';
import type { World } from '../running/world.js';
import type { Compiled, Selection } from '../spec/compiled.js';

/** The run of a selector that last asked a query. Results outlive runs, so they cannot each keep their own. */
export const asking: { tracker?: Tracker } = {};

export function sizeOfWindow(tree: Tree<Entry>, { offset, end }: Selection): number {
  return Math.max(Math.min(tree.size, end) - offset, 0);
}

/**
 * The sequence beneath a query's slice: the window of a tree of entries. Its rows are not the table's, so it
 * holds them itself, and a row's slot is its position. What it shows never changes, but while that stays true
 * its tree and world are swapped for later ones, so that it keeps no old snapshot alive.
 */
export class Result implements Sequence {
  readonly spec: TableSpec;
  readonly rows = this;
  readonly size: number;
  tree: Tree<Entry>;
  world: World;
  readonly #query: Compiled;

  constructor(query: Compiled, spec: TableSpec, tree: Tree<Entry>, world: World) {
    this.spec = spec;
    this.size = sizeOfWindow(tree, query.selection);
    this.tree = tree;
    this.world = world;
    this.#query = query;
  }

  get reader(): Reader | undefined {
    return asking.tracker?.watchers && asking.tracker;
  }

  /** Asking the query made the selector depend on all of it. */
  track(): void {}

  slots(start: number, end: number): number[] {
    const positions: number[] = [];
    while (start < end) positions.push(start++);
    return positions;
  }

  positionOf(slot: number): number {
    return slot;
  }

  totals(field: string, start: number, end: number): Totals {
    const { measures, selection } = this.#query;
    if (!measures.includes(field)) measures.push(field);
    const isReplaced = selection.withs.some(({ relation }) => relation.name === field);
    const summarizer = measure(measures.indexOf(field), (entry: Entry) => isReplaced || entry.entity[field]);
    // An empty window may lie beyond the tree.
    const offset = start < end ? selection.offset : 0;
    return summarize(this.tree, offset + start, offset + end, summarizer);
  }

  valueAt(position: number): UnknownEntity {
    const entry = this.#entryAt(position);
    return entry.shaped?.row ?? rowOf(this.world, this.#query.selection, entry);
  }

  keyAt(position: number): Key {
    const table = this.world.tables[this.#query.selection.table]!;
    return table.rows.keyAt(slotIn(table, this.#entryAt(position)));
  }

  slotOf(id: Key): number | undefined {
    const { world, tree } = this;
    const { selection } = this.#query;
    const table = world.tables[selection.table]!;
    const slot = table.rows.slotOf(id);
    if (slot === undefined) return undefined;
    const probe = probeFor(world, selection, entryOf(world, selection, table.entityAt(slot), slot));
    const position = find(tree, probe) ? rank(tree, probe) - selection.offset : -1;
    return position >= 0 && position < this.size ? position : undefined;
  }

  #entryAt(position: number): Entry {
    return itemAt(this.tree, this.#query.selection.offset + position)!;
  }
}

import type { Key } from '../../../core/src/keys/types.js';
import { SliceView, type AnySlice } from '../../../core/src/reading/slice.js';
import type { Tree } from '../../../core/src/structures/tree.js';
import type { Entry } from '../running/entries.js';
import { entriesIn, type Ranking } from '../running/ranking.js';
import { rowOf } from '../running/rows.js';
import type { World } from '../running/world.js';
import type { Compiled } from '../spec/compiled.js';
import { Result, sizeOfWindow } from './result.js';
import type { Step } from './step.js';

export interface AnyGroup {
  readonly key: Key;
  readonly rows: AnySlice;
}

/** The rows of one group, or of a whole query that has no groups. */
export class Part {
  readonly key: Key;
  ranking: Ranking;
  /** What was last shown, which is behind the ranking until `settle`. */
  group: AnyGroup | undefined;
  #result: Result | undefined;

  constructor(key: Key, ranking: Ranking) {
    this.key = key;
    this.ranking = ranking;
  }

  /** The entries behind what was last shown. */
  shownEntries(): Entry[] {
    return this.#result ? entriesIn(this.#result.tree) : [];
  }

  copy(): Part {
    const copy = new Part(this.key, this.ranking.copy());
    copy.group = this.group;
    copy.#result = this.#result;
    return copy;
  }

  /**
   * Makes a new group if the rows have changed, and says whether they have. `present` is the world that moves
   * with the answer. A result that reads some other world came from another answer, and is left as it is.
   */
  settle(query: Compiled, present: World, { from, to }: Step): boolean {
    const { selection } = query;
    const { tree } = this.ranking;
    const shown = this.#result;
    const earlier = shown?.world === present ? { tables: from.tables, memos: undefined } : shown?.world;
    const isSameRow = (a: Entry, b: Entry): boolean =>
      a === b || rowOf(earlier!, selection, a) === rowOf(to, selection, b);

    if (
      shown?.size === sizeOfWindow(tree, selection) &&
      agree(shown.tree, tree, selection.offset, selection.offset + shown.size, isSameRow)
    ) {
      if (shown.world === present) shown.tree = tree;
      return false;
    }
    if (shown) shown.world = earlier!;
    this.#result = new Result(query, to.tables[selection.table]!.spec, tree, present);
    this.group = Object.freeze({ key: this.key, rows: new SliceView(this.#result) });
    return true;
  }

  /** Leaves the result in a world of its own, since the answer is moving on without it. */
  strand(present: World, tables: World['tables']): void {
    if (this.#result?.world === present) this.#result.world = { tables, memos: undefined };
  }
}

/** Whether two trees have the same rows from `start` up to `end`. It skips the nodes that they share. */
function agree(
  first: Tree<Entry>,
  second: Tree<Entry>,
  start: number,
  end: number,
  isSame: (a: Entry, b: Entry) => boolean,
  shift = 0,
): boolean {
  // Position p of the first is position p + shift of the second.
  if (start >= end || (first === second && shift === 0)) return true;
  const isFirstSplit = first.children && (!second.children || first.size >= second.size);
  const children = isFirstSplit ? first.children : second.children;
  if (!children) {
    for (let at = start; at < end; at++)
      if (!isSame(first.items[at]!, second.items[at + shift]!)) return false;
    return true;
  }
  if (first.children && second.children && shift === 0) {
    // The usual case: the same children but for one or two, which need not be searched for.
    let skipped = 0;
    for (let place = 0; skipped < end && first.children[place] === second.children[place]; place++)
      skipped += first.children[place]!.size;
    start = Math.max(start, skipped);
  }
  let offset = isFirstSplit ? 0 : -shift;
  for (const child of children) {
    const from = Math.max(start, offset);
    const to = Math.min(end, offset + child.size);
    const isAgreed =
      from >= to ||
      (isFirstSplit
        ? agree(child, second, from - offset, to - offset, isSame, shift + offset)
        : agree(first, child, from, to, isSame, -offset));
    if (!isAgreed) return false;
    offset += child.size;
  }
  return true;
}

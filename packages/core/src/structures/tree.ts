// A persistent B+ tree whose nodes count their items, so that positions cost O(log n) like searches do.
// This file reads trees; tree-edits.ts makes them.
import type { Owner } from './owner.js';

/** A node, which is also the tree of everything beneath it. */
export interface Tree<T> {
  /**
   * A leaf's items, in order. In a branch, the last item beneath each child: searching these spares a cache miss
   * for each child that is passed over. Versions of a branch share the array until one of them changes.
   */
  items: readonly T[];
  /** A branch's children, in order and all of one height. `undefined` in a leaf. */
  readonly children: Tree<T>[] | undefined;
  readonly owner: Owner;
  size: number;
  /** What `summarize` has worked out for the whole node, by `Summarizer.id`. An edit clears it. */
  summaries: unknown[] | undefined;
}

/**
 * Says where an item lies from the one sought: negative if before it, 0 if it is that one. Trees keep no
 * comparator, since what orders their items (the entity in a slot, say) differs between snapshots.
 */
export type Probe<T> = (item: T) => number;

/** The place of the first item of a leaf that is not before the one sought. */
export function itemPlace<T>(items: readonly T[], probe: Probe<T>, high = items.length): number {
  let low = 0;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (probe(items[middle]!) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The place of the child where the item sought is, or belongs. */
export function childPlace<T>({ items }: Tree<T>, probe: Probe<T>): number {
  return itemPlace(items, probe, items.length - 1);
}

/** The last item. Only an empty tree has none. O(1). */
export function lastItem<T>({ items }: Tree<T>): T {
  return items[items.length - 1]!;
}

/** How many items come before the one sought, whether or not it is there. O(log n). */
export function rank<T>(tree: Tree<T>, probe: Probe<T>): number {
  let before = 0;
  let node = tree;
  while (node.children) {
    const place = childPlace(node, probe);
    for (let earlier = 0; earlier < place; earlier++) before += node.children[earlier]!.size;
    node = node.children[place]!;
  }
  return before + itemPlace(node.items, probe);
}

/** The first item for which the probe gives 0. O(log n). */
export function find<T>(tree: Tree<T>, probe: Probe<T>): T | undefined {
  let node = tree;
  while (node.children) node = node.children[childPlace(node, probe)]!;
  const item = node.items[itemPlace(node.items, probe)];
  return item !== undefined && probe(item) === 0 ? item : undefined;
}

/** The item at a position, or `undefined` outside the tree. O(log n). */
export function itemAt<T>(tree: Tree<T>, position: number): T | undefined {
  if (position < 0 || position >= tree.size) return undefined;
  let node = tree;
  while (node.children) {
    let place = 0;
    while (position >= node.children[place]!.size) position -= node.children[place++]!.size;
    node = node.children[place]!;
  }
  return node.items[position];
}

/** Visits the items from position `start` up to `end`, in order. O(log n + k). */
export function forEachItem<T>(tree: Tree<T>, start: number, end: number, visit: (item: T) => void): void {
  if (tree.children) {
    forEachChild(tree.children, start, end, (child, from, to) => forEachItem(child, from, to, visit));
  } else {
    for (let place = start; place < end; place++) visit(tree.items[place]!);
  }
}

/** A way to total items, such that totals of parts combine into the total of the whole. */
export interface Summarizer<T, Summary> {
  /** Where nodes keep this summary: a small number, distinct among one tree's summarizers. */
  readonly id: number;
  ofItems(items: readonly T[]): Summary;
  combine(parts: readonly Summary[]): Summary;
}

/**
 * Totals the items from `start` up to `end`. Nodes remember their totals, so this is O(log n) plus the nodes
 * edited since. Those are totalled afresh, never adjusted, so rounding errors cannot pile up.
 */
export function summarize<T, Summary>(
  tree: Tree<T>,
  start: number,
  end: number,
  summarizer: Summarizer<T, Summary>,
): Summary {
  const isWhole = end - start === tree.size && tree.size > 0;
  const known = isWhole ? tree.summaries?.[summarizer.id] : undefined;
  if (known !== undefined) return known as Summary;

  const parts: Summary[] = [];
  if (tree.children) {
    forEachChild(tree.children, start, end, (child, from, to) => {
      parts.push(summarize(child, from, to, summarizer));
    });
  }
  const summary = tree.children
    ? summarizer.combine(parts)
    : summarizer.ofItems(tree.items.slice(start, end));
  if (isWhole) (tree.summaries ??= [])[summarizer.id] = summary;
  return summary;
}

/** Visits the children that overlap a run of positions, each with its own share of the run. */
function forEachChild<T>(
  children: readonly Tree<T>[],
  start: number,
  end: number,
  visit: (child: Tree<T>, start: number, end: number) => void,
): void {
  for (let place = 0, offset = 0; offset < end; place++) {
    const child = children[place]!;
    if (offset + child.size > start)
      visit(child, Math.max(start - offset, 0), Math.min(end - offset, child.size));
    offset += child.size;
  }
}

import { newOwner } from '../../../core/src/structures/owner.js';
import { insertItem, removeItem } from '../../../core/src/structures/tree-edits.js';
import {
  childPlace,
  lastItem,
  forEachItem,
  itemPlace,
  type Probe,
  type Tree,
} from '../../../core/src/structures/tree.js';
import type { UnknownEntity } from '../../../core/src/values/types.js';
import type { Selection } from '../spec/compiled.js';
import { compare, entryOf, succeed, type Entry } from './entries.js';
import type { Memo, World } from './world.js';

/**
 * The first matches of a selection, in order, in a persistent tree. Invariant: no match that it lacks comes
 * before one that it has. So a limited query can pass over a change beyond its last entry at a glance.
 */
export class Ranking implements Memo {
  tree: Tree<Entry>;
  /** Whether it has every match. */
  isComplete: boolean;
  readonly #selection: Selection;
  readonly #capacity: number;

  constructor(selection: Selection, tree: Tree<Entry>, capacity: number, isComplete = tree.size < capacity) {
    this.#selection = selection;
    this.tree = tree;
    this.#capacity = capacity;
    this.isComplete = isComplete;
  }

  /** Whether it has lost so many entries that the window needs matches which it never kept. */
  get isShort(): boolean {
    return !this.isComplete && this.tree.size < this.#selection.end;
  }

  copy(): Ranking {
    return new Ranking(this.#selection, this.tree, this.#capacity, this.isComplete);
  }

  /** Takes out a match, in the world where it was one, and gives its entry if it had any. O(log n). */
  remove(world: World, entity: UnknownEntity, slot: number): Entry | undefined {
    const sought = entryOf(world, this.#selection, entity, slot);
    if (this.#isBeyond(world, sought)) return undefined;
    let found: Entry | undefined;
    const probe: Probe<Entry> = (entry) => {
      const order = compare(world, this.#selection, entry, sought);
      if (order === 0) found = entry;
      return order;
    };
    this.tree = removeItem(this.tree, probe, newOwner()) ?? this.tree;
    return found;
  }

  /** Enters a match, and gives its entry if it is among those kept. O(log n). */
  add(world: World, entity: UnknownEntity, slot: number): Entry | undefined {
    const entry = entryOf(world, this.#selection, entity, slot);
    if (this.#isBeyond(world, entry)) return undefined;
    const owner = newOwner();
    this.tree = insertItem(this.tree, entry, probeFor(world, this.#selection, entry), owner);
    if (this.tree.size > this.#capacity) {
      const last = lastItem(this.tree);
      this.tree = removeItem(this.tree, (other) => (other === last ? 0 : -1), owner)!;
      this.isComplete = false;
    }
    return entry;
  }

  /** Gives a new entry to a match that keeps its place, if it is among those kept. O(log n). */
  renew(world: World, entity: UnknownEntity, slot: number): Entry | undefined {
    const entry = entryOf(world, this.#selection, entity, slot);
    if (this.#isBeyond(world, entry)) return undefined;
    this.tree = withEntry(this.tree, probeFor(world, this.#selection, entry), entry);
    return entry;
  }

  #isBeyond(world: World, entry: Entry): boolean {
    const { tree } = this;
    return (
      !this.isComplete && (tree.size === 0 || compare(world, this.#selection, entry, lastItem(tree)) > 0)
    );
  }
}

export function probeFor(world: World, selection: Selection, sought: Entry): Probe<Entry> {
  return (entry) => compare(world, selection, entry, sought);
}

/** The entries from one position up to another, as far as there are any. */
export function entriesIn(tree: Tree<Entry>, start = 0, end = Infinity): Entry[] {
  const entries: Entry[] = [];
  forEachItem(tree, start, Math.min(end, tree.size), (entry) => entries.push(entry));
  return entries;
}

/** Puts an entry in place of the one that the probe seeks. It copies one path, where a removal and an insertion copy two. */
function withEntry(node: Tree<Entry>, probe: Probe<Entry>, entry: Entry): Tree<Entry> {
  let { items, children } = node;
  if (children) {
    const place = childPlace(node, probe);
    children = children.slice();
    children[place] = withEntry(children[place]!, probe, entry);
    if (items[place] !== lastItem(children[place])) items = children.map(lastItem);
  } else {
    const place = itemPlace(items, probe);
    succeed(items[place], entry);
    ((items = items.slice()) as Entry[])[place] = entry;
  }
  return { items, children, owner: node.owner, size: node.size, summaries: undefined };
}

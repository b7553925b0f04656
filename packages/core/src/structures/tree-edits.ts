// Invariant: every node but the root has between MIN_ENTRIES and MAX_ENTRIES items or children. An edit
// returns a node that may break this by one entry, and its parent mends that on the way back up.
import { NODE_BITS } from './node-size.js';
import { NOBODY, type Owner } from './owner.js';
import { childPlace, itemPlace, lastItem, type Probe, type Tree } from './tree.js';

export const MAX_ENTRIES = 2 ** NODE_BITS;
// Well under half, so that adding and removing one item in turn does not split and merge each time.
export const MIN_ENTRIES = Math.max(2, MAX_ENTRIES / 4);

/** A tree of items that are already in order. It may keep the array. O(n). */
export function buildTree<T>(items: readonly T[]): Tree<T> {
  if (items.length <= MAX_ENTRIES) return leaf(items);
  let level = inGroups(items).map(leaf);
  while (level.length > 1) level = inGroups(level).map((children) => branch(children, NOBODY));
  return level[0]!;
}

/** Inserts an item where the probe leads. O(log n). */
export function insertItem<T>(tree: Tree<T>, item: T, probe: Probe<T>, owner: Owner): Tree<T> {
  const root = insertBeneath(tree, item, probe, owner);
  return entryCount(root) > MAX_ENTRIES ? branch(regroup([root], owner), owner) : root;
}

/** Removes the item that the probe seeks. Without one, changes nothing and gives `undefined`. O(log n). */
export function removeItem<T>(tree: Tree<T>, probe: Probe<T>, owner: Owner): Tree<T> | undefined {
  const root = removeBeneath(tree, probe, owner);
  return root?.children?.length === 1 ? root.children[0] : root;
}

function insertBeneath<T>(node: Tree<T>, item: T, probe: Probe<T>, owner: Owner): Tree<T> {
  if (!node.children) return leaf(withItem(node.items, itemPlace(node.items, probe), item));
  const place = childPlace(node, probe);
  const child = insertBeneath(node.children[place]!, item, probe, owner);
  return withChild(node, place, child, node.size + 1, owner);
}

function removeBeneath<T>(node: Tree<T>, probe: Probe<T>, owner: Owner): Tree<T> | undefined {
  if (!node.children) {
    const place = itemPlace(node.items, probe);
    const isFound = place < node.items.length && probe(node.items[place]!) === 0;
    return isFound ? leaf(withoutItem(node.items, place)) : undefined;
  }
  const place = childPlace(node, probe);
  const child = removeBeneath(node.children[place]!, probe, owner);
  return child && withChild(node, place, child, node.size - 1, owner);
}

// Both make an array of exactly the size needed, which `splice` on a copy would not.
function withItem<T>(items: readonly T[], place: number, item: T): T[] {
  const copy = items.concat([item]);
  for (let at = items.length; at > place; at--) copy[at] = items[at - 1]!;
  copy[place] = item;
  return copy;
}

function withoutItem<T>(items: readonly T[], place: number): T[] {
  const copy = items.slice(1);
  for (let at = 0; at < place; at++) copy[at] = items[at]!;
  return copy;
}

/** Puts an edited child in its place, splitting it if it is too full and merging it if too empty. */
function withChild<T>(parent: Tree<T>, place: number, child: Tree<T>, size: number, owner: Owner): Tree<T> {
  const isOwned = parent.owner === owner;
  const children = isOwned ? parent.children! : parent.children!.slice();
  let { items } = parent;
  children[place] = child;

  if (entryCount(child) > MAX_ENTRIES) {
    children.splice(place, 1, ...regroup([child], owner));
  } else if (entryCount(child) < MIN_ENTRIES) {
    const left = Math.max(place - 1, 0);
    children.splice(left, 2, ...regroup(children.slice(left, left + 2), owner));
  }

  if (children[place] !== child || children.length !== items.length) {
    items = children.map(lastItem);
  } else if (!Object.is(items[place], lastItem(child))) {
    items = items.slice();
    (items as T[])[place] = lastItem(child);
  }

  if (!isOwned) return branch(children, owner, size, items);
  parent.size = size;
  parent.items = items;
  parent.summaries = undefined;
  return parent;
}

/** Shares the entries of neighbouring nodes evenly among as few nodes as will hold them. */
function regroup<T>(nodes: readonly Tree<T>[], owner: Owner): Tree<T>[] {
  return nodes[0]!.children
    ? inGroups(joined(nodes.map((node) => node.children!))).map((children) => branch(children, owner))
    : inGroups(joined(nodes.map((node) => node.items))).map(leaf);
}

function joined<Entry>(lists: readonly (readonly Entry[])[]): Entry[] {
  return ([] as Entry[]).concat(...lists);
}

function inGroups<Entry>(entries: readonly Entry[]): Entry[][] {
  const count = Math.ceil(entries.length / MAX_ENTRIES);
  const edge = (group: number): number => Math.floor((group * entries.length) / count);
  const groups: Entry[][] = [];
  for (let group = 0; group < count; group++) groups.push(entries.slice(edge(group), edge(group + 1)));
  return groups;
}

function entryCount<T>(node: Tree<T>): number {
  return node.items.length;
}

// Leaves are never changed in place: an array that grows in place keeps half as much again in spare room.
function leaf<T>(items: readonly T[]): Tree<T> {
  return { items, children: undefined, owner: NOBODY, size: items.length, summaries: undefined };
}

function branch<T>(
  children: Tree<T>[],
  owner: Owner,
  size = children.reduce((sum, child) => sum + child.size, 0),
  items: readonly T[] = children.map(lastItem),
): Tree<T> {
  return { items, children, owner, size, summaries: undefined };
}

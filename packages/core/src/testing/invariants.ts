// What must hold inside the structures, whatever was written. Reads can be right while these are broken: an
// unbalanced tree is only slow, and a stale label only harms a later write.
import assert from 'node:assert/strict';
import { hashOf } from '../keys/hash.js';
import { tablesIn } from '../reading/snapshot.js';
import type { Order } from '../structures/order.js';
import { MAX_ENTRIES, MIN_ENTRIES } from '../structures/tree-edits.js';
import { lastItem, type Tree } from '../structures/tree.js';
import { Vector } from '../structures/vector.js';
import { slotsIn } from '../tables/index-data.js';
import type { TableData } from '../tables/table-data.js';

/** Checks a tree's balance, node sizes, counts and signposts, and returns its items in order. */
export function checkTree<T>(tree: Tree<T>): T[] {
  const items: T[] = [];
  const leafDepths = new Set<number>();

  function visit(node: Tree<T>, depth: number): void {
    const itemsBefore = items.length;
    const entries = (node.children ?? node.items).length;
    const fewest = depth > 0 ? MIN_ENTRIES : node.children ? 2 : 0;
    assert(entries >= fewest && entries <= MAX_ENTRIES, `a node at depth ${depth} has ${entries} entries`);
    if (node.children) {
      assert.deepEqual(node.items, node.children.map(lastItem), 'a branch has the wrong signposts');
      for (const child of node.children) visit(child, depth + 1);
    } else {
      leafDepths.add(depth);
      items.push(...node.items);
    }
    assert.equal(node.size, items.length - itemsBefore, 'a node has miscounted its items');
  }

  visit(tree, 0);
  assert.equal(leafDepths.size, 1, 'leaves lie at different depths');
  return items;
}

/** Checks that labels ascend and that none outlives its slot, and returns the slots in order. */
export function checkOrder(order: Order): number[] {
  const slots = checkTree(order.tree);
  let previous = -Infinity;
  for (const slot of slots) {
    assert(order.labelOf(slot) > previous, `the label of slot ${slot} does not ascend`);
    previous = order.labelOf(slot);
  }
  const listed = new Set(slots);
  order.labels.diff(new Vector(), (slot) => assert(listed.has(slot), `slot ${slot} left a label behind`));
  return slots;
}

/** Checks every structure of a snapshot, and that rows, order and indexes agree. O(n log n). */
export function checkSnapshot(snapshot: unknown): void {
  for (const table of tablesIn(snapshot).values()) {
    const { rows, spec } = table;
    const slots = checkOrder(table.order);
    assert.equal(rows.size, slots.length, `${spec.name} has miscounted its rows`);
    assert.deepEqual(
      ascending(rows.slots()),
      ascending(slots),
      `${spec.name} orders other slots than it has`,
    );
    for (const slot of slots) {
      assert.equal(
        rows.slotOf(spec.idOf(table.entityAt(slot))),
        slot,
        `${spec.name} has a row under another id`,
      );
    }
    table.indexes.forEach((_, position) => checkIndex(table, position, slots));
  }
}

function checkIndex(table: TableData, position: number, slots: readonly number[]): void {
  const { spec, postings, contests } = table.indexes[position]!;
  const name = `${table.spec.name}.${spec.name}`;
  assert.equal(contests, undefined, `${name} has a contested key`);

  const buckets = new Map<unknown, number[]>();
  for (const slot of slots) {
    for (const hash of table.keysAt(position, slot).map(hashOf)) {
      buckets.set(hash, [...(buckets.get(hash) ?? []), slot]);
    }
  }

  const keys = postings.keys();
  assert.equal(keys.length, buckets.size, `${name} has other keys than its entities do`);
  const trees = new Set<Tree<unknown>>();
  for (const key of keys) {
    const run = postings.under(key);
    const bucket = buckets.get(hashOf(key)) ?? [];
    bucket.sort((a, b) => spec.compareEntities?.(table.entityAt(a), table.entityAt(b)) ?? 0);
    assert.deepEqual(slotsIn(run), bucket, `${name} has the wrong slots under a key`);
    assert(!spec.unique || bucket.length === 1, `${name} is not unique`);
    trees.add(run.tree);
  }
  trees.forEach(checkTree);
}

function ascending(slots: readonly number[]): number[] {
  return slots.toSorted((a, b) => a - b);
}

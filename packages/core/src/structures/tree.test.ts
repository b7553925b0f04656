import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { checkTree } from '../testing/invariants.js';
import { newOwner } from './owner.js';
import { buildTree, insertItem, removeItem } from './tree-edits.js';
import { find, forEachItem, itemAt, rank, summarize, type Tree } from './tree.js';

vi.mock('./node-size.ts', () => ({ NODE_BITS: 2 }));

const upTo = (count: number) => Array.from({ length: count }, (_, item) => item);
const seek = (sought: number) => (item: number) => item - sought;
const listing = {
  id: 0,
  ofItems: (items: readonly number[]) => [...items],
  combine: (parts: readonly number[][]) => parts.flat(),
};

function toggle(tree: Tree<number>, item: number, owner = newOwner()) {
  return removeItem(tree, seek(item), owner) ?? insertItem(tree, item, seek(item), owner);
}

test('a tree built in bulk is balanced at every size', () => {
  for (const size of upTo(140)) expect(checkTree(buildTree(upTo(size)))).toEqual(upTo(size));
});

test('every version stays balanced and reads like a sorted array, whichever is edited', () => {
  const batches = fc.array(fc.tuple(fc.nat(), fc.array(fc.nat(80), { maxLength: 60, size: 'max' })));
  fc.assert(
    fc.property(fc.nat(80), batches, fc.nat(80), fc.nat(80), (size, batches, a, b) => {
      const versions = [{ tree: buildTree(upTo(size)), items: upTo(size) }];
      for (const [from, toggles] of batches) {
        let { tree, items } = versions[from % versions.length]!;
        const owner = newOwner();
        for (const item of toggles) {
          tree = toggle(tree, item, owner);
          items = items.includes(item) ? items.filter((other) => other !== item) : [...items, item];
          // Remembered totals must not outlive an edit in place.
          summarize(tree, 0, tree.size, listing);
        }
        versions.push({ tree, items: items.toSorted((x, y) => x - y) });
      }
      for (const { tree, items } of versions) {
        const [start, end] = [Math.min(a, b, items.length), Math.min(Math.max(a, b), items.length)];
        const visited: number[] = [];
        forEachItem(tree, start, end, (item) => visited.push(item));
        expect(checkTree(tree)).toEqual(items);
        expect(visited).toEqual(items.slice(start, end));
        expect(summarize(tree, start, end, listing)).toEqual(visited);
        expect(summarize(tree, 0, tree.size, listing)).toEqual(items);
        expect([itemAt(tree, a), itemAt(tree, -1)]).toEqual([items[a], undefined]);
        expect(rank(tree, seek(a))).toBe(items.filter((item) => item < a).length);
        expect(find(tree, seek(a))).toBe(items.find((item) => item === a));
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});

test.for([
  ['the front', upTo(100)],
  ['the back', upTo(100).reverse()],
  ['all over', upTo(100).map((item) => (item * 37) % 100)],
] as const)('a tree stays balanced as it is filled and drained from %s', ([, items]) => {
  let tree = buildTree<number>([]);
  for (const item of [...items, ...items]) checkTree((tree = toggle(tree, item)));
  expect(tree.size).toBe(0);
});

test('after an edit, totals are worked out again for one leaf', () => {
  const ofItems = vi.fn(listing.ofItems);
  const tree = buildTree(upTo(4_000));
  summarize(tree, 0, 4_000, listing);
  expect(summarize(toggle(tree, 1_234), 0, 3_999, { ...listing, ofItems })).toHaveLength(3_999);
  expect(ofItems).toHaveBeenCalledOnce();
});

test('the checker notices a tree that is miscounted, misdirected or lopsided', () => {
  const tree = buildTree(upTo(16));
  expect(() => checkTree({ ...tree, size: 15 })).toThrow('miscounted');
  expect(() => checkTree({ ...tree, items: [3, 7, 11, 14] })).toThrow('signposts');
  expect(() =>
    checkTree({ ...tree, size: 18, items: [-1, 15], children: [buildTree([-2, -1]), tree] }),
  ).toThrow('depths');
});

test('an owner edits in place the branches that it has copied', () => {
  const owner = newOwner();
  const tree = toggle(buildTree(upTo(100)), 50, owner);
  expect(toggle(tree, 50, owner)).toBe(tree);
});

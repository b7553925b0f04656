import { expect, test, vi } from 'vitest';
import { ANY, MultiKeyMap } from './index.js';

const work = vi.hoisted(() => ({ comparisons: 0 }));
vi.mock('keyfold/extend', async (original) => {
  const actual = await original();
  return { ...actual, compareKeys: (a, b) => (work.comparisons++, actual.compareKeys(a, b)) };
});

const gridOf = (size) =>
  MultiKeyMap.from(Array.from({ length: size }, (_, cell) => [['grid', cell >> 2, cell >> 3, cell], cell]));

async function collectGarbage() {
  await new Promise((resolve) => setTimeout(resolve));
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

test('writes and reads by any part cost little more at 200,000 keys than at 2,000', () => {
  const [small, large] = [2_000, 200_000].map((size) => {
    const grid = gridOf(size);
    grid.match([ANY, ANY, 0, ANY]);
    work.comparisons = 0;
    const next = grid.set(['grid', 9, 4, -1], 0).delete(['grid', 9, 4, 36]).deletePrefix(['grid', 50]);
    expect(next.match(['grid', ANY, 4, ANY]).size).toBe(8);
    expect(next.children([])).toEqual(['grid']);
    expect(grid.deletePrefix(['other']).size).toBe(size);
    return work.comparisons;
  });
  expect(small).toBeGreaterThan(0);
  expect(large).toBeLessThan(small * 2);
});

test('200,000 keys under one prefix can be read and deleted at once', () => {
  const grid = gridOf(200_000).set(['other'], 1);
  expect(grid.subMap(['grid']).size).toBe(200_000);
  expect([...grid.deletePrefix(['grid'])]).toEqual([[['other'], 1]]);
});

test('an object is collected once the map no longer has it in a key', async () => {
  let map = gridOf(100);
  const reference = (() => {
    const part = {};
    map = map.set([part, part], 1);
    map.match([ANY, part]);
    map = map.deletePrefix([part]);
    return new WeakRef(part);
  })();
  await collectGarbage();
  expect(reference.deref()).toBeUndefined();
  expect(map.size).toBe(100);
});

test('memory does not grow as keys come and go', async () => {
  let map = gridOf(100);
  const before = await collectGarbage();
  for (let round = 0; round < 50_000; round++)
    map = map.set([`key ${round}`], round).delete([`key ${round - 10}`]);
  expect((await collectGarbage()) - before).toBeLessThan(1_000_000);
  expect(map.size).toBe(110);
});

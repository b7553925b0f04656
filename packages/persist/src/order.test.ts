import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Order } from './order.js';

function listOf(positions) {
  const order = new Order();
  const ids = positions.map((position, id) => (order.set(id, position), id));
  const list = { rowsWritten: 0, longest: 0 };
  list.insert = (...indexes) => {
    for (const index of indexes) ids.splice(index, 0, ids.length);
    const added = ids.length - indexes.length;
    const sequence = { size: ids.length, idsBetween: (start, end) => ids.slice(start, end) };
    const placed = indexes.length === 1 ? indexes : ids.flatMap((id, index) => (id >= added ? [index] : []));
    list.rowsWritten += indexes.length + order.place(sequence, placed).length;
    list.longest = Math.max(list.longest, order.get(added).length);
  };
  list.size = () => ids.length;
  list.isInOrder = () => ids.every((id, index) => index === 0 || order.compare(ids[index - 1], id) < 0);
  return list;
}

const INSERTS = 30_000;

test.each([
  ['first', () => 0],
  ['last', (size) => size],
  ['second', () => 1],
  ['last but one', (size) => size - 1],
])('always inserting %s writes one short position each time', (_, indexFor) => {
  const list = listOf([[0], [1]]);
  for (let count = 0; count < INSERTS; count++) list.insert(indexFor(list.size()));
  expect([list.isInOrder(), list.rowsWritten]).toEqual([true, INSERTS]);
  expect(list.longest).toBeLessThanOrEqual(2);
});

test('always inserting in the middle keeps positions short, for a few rows each on average', () => {
  const list = listOf([[0], [1]]);
  for (let count = 0; count < INSERTS; count++) list.insert(list.size() >> 1);
  expect(list.isInOrder()).toBe(true);
  expect(list.longest).toBeLessThanOrEqual(12);
  expect(list.rowsWritten / INSERTS).toBeLessThan(8);
});

test('any inserts keep their order, also among entities that share a position', () => {
  const batches = fc.array(fc.array(fc.nat(), { minLength: 1 }));
  const property = fc.property(fc.array(fc.nat(3)), batches, (starts, inserts) => {
    const list = listOf(starts.sort().map((start) => [start]));
    for (const batch of inserts) list.insert(...batch.map((index) => index % (list.size() + 1)));
    expect(list.isInOrder()).toBe(true);
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { comparePositions, isPosition, positionsBetween } from './positions.js';
import { notes, pair, replica, sync, updatesOf, wire } from './testing/replicas.js';

const INSERTS = 3000;

function insertMany(placeFor) {
  const a = replica(notes, { initial: { notes: [{ id: -1 }, { id: -2 }] } });
  const updates = updatesOf(a);
  for (let id = 0; id < INSERTS; id++) a.notes.add({ id }, { at: placeFor(a.notes.size) });
  expect(replica(notes, { from: a }).notes.ids()).toEqual(a.notes.ids());
  const bytes = updates.map((update) => update.length);
  return { largest: Math.max(...bytes), mean: bytes.reduce((sum, size) => sum + size) / INSERTS };
}

test.each([
  ['first', () => 0],
  ['last', (size) => size],
  ['second', () => 1],
  ['last but one', (size) => size - 1],
])('inserts that all go %s each cost one short record', (_, placeFor) => {
  expect(insertMany(placeFor).largest).toBeLessThan(90);
});

test('inserts that each land between the previous two stay cheap on average', () => {
  expect(insertMany((size) => size >> 1).mean).toBeLessThan(400);
});

test('an entity fits between two that were given the same position', () => {
  const [a, b] = pair();
  a.notes.add({ id: 'b' });
  b.notes.add({ id: 'c' });
  sync(a, b);
  a.notes.add({ id: 'a' }, { at: 1 });
  sync(a, b);
  expect(b.notes.ids()).toEqual(['b', 'a', 'c']);
});

test('an entity fits after the highest position there is', () => {
  const [a, b] = pair(notes, { notes: [{ id: 1 }] });
  wire(a, b);
  a.doc.getMap('keyfold:notes').set('[1,"move"]', '[1000000000000000]');
  a.notes.add({ id: 0 });
  expect([b.notes.ids(), b.held()]).toEqual([[1, 0], []]);
});

test('any reordering by setAll arrives as it was made', () => {
  const orders = fc.array(fc.uniqueArray(fc.nat(12)), { maxLength: 8 });
  const property = fc.property(orders, (lists) => {
    const [a, b] = pair();
    wire(a, b);
    for (const [turn, ids] of lists.entries()) {
      [a, b][turn % 2].notes.setAll(ids.map((id) => ({ id })));
      expect([a.notes.ids(), b.notes.ids()]).toEqual([ids, ids]);
    }
  });
  fc.assert(property, { seed: 1 });
});

test('new positions ascend strictly between their neighbours', () => {
  const position = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 1, maxLength: 4 });
  const property = fc.property(position, position, fc.integer({ min: 1, max: 5 }), (one, other, count) => {
    fc.pre(comparePositions(one, other) !== 0);
    const [low, high] = [one, other].sort(comparePositions);
    const chain = [low, ...positionsBetween(low, high, count), high];
    expect(chain).toHaveLength(count + 2);
    expect(chain.every(isPosition)).toBe(true);
    for (let at = 1; at < chain.length; at++)
      expect(comparePositions(chain[at - 1], chain[at])).toBeLessThan(0);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

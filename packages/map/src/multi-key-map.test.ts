import fc from 'fast-check';
import { compareKeys } from 'keyfold/extend';
import { describe, expect, test, vi } from 'vitest';
import { ANY, MultiKeyMap } from './index.js';

// Nodes of four entries, so that small maps split and merge.
vi.mock('../../core/src/structures/node-size.js', () => ({ NODE_BITS: 2 }));

const withCode = (code) => expect.objectContaining({ name: 'KeyfoldError', code });
const mapOf = (...keys) => MultiKeyMap.from(keys.map((key, position) => [key, position]));

describe('keys', () => {
  test('parts compare by value and type, and never run together', () => {
    const keys = [
      [1, 22],
      [12, 2],
      ['1', 22],
      [1n, 22],
      ['ab', 'c'],
      ['a', 'bc'],
      [null],
      ['null'],
      [true],
      [],
      [[]],
      [[1, 22]],
      ['__proto__'],
      [new Date(5)],
      [5],
      [NaN],
      [new Date(NaN)],
    ];
    const map = mapOf(...keys);
    expect(keys.map((key) => map.get(structuredClone(key)))).toEqual([...keys.keys()]);
    expect(map.has(['constructor'])).toBe(false);
  });

  test('undefined is null, and -0 is 0', () => {
    const map = mapOf([undefined, -0]);
    expect(map.get([null, 0])).toBe(0);
    expect([...map.keys()]).toEqual([[null, 0]]);
  });

  test('objects and functions compare by identity, and are neither frozen nor copied', () => {
    const row = { name: 'a' };
    const map = mapOf([row, parseInt], [[row]]);
    row.name = 'b';
    expect(map.get([row, parseInt])).toBe(0);
    expect(map.get([[row]])).toBe(1);
    expect(map.has([{ name: 'b' }, parseInt])).toBe(false);
    expect(map.children([])[1]).toBe(row);
    expect(Reflect.ownKeys(row)).toEqual(['name']);
  });

  test('no array can pass for an object', () => {
    const map = mapOf([{}]);
    for (let serial = 0; serial < 100; serial++) expect(map.has([[1, serial]])).toBe(false);
  });

  test('changing a key that was given or handed out does not change the map', () => {
    const key = ['a', new Date(1)];
    const map = mapOf(key);
    key[0] = 'b';
    key[1].setTime(2);
    [...map.keys()][0][1].setTime(3);
    map.children(['a'])[0].setTime(4);
    expect([...map]).toEqual([[['a', new Date(1)], 0]]);
    expect(Object.isFrozen([...map.keys()][0])).toBe(true);
  });

  test('a fixed arity is enforced by every method, and by every map made from it', () => {
    const map = MultiKeyMap.from(
      [
        [[1, 2], 'x'],
        [[2, 2], 'y'],
      ],
      { arity: 2 },
    ).subMap([1]);
    for (const method of ['get', 'has', 'set', 'setIfAbsent', 'update', 'delete', 'match']) {
      expect(() => map[method]([1], () => 1)).toThrow(withCode('invalid-key'));
    }
    for (const method of ['children', 'subMap', 'deletePrefix']) {
      expect(() => map[method]([1, 2, 3])).toThrow('have 2 parts, but this prefix has 3');
    }
    expect(() => map.merge(mapOf([1]))).toThrow(withCode('invalid-key'));
    expect(() => MultiKeyMap.from([[[1], 0]], { arity: 2 })).toThrow(withCode('invalid-key'));
  });

  test('mistakes get a clear error', () => {
    const map = mapOf([1]);
    const cycle = [];
    cycle.push(cycle);
    for (const key of ['a', undefined, [Symbol()], [ANY]])
      expect(() => map.set(key, 1)).toThrow(withCode('invalid-key'));
    for (const key of [cycle, new Array(2 ** 31), Array(1001).fill(1)]) {
      expect(() => map.get(key)).toThrow(withCode('limit'));
    }
    const misuses = [
      () => new MultiKeyMap([]),
      () => MultiKeyMap.from(5),
      () => MultiKeyMap.from([[1, 2, 3]]),
      () => MultiKeyMap.from([], { arity: 1.5 }),
      () => MultiKeyMap.from([], { arty: 2 }),
      () => MultiKeyMap.from([], [2]),
      () => MultiKeyMap.from([], []),
      () => map.update([1], 2),
      () => map.merge(map, 2),
      () => map.merge(),
    ];
    for (const run of misuses) expect(run).toThrow(withCode('misuse'));
  });
});

describe('everyday jobs', () => {
  test('a grid is read by cell, row and column, and an emptied row is gone', () => {
    const [top, bottom, left, right] = [{}, {}, {}, {}];
    let grid = mapOf([top, left], [top, right], [bottom, right]);
    expect([...grid.match([top, ANY]).values()]).toEqual([0, 1]);
    expect([...grid.match([ANY, right]).values()]).toEqual([1, 2]);
    for (const [key] of grid) if (key[0] === top) grid = grid.delete(key);
    expect(grid.children([])).toHaveLength(1);
    expect(grid.children([])[0]).toBe(bottom);
    expect([...grid.match([ANY, right]).values()]).toEqual([2]);
  });

  test('a tree lists sorted children, and a missing level is empty', () => {
    const tree = mapOf([0.5, 10, 1], [0.5, -2.5, 1], [0.25, 9, 3], [0.5, 9, 2], [0.5]);
    expect(tree.children([0.5])).toEqual([-2.5, 9, 10]);
    expect(tree.get([7, 7, 7])).toBeUndefined();
    expect(tree.children([7, 7])).toEqual([]);
    expect([...tree.subMap([0.5, 9])]).toEqual([[[0.5, 9, 2], 3]]);
    expect(tree.deletePrefix([0.5]).children([])).toEqual([0.25]);
  });

  test('counts are started, added to and merged', () => {
    const counts = MultiKeyMap.from([[['k3'], 4]]).update(['k1'], (count = 0) => count + 2);
    const combine = vi.fn((mine, theirs) => mine + theirs);
    expect([...counts.merge([[['k3'], 1]], combine)]).toEqual([
      [['k3'], 5],
      [['k1'], 2],
    ]);
    expect(combine.mock.calls).toEqual([[4, 1, ['k3']]]);
  });

  test('undefined is a value like any other', () => {
    const map = MultiKeyMap.from().set([1], undefined);
    expect([map.has([1]), map.setIfAbsent([1], 2).get([1])]).toEqual([true, undefined]);
  });

  test('a write that changes nothing returns the same map', () => {
    const map = mapOf([1, 2]);
    const results = [
      map.set([1, 2], 0),
      map.setIfAbsent([1, 2], 9),
      map.delete([1]),
      map.deletePrefix([2]),
      map.merge(map),
    ];
    for (const result of results) expect(result).toBe(map);
  });
});

test('every version agrees with a plain list, however the versions branch', () => {
  const objects = [{}, {}];
  mapOf(objects);
  const part = fc.constantFrom(0, 1, 'a', null, ...objects);
  const key = fc.array(part, { maxLength: 3 });
  const pairs = fc.array(fc.tuple(key, fc.nat(3)), { maxLength: 40, size: 'max' });
  const pattern = fc.array(fc.oneof(part, fc.constant(ANY)), { maxLength: 3 });
  const name = fc.constantFrom(
    'set',
    'set',
    'setIfAbsent',
    'update',
    'delete',
    'deletePrefix',
    'merge',
    'subMap',
    'match',
  );
  const step = fc.record({ name, key, pattern, pairs, value: fc.nat(3), back: fc.nat(3) });

  const startsWith = (whole, prefix) =>
    prefix.length <= whole.length && prefix.every((p, at) => p === whole[at]);
  const same = (a, b) => a.length === b.length && startsWith(a, b);
  const fits = (whole, parts) =>
    same(
      whole,
      parts.map((p, at) => (p === ANY ? whole[at] : p)),
    );
  const put = (list, key, change) =>
    list.some(([k]) => same(k, key))
      ? list.map(([k, v]) => [k, same(k, key) ? change(v) : v])
      : [...list, [key, change(undefined)]];
  const sortable = (p) => (objects.includes(p) ? [objects.indexOf(p)] : p);
  const shown = (list) => list.map(([k, v]) => [k.map(sortable), v]);

  fc.assert(
    fc.property(pairs, fc.array(step, { maxLength: 30, size: 'max' }), (start, steps) => {
      const versions = [[MultiKeyMap.from(start), start.reduce((list, [k, v]) => put(list, k, () => v), [])]];
      for (const { name, key, pattern, pairs, value, back } of steps) {
        const [map, list] = versions.at(-1 - (back % versions.length));
        const outcomes = {
          set: () => [map.set(key, value), put(list, key, () => value)],
          setIfAbsent: () => [map.setIfAbsent(key, value), put(list, key, (old = value) => old)],
          update: () => [map.update(key, (n = 0) => n + 1), put(list, key, (n = 0) => n + 1)],
          delete: () => [map.delete(key), list.filter(([k]) => !same(k, key))],
          deletePrefix: () => [map.deletePrefix(key), list.filter(([k]) => !startsWith(k, key))],
          merge: () => [
            map.merge(pairs, (a, b) => a + b),
            pairs.reduce((l, [k, v]) => put(l, k, (n = 0) => n + v), list),
          ],
          subMap: () => [map.subMap(key), list.filter(([k]) => startsWith(k, key))],
          match: () => [map.match(pattern), list.filter(([k]) => fits(k, pattern))],
        };
        versions.push(outcomes[name]());
        expect(shown([...map.match(pattern)])).toEqual(shown(list.filter(([k]) => fits(k, pattern))));
        expect(map.get(key)).toBe(list.find(([k]) => same(k, key))?.[1]);
        const next = list
          .filter(([k]) => k.length > key.length && startsWith(k, key))
          .map(([k]) => k[key.length]);
        expect(map.children(key).map(sortable)).toEqual([...new Set(next)].map(sortable).sort(compareKeys));
      }
      for (const [map, list] of versions)
        expect([map.size, shown([...map])]).toEqual([list.length, shown(list)]);
    }),
    { seed: 1, numRuns: 300 },
  );
});

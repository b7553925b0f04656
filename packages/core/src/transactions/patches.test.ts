import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { createStore, KeyfoldError, table, type Patch } from '../index.js';
import { checkSnapshot } from '../testing/invariants.js';
import { itemStore, refusedBy } from '../testing/stores.js';

test.for<[unknown, unknown, Patch['op'], unknown[], unknown?]>([
  [{ a: { b: 1, c: 1 } }, { a: { b: 2, c: 1 } }, 'replace', ['a', 'b'], 2],
  [{}, { a: undefined }, 'add', ['a']],
  [{ a: 1 }, {}, 'remove', ['a']],
  [[1, 2, 3], [1, 3], 'remove', [1]],
  [[1, 2], [0, 1, 2], 'add', [0], 0],
  [[1, 1], [1, 1, 1], 'add', [2], 1],
  [new Set([1]), new Set([1, 2]), 'replace', [], new Set([1, 2])],
])('%j becomes %j by one patch', ([before, after, op, fields, value]) => {
  const { items, commits } = itemStore({ id: [7], value: before });
  items.set({ id: [7], value: after });
  expect(commits[0]!.patches).toEqual([{ op, path: ['items', [7], 'value', ...fields], value }]);
});

test('after places an entity behind an id, first if it is null and last if that id is gone', () => {
  const { store, items } = itemStore({ id: 1 }, { id: 2 });
  const add = (id: number, after: number | null): Patch => ({
    op: 'add',
    path: ['items', id],
    value: { id },
    after,
  });
  store.applyPatches([add(3, 1), add(4, null), add(5, 99), { ...add(1, 2), op: 'replace' }]);
  expect(items.ids()).toEqual([4, 3, 2, 1, 5]);
});

test('the patches between any two values lead there and back', () => {
  const key = fc.constantFrom('a', 'b', '0', 'length', '__proto__', 'constructor');
  const values = [fc.constantFrom(0, 1, null, undefined, NaN, new Date(1))];
  const value = fc.anything({ key, values, maxDepth: 3, maxKeys: 3, withMap: true, withSet: true });
  fc.assert(
    fc.property(value, value, (before, after) => {
      const { store, items, commits } = itemStore({ id: 1, value: before });
      items.update(1, { value: after });
      const { patches = [], inversePatches = [] } = commits[0] ?? {};
      store.applyPatches(inversePatches);
      expect(isDeepStrictEqual(items.get(1)!.value, before)).toBe(true);
      store.applyPatches(patches);
      expect(isDeepStrictEqual(items.get(1)!.value, after)).toBe(true);
    }),
    { seed: 1, numRuns: 300 },
  );
});

const sample = () => ({ id: 1, n: 1, list: [{ n: 1 }, 2], object: { n: 1 }, date: new Date(1) });

test.for<[KeyfoldError['code'], unknown]>([
  ['misuse', null],
  ['misuse', { op: 'move', path: ['items', 1], value: 1 }],
  ['misuse', { op: 'replace', path: ['items', 1, 'n'] }],
  ['misuse', { op: 'remove', path: '/items/1' }],
  ['misuse', { op: 'remove', path: ['__proto__', 1] }],
  ['misuse', { op: 'add', path: ['items', 1, 'date', 'n'], value: 1 }],
  ['not-found', { op: 'remove', path: ['items', '1'] }],
  ['not-found', { op: 'replace', path: ['items', 1, 'missing'], value: 1 }],
  ['not-found', { op: 'add', path: ['items', 1, 'list', 3], value: 1 }],
  ['not-found', { op: 'add', path: ['items', 1, '__proto__', 'polluted'], value: 1 }],
  ['not-found', { op: 'add', path: ['items', 1, 'constructor', 'prototype', 'polluted'], value: 1 }],
  ['duplicate-key', { op: 'add', path: ['items', 1], value: { id: 1 } }],
  ['invalid-key', { op: 'add', path: ['items', 2], value: { id: 3 } }],
  ['invalid-key', { op: 'remove', path: ['items', 1, 'id'] }],
  ['invalid-entity', { op: 'replace', path: ['items', 1], value: 5 }],
])('%s refuses %j, and the good patch before it', ([code, patch]) => {
  const { store } = itemStore(sample());
  refusedBy(store, code, () =>
    store.applyPatches([{ op: 'add', path: ['items', 1, 'm'], value: 1 }, patch as Patch]),
  );
});

test('generated patches are applied and can be undone, or are refused whole, and reach no prototype', () => {
  const junk = fc.constantFrom<unknown>(
    null,
    undefined,
    -1,
    0.5,
    NaN,
    2 ** 32,
    '',
    1n,
    Symbol(),
    {},
    [],
    true,
  );
  const mostly = (...usual: unknown[]) =>
    fc.oneof({ weight: 12, arbitrary: fc.constantFrom(...usual) }, junk);
  const field = mostly(
    'list',
    'object',
    'n',
    0,
    1,
    '-',
    'id',
    'date',
    'length',
    '__proto__',
    'constructor',
    'prototype',
  );
  const patch = fc.record({
    op: mostly('add', 'add', 'replace', 'remove'),
    path: fc
      .tuple(mostly('items'), mostly(1, 1, 2), fc.array(field, { maxLength: 3 }))
      .map((parts) => parts.flat()),
    value: mostly(5, { id: 1 }, { id: 2 }, [[]], JSON.parse('{ "__proto__": { "polluted": 1 } }')),
    after: mostly(undefined, null, 1, 3),
  });
  const prototypes = () => [Object, Array, Date, Function].map(({ prototype }) => Reflect.ownKeys(prototype));
  const pristine = prototypes();
  let applied = 0;

  for (const patches of fc.sample(fc.array(patch, { minLength: 1, maxLength: 3 }), {
    seed: 1,
    numRuns: 2_000,
  })) {
    const { store, items, commits } = itemStore(sample(), { id: 3 });
    const before = store.getState();
    try {
      store.applyPatches(patches as Patch[]);
    } catch (error) {
      if (!(error instanceof KeyfoldError)) throw error;
      expect(store.getState() === before && commits.length === 0).toBe(true);
      continue;
    }
    applied++;
    checkSnapshot(store.getState());
    for (const entity of items) expect(Object.getPrototypeOf(entity)).toBe(Object.prototype);
    store.applyPatches(commits[0]?.inversePatches ?? []);
    expect(items.toArray()).toEqual([sample(), { id: 3 }]);
    expect(before.items.toArray()).toEqual([sample(), { id: 3 }]);
  }
  expect(applied).toBeGreaterThan(50);
  expect(prototypes()).toEqual(pristine);
});

test('patches to one entity are applied together, so it need not be valid between them', () => {
  const span = z
    .object({ id: z.number(), from: z.number(), to: z.number() })
    .refine(({ from, to }) => from < to);
  const spans = [1, 2].map((id) => ({ id, from: 0, to: 1 }));
  const store = createStore({ spans: table(span) }, { initial: { spans } });
  const shift = (id: number): Patch[] => [
    { op: 'replace', path: ['spans', id, 'from'], value: 5 },
    { op: 'replace', path: ['spans', id, 'to'], value: 6 },
  ];
  store.applyPatches([...shift(1), ...shift(2)]);
  expect(store.getState().spans.toArray()).toEqual([1, 2].map((id) => ({ id, from: 5, to: 6 })));
});

test('without after, a replaced entity keeps its place and an added one goes last', () => {
  const { store, items } = itemStore({ id: 1 }, { id: 2 });
  store.applyPatches([
    { op: 'replace', path: ['items', 1], value: { id: 1, n: 1 } },
    { op: 'add', path: ['items', 3], value: { id: 3 } },
    { op: 'add', path: ['items', 3, 'n'], value: 3 },
  ]);
  expect(items.toArray()).toEqual([{ id: 1, n: 1 }, { id: 2 }, { id: 3, n: 3 }]);
});

test('a patch reaches into an array by a whole number or "-", and by nothing else', () => {
  const { store, items } = itemStore({ id: 1, list: Array(12).fill(0) });
  const add = (part: unknown) =>
    store.applyPatches([{ op: 'add', path: ['items', 1, 'list', part as never], value: part }]);
  for (const part of [-1, 0.5, '1e0', ' 1', '1 ', '', 'length', 13]) {
    expect(refusedBy(store, 'not-found', () => add(part))).toMatchObject({ table: 'items', ids: [1] });
  }
  for (const part of [null, true, [0]]) refusedBy(store, 'misuse', () => add(part));
  refusedBy(store, 'misuse', () => store.applyPatches([{ op: 'remove', path: ['items'] }]));
  ['-', 11].forEach(add);
  expect((items.get(1)!.list as unknown[]).slice(10)).toEqual([0, 11, 0, '-']);
});

test('an equal Date beside a changed field gets no patch', () => {
  const { items, commits } = itemStore({ id: 1, at: new Date(1), n: 0 });
  items.set({ id: 1, at: new Date(1), n: 1 });
  expect(commits[0]!.patches).toEqual([{ op: 'replace', path: ['items', 1, 'n'], value: 1 }]);
});

test('placing an entity behind the one that it already follows moves nothing', () => {
  const { store, commits } = itemStore({ id: 1 }, { id: 2 }, { id: 3 });
  store.applyPatches([{ op: 'replace', path: ['items', 3], value: { id: 3 }, after: 2 }]);
  expect(commits).toEqual([]);
});

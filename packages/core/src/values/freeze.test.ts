import { runInNewContext } from 'node:vm';
import { produce } from 'immer';
import { describe, expect, test } from 'vitest';
import { refused } from '../../../../test/testing/errors.js';
import { itemStore, refusedBy } from '../testing/stores.js';

function stored<Value>(value: Value): Value {
  return itemStore().items.add({ id: 1, value }).value as Value;
}

function nested(levels: number, wrap = (inner: unknown): unknown => ({ inner })) {
  let value: unknown = 0;
  for (let level = 0; level < levels; level++) value = wrap(value);
  return value;
}

describe('plain objects and arrays', () => {
  test('are frozen in place, at every depth', () => {
    const entity = { id: 1, list: [{ deep: [] }] };
    expect(itemStore().items.add(entity)).toBe(entity);
    expect([entity, entity.list, entity.list[0], entity.list[0]!.deep].every(Object.isFrozen)).toBe(true);
  });

  test('are frozen beneath a parent that the caller froze', () => {
    const date = new Date(1);
    const value = stored(Object.freeze({ child: {}, dates: Object.freeze([date]) }));
    date.setTime(2);
    expect(Object.isFrozen(value.child)).toBe(true);
    expect(value.dates).toEqual([new Date(1)]);
  });

  test("are frozen by every kind of write, even within the application's own Immer recipe", () => {
    const { store, items } = itemStore({ id: 1 });
    items.update(1, { partial: {} });
    items.upsert({ id: 1, upserted: {} });
    items.upsert({ id: 1 }, (entity) => ({ ...entity, merged: {} }));
    store.applyPatches([{ op: 'add', path: ['items', 1, 'patched'], value: {} }]);
    produce({}, () => void items.update(1, (draft) => void (draft.drafted = {})));
    expect(Object.keys(items.get(1)!)).toHaveLength(6);
    expect([items.get(1), ...Object.values(items.get(1)!)].every(Object.isFrozen)).toBe(true);
  });

  test('keep the answer of a getter, not the getter', () => {
    let count = 0;
    const value = stored({
      get count() {
        return ++count;
      },
    });
    expect(value.count).toBe(value.count);
  });

  test('may be an Immer draft, and outlive it', () => {
    const { items } = itemStore();
    produce({ id: 1, list: [1] }, (draft) => {
      draft.list.push(2);
      items.add(draft);
    });
    expect(items.get(1)).toEqual({ id: 1, list: [1, 2] });
  });

  test('may have no prototype, or come from another realm', () => {
    const { items } = itemStore();
    items.add(Object.assign(Object.create(null), { id: 1 }));
    const foreign = items.add(runInNewContext('({ id: 2, child: {}, set: new Set([1]) })'));
    expect(items.update(1, (draft) => void (draft.n = 1)).n).toBe(1);
    expect(items.update(2, (draft) => void (draft.n = 2)).n).toBe(2);
    expect(Object.isFrozen(foreign.child)).toBe(true);
    refused('misuse', () => (foreign.set as Set<number>).add(2));
  });

  test('may have fields called __proto__ and constructor, which stay fields through every write', () => {
    const withFields = (n: number) =>
      JSON.parse(`{ "id": 1, "__proto__": { "n": ${n} }, "constructor": ${n} }`);
    const { items } = itemStore({ id: 1 });
    items.update(1, withFields(1));
    items.upsert(withFields(2));
    const entity = items.update(1, (draft) => void (draft.other = 3));
    expect(JSON.stringify(entity)).toBe('{"id":1,"__proto__":{"n":2},"constructor":2,"other":3}');
    expect(Object.getPrototypeOf(entity)).toBe(Object.prototype);
  });
});

describe('Dates, Maps and Sets', () => {
  test("are copied, so the caller's stay changeable and changing them changes nothing", () => {
    const [date, map, set] = [new Date(1), new Map([[1, 1]]), new Set([1])];
    const value = stored({ date, map, set });
    date.setTime(2);
    map.clear();
    set.clear();
    expect(value).toEqual({ date: new Date(1), map: new Map([[1, 1]]), set: new Set([1]) });
    expect(structuredClone(value)).toEqual(value);
  });

  test('refuse every method that would change them', () => {
    const setters = Object.getOwnPropertyNames(Date.prototype).filter((name) => name.startsWith('set'));
    const mutators: [object, string[]][] = [
      [new Date(1), setters],
      [new Map([[1, 1]]), ['set', 'delete', 'clear']],
      [new Set([1]), ['add', 'delete', 'clear']],
    ];
    for (const [original, methods] of mutators) {
      const copy = stored(original) as Record<string, (value: number) => unknown>;
      for (const method of methods) refused('misuse', () => copy[method]!(1));
      expect(copy).toEqual(original);
    }
  });

  test('have their contents frozen', () => {
    const [[key, set]] = [...stored(new Map([[{}, new Set([new Date(1)])]]))] as [[object, Set<Date>]];
    expect(Object.isFrozen(key)).toBe(true);
    refused('misuse', () => [...set][0]!.setTime(2));
  });

  test('can be edited through a recipe, which leaves the earlier entity alone', () => {
    const make = () => ({ id: 1, map: new Map([['a', { n: 1 }]]), set: new Set([1]), other: new Set([9]) });
    const { items } = itemStore(make());
    const before = items.get(1)!;
    const after = items.update(1, (untyped) => {
      const draft = untyped as ReturnType<typeof make>;
      draft.map.get('a')!.n++;
      draft.set.add(2);
    });
    expect(after).toEqual({ ...make(), map: new Map([['a', { n: 2 }]]), set: new Set([1, 2]) });
    expect(before).toEqual(make());
    expect(after.other).toBe(before.other);
    refused('misuse', () => (after.set as Set<number>).clear());
  });
});

test('class instances and functions are held by reference, and left unfrozen', () => {
  class Registry extends Map {}
  class Node {
    self = this;
  }
  for (const value of [new Node(), new Registry(), new Uint8Array(2), /a/g, () => 1]) {
    expect(stored(value)).toBe(value);
    expect(Object.isFrozen(value)).toBe(false);
  }
});

describe('limits', () => {
  test('a cycle is refused, through objects, arrays, Maps and Sets and by every write', () => {
    const cycles = () => {
      const [object, array, map, set] = [{ self: {} }, [] as unknown[], new Map(), new Set()];
      object.self = object;
      array.push(array);
      return [object, array, map.set(1, map), set.add(set)];
    };
    const { store, items } = itemStore({ id: 1 });
    for (const value of cycles()) {
      expect(refusedBy(store, 'invalid-entity', () => items.add({ id: 2, value })).table).toBe('items');
      refusedBy(store, 'invalid-entity', () => items.update(1, { value }));
      refusedBy(store, 'invalid-entity', () => items.update(1, (draft) => void (draft.value = value)));
      refusedBy(store, 'invalid-entity', () =>
        store.applyPatches([{ op: 'add', path: ['items', 1, 'x'], value }]),
      );
    }
  });

  test('one object may appear twice, which is no cycle', () => {
    const shared = { n: 1 };
    expect(stored([shared, shared])).toEqual([{ n: 1 }, { n: 1 }]);
  });

  test('an entity 500 levels deep can be stored, compared and patched, but not one of 501', () => {
    const { store, items, commits } = itemStore({ id: 1, value: nested(498) });
    items.update(1, { value: nested(499) });
    items.set({ id: 1, value: nested(499) });
    expect(commits).toHaveLength(1);
    store.applyPatches(commits[0]!.inversePatches);
    expect(items.get(1)).toEqual({ id: 1, value: nested(498) });
    refusedBy(store, 'limit', () => items.add({ id: 2, value: nested(500) }));
    refusedBy(store, 'limit', () => items.update(1, { value: nested(500) }));
  });

  test('far deeper nesting is refused rather than overflow the stack', () => {
    const { store, items } = itemStore({ id: 1 });
    for (const value of [nested(50_000), nested(50_000, (inner) => new Set([inner]))]) {
      refusedBy(store, 'limit', () => items.add({ id: 2, value }));
      refusedBy(store, 'limit', () => items.update(1, (draft) => void (draft.value = value)));
    }
  });

  test('a small value that unfolds into an enormous one is refused rather than hang', () => {
    const { store, items } = itemStore();
    refusedBy(store, 'limit', () =>
      items.add({ id: 1, value: nested(60, (inner) => Array(100).fill(inner)) }),
    );
    refusedBy(store, 'limit', () => items.add({ id: 1, value: Array(2 ** 32 - 1) }));
  });
});

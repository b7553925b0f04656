import { immerable, produce as produce11, enableMapSet as enableMapSet11 } from 'immer';
import { produce as produce10, enableMapSet as enableMapSet10 } from 'immer10';
import { produce as produce9, enableMapSet as enableMapSet9 } from 'immer9';
import { createState, createStore, reduce, table } from 'keyfold';
import { inspect } from 'keyfold/extend';
import { autorun, configure, observable } from 'mobx';
import { createStore as createSolidStore } from 'solid-js/store/dist/store.js';
import { proxy as svelteState } from 'svelte/internal/client';
import { describe, expect, test } from 'vitest';
import { computed, h, isProxy, reactive, readonly, ref, shallowReactive } from 'vue';
import { z } from 'zod';
import { refused } from '../../../../test/testing/errors.js';
import { itemStore } from '../testing/stores.js';

configure({ enforceActions: 'never' });

const data = () => ({
  id: 1,
  tags: ['a'],
  none: [],
  address: { city: 'Oslo', lines: [{ n: 1 }] },
  empty: {},
});

function change(form) {
  form.tags.push('b');
  form.none.push(1);
  form.address.lines[0].n++;
  form.address.zip = '0150';
  form.empty.filled = true;
}

function changed() {
  const form = data();
  change(form);
  return form;
}

const plain = (value) => JSON.parse(JSON.stringify(value));

/** Every way to hand the store a value. Each leaves entity 1 with the value's fields. */
const writes = {
  add: (items, form) => items.add(form),
  'add of its parts': (items, form) => items.add({ ...form }),
  setAll: (items, form) => items.setAll([form]),
  update: (items, form) => (items.add({ id: 1 }), items.update(1, form)),
  upsert: (items, form) => (items.add({ id: 1 }), items.upsert(form)),
  recipe: (items, form) => (
    items.add({ id: 1 }),
    items.update(1, (draft) => void Object.assign(draft, form))
  ),
};

describe.each([
  ["Vue's reactive", reactive],
  ["Vue's ref", (value) => ref(value).value],
  ["MobX's observable", observable],
  ["Svelte's $state", svelteState],
])('%s', (_, makeLive) => {
  test.each(Object.entries(writes))('is copied by %s, and goes on working', (_, write) => {
    const { items } = itemStore();
    const form = makeLive(data());
    write(items, form);
    change(form);
    expect(plain(form)).toEqual(changed());
    // No proxy can be cloned, so this also shows that none was stored.
    expect(structuredClone(items.get(1))).toStrictEqual(data());
    expect(Object.isFrozen(items.get(1)!.address.lines[0])).toBe(true);
  });

  test('stays in the object or array that the caller put it in', () => {
    const form = makeLive(data());
    const holder = { id: 1, forms: [form] };
    expect(itemStore().items.add(holder)).toEqual({ id: 1, forms: [data()] });
    expect(holder.forms[0]).toBe(form);
  });

  test('is refused if it contains itself', () => {
    const form = makeLive(data());
    form.self = form;
    refused('invalid-entity', () => itemStore().items.add(form));
  });
});

test.each(Object.entries(writes))("Solid's store is copied by %s, and goes on working", (_, write) => {
  const { items } = itemStore();
  const [form, setForm] = createSolidStore(data());
  write(items, form);
  setForm('tags', 1, 'b');
  setForm('empty', 'filled', true);
  expect(plain([form.tags, form.empty])).toEqual([['a', 'b'], { filled: true }]);
  expect(structuredClone(items.get(1))).toStrictEqual(data());
});

test('what is inside a shallow or read-only proxy is left to its owner too', () => {
  for (const write of [writes.add, writes.update]) {
    for (const wrap of [shallowReactive, readonly, (value) => observable(value, {}, { deep: false })]) {
      const form = data();
      write(itemStore().items, wrap(form));
      change(form);
      expect(form).toEqual(changed());
    }
  }
});

test("Vue's refs, collections and instances are unwrapped, and its effects still run", () => {
  class Money {}
  const money = new Money();
  const form = reactive({ id: 1, name: ref('a'), byId: new Map([[1, { n: 1 }]]), money });
  const name = computed(() => form.name + form.byId.get(1).n);
  const entity = itemStore().items.add(form);
  expect(name.value).toBe('a1');
  form.name = 'b';
  form.byId.get(1).n++;
  expect(name.value).toBe('b2');
  expect(entity).toEqual({ id: 1, name: 'a', byId: new Map([[1, { n: 1 }]]), money });
  expect(isProxy(entity.money)).toBe(false);
});

test("MobX's maps and sets become plain ones, and its reactions still run", () => {
  const form = observable({ byId: new Map([[1, { n: 1 }]]), seen: new Set([1]) });
  const heard = [];
  const stop = autorun(() => heard.push(form.byId.get(1).n));
  const entity = itemStore().items.add({ id: 1, byId: form.byId, seen: form.seen });
  form.byId.get(1).n++;
  stop();
  expect(heard).toEqual([1, 2]);
  expect(structuredClone(entity)).toEqual({ id: 1, byId: new Map([[1, { n: 1 }]]), seen: new Set([1]) });
});

test("Vue's nodes are held by reference", () => {
  const node = h('b', 'text');
  expect(itemStore().items.add({ id: 1, node }).node).toBe(node);
  expect(Object.isFrozen(node)).toBe(false);
});

describe.each([
  [9, produce9, enableMapSet9],
  [10, produce10, enableMapSet10],
  [11, produce11, enableMapSet11],
])('a draft of Immer %i', (_, produce, enableMapSet) => {
  test.each(Object.entries(writes))('is stored by %s as it is at that moment', (_, write) => {
    const [untouched, touched] = [itemStore().items, itemStore().items];
    const next = produce(data(), (draft) => {
      write(untouched, draft);
      change(draft);
      write(touched, draft);
      draft.tags.push('later');
    });
    expect([untouched.get(1), touched.get(1)]).toStrictEqual([data(), changed()]);
    expect(next.tags).toEqual(['a', 'b', 'later']);
  });

  test('may be of a Map, a Set or a class', () => {
    class Basket {
      [immerable] = true;
      fruit = ['fig'];
    }
    enableMapSet();
    const { items } = itemStore();
    produce({ map: new Map([[1, { n: 1 }]]), set: new Set([1]), basket: new Basket() }, (draft) => {
      draft.map.get(1).n++;
      draft.set.add(2);
      draft.basket.fruit.push('plum');
      items.add({ id: 1, ...draft });
    });
    const { map, set, basket } = items.get(1)!;
    expect([map, set, basket.fruit]).toEqual([new Map([[1, { n: 2 }]]), new Set([1, 2]), ['fig', 'plum']]);
    expect(basket).toBeInstanceOf(Basket);
  });
});

describe('copy: true', () => {
  const tables = { items: table(), checked: table(z.looseObject({ id: z.number() })) };

  const others = {
    patches: (items, form, store, name) => store.applyPatches([{ op: 'add', path: [name, 1], value: form }]),
    optimistic: (items, form, store, name) => store.optimistic((tx) => tx[name].add(form)).confirm(),
    merge: (items, form) => (items.add({ id: 1 }), items.upsert({ id: 1 }, () => form)),
    'a frozen parent': (items, form) => items.add(Object.freeze({ ...form })),
    admit: (items, form, store, name) => items.add(inspect(store).tables.get(name).admit(form)),
  };

  test.each(Object.entries({ ...writes, ...others }))("%s freezes nothing of the caller's", (_, write) => {
    for (const name of Object.keys(tables)) {
      const store = createStore(tables, { copy: true });
      const form = data();
      write(store.tables[name], form, store, name);
      change(form);
      expect([form, store.tables[name].get(1)]).toEqual([changed(), data()]);
      expect(Object.isFrozen(store.tables[name].get(1).address.lines[0])).toBe(true);
    }
  });

  test('covers initial, the contents of a Map, and reduce on its snapshots', () => {
    const [first, inMap, reduced] = [data(), data(), { ...data(), id: 3 }];
    const store = createStore(tables, { copy: true, initial: { items: [first] } });
    store.tables.items.add({ id: 2, map: new Map([[1, inMap]]) });
    reduce(store.getState(), (tx) => tx.items.add(reduced));
    expect([first, inMap, reduced].some(Object.isFrozen)).toBe(false);
  });

  test('does not copy what is already stored, or affect another store of the same tables', () => {
    const store = createStore(tables, { copy: true });
    const entity = store.tables.items.add(data());
    expect(store.tables.items.add({ ...entity, id: 2 }).address).toBe(entity.address);
    const form = data();
    expect(createStore(tables).tables.items.add(form)).toBe(form);
  });

  test('restores a snapshot made without it, and still copies afterwards', () => {
    const store = createStore(tables, { copy: true });
    store.restore(createState(tables, { items: [data()] }));
    const form = { ...data(), id: 2 };
    store.tables.items.add(form);
    expect([store.tables.items.size, Object.isFrozen(form)]).toEqual([2, false]);
  });

  test('must be a boolean', () => {
    refused('misuse', () => createStore(tables, { copy: 'yes' }));
  });
});

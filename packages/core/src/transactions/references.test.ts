import { expect, test } from 'vitest';
import { refused } from '../../../../test/testing/errors.js';
import { createStore, table } from '../index.js';
import { refusedBy } from '../testing/stores.js';

const family = () => [{ id: 1 }, { id: 2, parent: 1 }, { id: 3, parent: 1 }];

function treeStore(onDelete: 'restrict' | 'cascade' | 'unset', nodes: Record<string, unknown>[] = family()) {
  return createStore(
    { nodes: table().index('parent', { references: 'nodes', onDelete }) },
    { initial: { nodes } },
  );
}

test('a broken reference names its index, its target and the entities that refer to it', () => {
  const store = treeStore('restrict');
  const { nodes } = store.tables;
  const place = { table: 'nodes', index: 'parent' };
  expect(refusedBy(store, 'broken-reference', () => nodes.remove(1))).toMatchObject({
    ...place,
    key: 1,
    ids: [2, 3],
  });
  const error = refusedBy(store, 'broken-reference', () => nodes.update(2, { parent: '1' }));
  expect(error).toMatchObject({ ...place, key: '1', ids: [2] });
  refused('broken-reference', () => treeStore('cascade', [{ id: 1, parent: 2 }]));
});

test.for(['restrict', 'cascade', 'unset'] as const)(
  'removing a target and adding it again does not %s',
  (onDelete) => {
    const store = treeStore(onDelete);
    store.transact((tx) => tx.nodes.add(tx.nodes.remove(1)!));
    expect(store.tables.nodes.by.parent.get(1).ids()).toEqual([2, 3]);
  },
);

test('an entity written to refer to what is already gone is refused, not cascaded, under any id', () => {
  const store = treeStore('cascade');
  refusedBy(store, 'broken-reference', () =>
    store.transact((tx) => {
      tx.nodes.remove(1);
      tx.nodes.add({ id: 4, parent: 1 });
      tx.nodes.rekey(4, 5);
    }),
  );
});

test('an entity that is rekeyed after its target is removed still cascades', () => {
  const store = treeStore('cascade');
  store.transact((tx) => (tx.nodes.remove(1), tx.nodes.rekey(2, 4)));
  expect(store.tables.nodes.size).toBe(0);
});

test('a child that was added before its parent cascades like any other', () => {
  const store = treeStore('cascade', []);
  store.transact((tx) => {
    for (const node of family().reverse()) tx.nodes.add(node);
    tx.nodes.remove(1);
  });
  expect(store.tables.nodes.size).toBe(0);
});

test.for(['cascade', 'unset'] as const)('an exact transaction refuses rather than %s', (onDelete) => {
  const store = treeStore(onDelete);
  refusedBy(store, 'broken-reference', () => store.transact((tx) => tx.nodes.remove(1), { exact: true }));
});

test('a computed reference does not follow a rekey, and must be mended in the same transaction', () => {
  const nodes = table().index('parent', {
    key: (node) => node.parent as number,
    references: 'nodes',
    onDelete: 'cascade',
  });
  const store = createStore({ nodes }, { initial: { nodes: family().slice(0, 2) } });
  refusedBy(store, 'broken-reference', () => store.tables.nodes.rekey(1, 9));
  store.transact((tx) => (tx.nodes.rekey(1, 9), tx.nodes.update(2, { parent: 9 })));
  expect(store.tables.nodes.ids()).toEqual([9, 2]);
});

test.for([
  [1, 2],
  [2, 1],
])('setAll refuses a new reference from %i to %i, which it also removes', ([id, parent]) => {
  const store = treeStore('cascade', [{ id: 1 }, { id: 2 }]);
  refusedBy(store, 'broken-reference', () => store.tables.nodes.setAll([{ id, parent }]));
});

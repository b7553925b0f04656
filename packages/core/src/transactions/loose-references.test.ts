import { expect, test } from 'vitest';
import { createState, createStore, table, toPlain } from '../index.js';
import { commitsOf, refusedBy } from '../testing/stores.js';

type OnDelete = 'restrict' | 'cascade' | 'unset' | undefined;
const ACTING = ['cascade', 'unset'] as const;

function looseStore(onDelete?: OnDelete) {
  const options = { references: 'issues', loose: true, ...(onDelete && { onDelete }) } as const;
  const store = createStore(
    {
      issues: table(),
      comments: table().index('issue', options),
      boards: table().index('issues', { ...options, each: true }),
    },
    { initial: { issues: [{ id: 1 }, { id: 2 }], comments: [{ id: 'a', issue: 1 }] } },
  );
  return { store, ...store.tables };
}

test.for([undefined, ...ACTING])(
  'every write may name a target that is absent (onDelete: %s)',
  (onDelete) => {
    const { store, comments, issues } = looseStore(onDelete);
    comments.add({ id: 'b', issue: 7 });
    comments.update('a', { issue: 7 });
    comments.setAll([...comments, { id: 'c', issue: 7 }]);
    store.transact((tx) => tx.comments.set({ id: 'd', issue: 7 }), { exact: true });
    issues.remove(2);
    expect(comments.by.issue.get(7).ids()).toEqual(['a', 'b', 'c', 'd']);
  },
);

test('a snapshot may start with absent targets', () => {
  const nodes = table().index('parent', { references: 'nodes', loose: true });
  expect(createState({ nodes }, { nodes: [{ id: 1, parent: 2 }] }).nodes.size).toBe(1);
});

test.for([undefined, 'restrict'] as const)(
  'removing a target leaves its referrers (onDelete: %s)',
  (onDelete) => {
    const { comments, issues } = looseStore(onDelete);
    const before = comments.get('a');
    issues.clear();
    expect(comments.get('a')).toBe(before);
  },
);

test('a removal cascades to its own referrers only', () => {
  const { comments, issues } = looseStore('cascade');
  comments.add({ id: 'b', issue: 7 });
  issues.remove(1);
  expect(comments.ids()).toEqual(['b']);
});

test('unsetting takes from a list what was removed, and keeps what was never loaded', () => {
  const { boards, comments, issues } = looseStore('unset');
  boards.add({ id: 'list', issues: [7, 1, 8, 2] });
  boards.add({ id: 'set', issues: new Set([1, 7]) });
  issues.clear();
  expect(boards.toArray().map((board) => board.issues)).toEqual([[7, 8], new Set([7])]);
  expect(comments.get('a')!.issue).toBe(null);
});

test.for(ACTING)('an exact removal neither refuses nor does it %s', (onDelete) => {
  const { store, comments } = looseStore(onDelete);
  store.transact((tx) => tx.issues.remove(1), { exact: true });
  expect(comments.toArray()).toEqual([{ id: 'a', issue: 1 }]);
});

test.for(ACTING)('a removal does not %s what is written after it, as in two transactions', (onDelete) => {
  const together = looseStore(onDelete);
  const apart = looseStore(onDelete);
  const steps = [
    (tx) => tx.comments.add({ id: 'early', issue: 1 }),
    (tx) => tx.issues.remove(1),
    (tx) => tx.comments.add({ id: 'late', issue: 1 }),
    (tx) => tx.comments.rekey('late', 'later'),
    (tx) => tx.boards.add({ id: 'late', issues: [1, 2] }),
    (tx) => tx.issues.remove(2),
  ] satisfies Parameters<typeof apart.store.transact>[0][];
  together.store.transact((tx) => steps.forEach((step) => step(tx)));
  for (const step of steps) apart.store.transact((tx) => void step(tx));
  expect(together.comments.get('later')).toEqual({ id: 'later', issue: 1 });
  expect(toPlain(together.store.getState())).toEqual(toPlain(apart.store.getState()));
});

test.for(ACTING)('the patches of a removal that did %s replay both ways', (onDelete) => {
  const { store, boards, issues } = looseStore(onDelete);
  boards.add({ id: 'b', issues: [7, 1] });
  const before = toPlain(store.getState());
  const commits = commitsOf(store);
  issues.remove(1);
  const after = toPlain(store.getState());
  store.applyPatches(commits[0]!.inversePatches);
  expect(toPlain(store.getState())).toEqual(before);
  store.applyPatches(commits[0]!.patches);
  expect(toPlain(store.getState())).toEqual(after);
});

test('references follow a rekey, and a list that named the new id already has it once', () => {
  const { boards, comments, issues } = looseStore();
  boards.add({ id: 'b', issues: [9, 1, 8] });
  comments.add({ id: 'b', issue: 9 });
  issues.rekey(1, 9);
  expect(comments.by.issue.get(9).ids()).toEqual(['a', 'b']);
  expect(boards.get('b')!.issues).toEqual([9, 8]);
});

test('a strict reference beside a loose one is still enforced', () => {
  const nodes = table()
    .index('parent', { references: 'nodes' })
    .index('origin', { references: 'nodes', loose: true });
  const store = createStore({ nodes }, { initial: { nodes: [{ id: 1 }, { id: 2, parent: 1, origin: 1 }] } });
  refusedBy(store, 'broken-reference', () => store.tables.nodes.add({ id: 3, parent: 7, origin: 7 }));
  expect(refusedBy(store, 'broken-reference', () => store.tables.nodes.remove(1)).index).toBe('parent');
});

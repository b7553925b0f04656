import { createState, ignoreAccents, ignoreCase, table } from 'keyfold';
import { expect, test } from 'vitest';
import { explain, query } from './index.js';
import type { Loose } from './testing/naive.js';
import { examinedBy, times, tracker } from './testing/tracker.js';

const state = tracker(10_000).store.getState();

test.for<[string, Loose, number]>([
  ['an id', { where: { id: { in: [1, 2, -1] } } }, 2],
  ['the smaller of two indexes', { where: { assignee: 1, at: { gte: 10, lt: 40 } } }, 30],
  ['an element', { where: { labels: { has: 'bug' } } }, 100],
  ['a joined field', { where: { 'assignee.team': 't1' } }, 10 + 1_000],
  ['some', { where: { labels: { some: { color: 'red' } } } }, 1 + 2 * 100],
  ['each side of an OR', { where: { OR: [{ assignee: 1 }, { at: { lt: 3 } }] } }, 103],
  ['a walk in table order', { where: { status: 'open' }, limit: 30 }, 39],
  ['a walk up an index', { orderBy: 'at', offset: 10, limit: 10 }, 20],
  ['a walk down one, which must see that no tie follows', { orderBy: '-at', limit: 10 }, 11],
  ['a few candidates rather than a long walk', { where: { assignee: 1 }, orderBy: '-at', limit: 50 }, 100],
  ['a walk that is given up', { where: { at: { gte: 9_000 } }, limit: 5 }, 1_001 + 1_000],
])('the planner uses %s', ([, spec, examined]) => {
  expect(explain(state, 'issues', spec).examined).toBe(examined);
  expect(examinedBy(() => query(state, 'issues', spec))).toBe(examined);
});

test('the steps say what is done', () => {
  const spec = {
    where: { 'assignee.team': 't1' },
    orderBy: 'title',
    limit: 5,
    with: { assignee: true },
  } as const;
  expect(explain(state, 'issues', spec).steps).toEqual([
    'Look up a key in users.team.',
    'Go back through issues.assignee from those that match.',
    'Test each against where.',
    'Sort the matches.',
    'Keep the first 5.',
    'Attach assignee to each row that is read.',
  ]);
  expect(explain(state, 'issues', { orderBy: 'at', limit: 5 }).steps).toEqual([
    'Walk issues.at.',
    'They come in order.',
    'Stop after 5.',
  ]);
});

test.for<[Loose, string]>([
  [{ where: { kind: 1, n: 5 } }, "items: .index('n')"],
  [{ where: { n: { gt: 990 } } }, "items: .index('n', { sorted: true })"],
  [{ where: { tags: { has: 3 } } }, "items: .index('tags', { each: true })"],
  [
    { where: { name: { startsWith: 'n99', ignore: 'case' } } },
    "items: .index('name', { sorted: true, normalize: ignoreCase })",
  ],
  [{ where: { kind: 1 }, orderBy: '-n', limit: 5 }, "items: .index('kind', { orderBy: ['-n'] })"],
  [{ orderBy: '-n', limit: 5 }, "items: .index('n', { sorted: true })"],
  [{ where: { 'parent.n': 5 } }, "items: .index('n')"],
])('%j is helped by the index that is suggested, and then needs no other', ([spec, suggestion]) => {
  const items = times(1_000, (id) => ({
    id,
    n: id,
    kind: id % 2,
    tags: [id % 50],
    name: `N${id}`,
    parent: id >> 1,
  }));
  const plain = table().index('parent', { references: 'items' });
  const before = explain(createState({ items: plain }, { items }), 'items', spec);
  expect(before.suggestion).toBe(suggestion);

  const declare = new Function(
    'items',
    'ignoreCase',
    'ignoreAccents',
    `return ${suggestion.replace(': ', '')}`,
  );
  const after = explain(
    createState({ items: declare(plain, ignoreCase, ignoreAccents) }, { items }),
    'items',
    spec,
  );
  expect(after.examined).toBeLessThan(before.examined / 10);
  expect(after.suggestion).toBeUndefined();
});

test.for<Loose>([undefined, { where: { id: 1, status: 'open' } }, { where: { title: { contains: 'x' } } }])(
  'no index is suggested for %j',
  (spec) => expect(explain(state, 'issues', spec).suggestion).toBeUndefined(),
);

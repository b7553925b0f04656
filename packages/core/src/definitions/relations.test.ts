import { expect, test } from 'vitest';
import { refused } from '../../../../test/testing/errors.js';
import { inspect } from '../extend.js';
import { createStore, table } from '../index.js';
import { Catalog } from './catalog.js';
import { relationsOf } from './relations.js';

/** Each table's relations, as `name: target` or `name: target[]`. */
function namesIn(tables: object) {
  const catalog = Catalog.of(tables);
  const nameAt = (position: number) => catalog.tables[position]!.name;
  return Object.fromEntries(
    relationsOf(catalog).map((relations, position) => [
      nameAt(position),
      [...relations].map(([name, { to, many }]) => `${name}: ${nameAt(to)}${many ? '[]' : ''}`),
    ]),
  );
}

test('a reference is named like its index, and its inverse like the referring table', () => {
  expect(
    namesIn({
      users: table().index('manager', { references: 'users' }).index('name'),
      profiles: table().unique('user', { key: 'userId', references: 'users' }),
      labels: table(),
      issues: table()
        .index('assignee', { key: 'assigneeId', references: 'users', inverse: 'assigned' })
        .index('labels', { each: true, references: 'labels' }),
    }),
  ).toEqual({
    users: ['manager: users', 'assigned: issues[]', 'users: users[]', 'profiles: profiles'],
    profiles: ['user: users'],
    labels: ['issues: issues[]'],
    issues: ['assignee: users', 'labels: labels[]'],
  });
});

test('a table with two references to one target gives neither a default inverse', () => {
  const issues = table()
    .index('author', { references: 'users' })
    .index('assignee', { references: 'users', inverse: 'assigned' });
  expect(namesIn({ users: table(), issues }).users).toEqual(['assigned: issues[]']);
});

test('a default inverse yields to a declared name, whichever table comes first', () => {
  expect(
    namesIn({
      pins: table().index('user', { references: 'users' }),
      notes: table().index('user', { references: 'users' }),
      drafts: table().index('user', { references: 'users', inverse: 'notes' }),
      users: table().index('pins', { references: 'pins' }),
    }).users,
  ).toEqual(['pins: pins', 'notes: drafts[]']);
});

test('the relations of a catalog are worked out once', () => {
  const catalog = Catalog.of({ users: table() });
  expect(relationsOf(catalog)).toBe(relationsOf(catalog));
});

test('a declared inverse whose name is taken is refused with the store', () => {
  const owned = table().index('owner', { references: 'users', inverse: 'things' });
  const twice = refused('misuse', () => createStore({ users: table(), cars: owned, boats: owned }));
  expect(twice).toMatchObject({ table: 'boats', index: 'owner' });
  const users = table().index('things', { references: 'cars' });
  expect(refused('misuse', () => createStore({ users, cars: owned })).message).toContain('"things"');
});

test.for([
  { inverse: 'things' },
  { loose: true },
  { references: 'users', inverse: true },
  { references: 'users', loose: 'yes' },
])('%o is refused where it is declared', (options) => {
  refused('misuse', () => table().index('owner', options as never));
});

test('an extension sees both options', () => {
  const options = { references: 'users', inverse: 'reports', loose: true } as const;
  const store = createStore({ users: table().index('manager', options) });
  expect(inspect(store).tables.get('users')!.indexes[0]!.options).toEqual({ key: 'manager', ...options });
});

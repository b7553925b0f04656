/* global expect, test */
const { exports: entries } = require('keyfold/package.json');

const names = Object.keys(entries).map((subpath) => `keyfold${subpath.slice(1)}`);

test.each(names)('%s loads', (name) => {
  expect(Object.keys(require(name))).not.toEqual([]);
});

test('a store works', () => {
  const { createStore, table } = require('keyfold');
  const { users } = createStore({ users: table().unique('email') }).tables;
  users.add({ id: 1, email: 'a', joined: new Date(1), tags: new Set() });
  users.update(1, (user) => user.tags.add('new'));
  expect(users.by.email.get('a')).toEqual({ id: 1, email: 'a', joined: new Date(1), tags: new Set(['new']) });
});

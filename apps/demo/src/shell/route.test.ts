import { expect, test } from 'vitest';
import { WORLD } from '../world/queries.js';
import type { Scope } from '../world/queries.js';
import { linkTo, parseRoute } from './route.js';

test.each<Scope>([
  WORLD,
  { kind: 'country', country: 'JP' },
  { kind: 'region', country: 'AW', region: '' },
  { kind: 'named', text: 'São Tomé & #1+%' },
  { kind: 'startingWith', text: 'a=b' },
  { kind: 'atLeast', population: 0 },
])('a link to %o leads there', (scope) => {
  expect(parseRoute(linkTo(scope, 7))).toEqual({ view: 'world', scope, city: 7 });
});

test.each(['', '#%', '#atLeast=many&city=-1', '#region=IL', '#view=nowhere'])(
  '%j shows the world',
  (hash) => {
    expect(parseRoute(hash)).toEqual({ view: 'world', scope: WORLD, city: undefined });
  },
);

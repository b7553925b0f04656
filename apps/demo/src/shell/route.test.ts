import { expect, test } from 'vitest';
import { citiesIn, type Scope, scopeWhere, WORLD } from '../world/queries.js';
import { sampleState } from '../world/testing/sample.js';
import { linkTo, parseRoute } from './route.js';

test.each<Scope>([
  WORLD,
  scopeWhere({ country: 'JP' }),
  scopeWhere({ country: 'AW', region: '' }),
  scopeWhere({ name: { contains: 'São Tomé & #1+%3A', ignore: 'accents' } }),
  {
    where: { 'country.languages': { has: 'French' } },
    orderBy: ['country.name'],
    groupBy: 'country',
    limit: 5,
  },
])('a link to %o leads there', (scope) => {
  expect(parseRoute(linkTo(scope, 7))).toEqual({ view: 'world', scope, city: 7 });
});

test.each([
  ['#country=CH', ['Zürich', 'Genève', 'Winterthur']],
  ['#country=CH&region=ZH&city=1', ['Zürich', 'Winterthur']],
  ['#named=zurich', ['Zürich']],
  ['#startingWith=PAR', ['Paris', 'Parisot']],
  ['#atLeast=340000', ['Paris', 'Zürich']],
  [
    '#spec={"where":{"country.languages":{"has":"German"}},"orderBy":["country.name","name"],"limit":2}',
    ['Vaduz', 'Genève'],
  ],
])('%s lists %j', (hash, names) => {
  expect([...citiesIn(sampleState(), parseRoute(hash).scope)].map(({ name }) => name)).toEqual(names);
});

test.each(['', '#%', '#atLeast=many&city=-1', '#region=IL', '#view=nowhere'])(
  '%j shows the world',
  (hash) => {
    expect(parseRoute(hash)).toEqual({ view: 'world', scope: WORLD, city: undefined });
  },
);

test.each([
  ['{"where":', 'not valid JSON'],
  ['null', 'A spec is an object'],
  ['{"sort":"name"}', '“sort”'],
  ['{"where":null}', 'where'],
  ['{"where":{"population":{"over":5}}}', 'over'],
  ['{"where":{"OR":[{"popluation":5}]}}', '“popluation”'],
  ['{"orderBy":5}', 'orderBy'],
  ['{"orderBy":"-size"}', '“size”'],
  ['{"groupBy":[1]}', 'groupBy'],
  ['{"limit":-1}', 'limit'],
  [`{"where":${'{"NOT":'.repeat(99)}{}${'}'.repeat(100)}`, '32'],
])('a bad spec says what is wrong with it (%#)', (spec, problem) => {
  expect(parseRoute(`#spec=${spec}`)).toMatchObject({
    scope: WORLD,
    problem: expect.stringContaining(problem),
  });
});

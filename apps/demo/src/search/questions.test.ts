import { expect, test } from 'vitest';
import { sampleState } from '../world/testing/sample.js';
import { questionsFor } from './questions.js';

const world = sampleState();

function answersTo(text: string) {
  return questionsFor(text)
    .filter(({ ask }) => ask(world).total > 0)
    .map(
      ({ code, ask }) =>
        `${code}: ${ask(world)
          .hits.map(({ name }) => name)
          .join()}`,
    );
}

test.each([
  [' ch ', "countries.get('CH'): Switzerland"],
  ['che', "countries.by.cca3.get('che'): Switzerland"],
  ['048', "countries.by.ccn3.get('048'): Bahrain"],
  ['SUI', "countries.by.cioc.get('SUI'): Switzerland"],
  ['aland', "countries.by.name.startsWith('aland'): Åland Islands"],
  ['schw', "countries.by.alias.startsWith('schw'): Switzerland"],
  ['4', 'cities.get(4): Vaduz'],
  ['zurich', "cities.by.name.get('zurich'): Zürich"],
  ['ch-zh', "cities.by.region.get(['CH', 'ZH']): Zürich,Winterthur"],
  ["['CH', 'GE']", "cities.by.region.get(['CH', 'GE']): Genève"],
  ['0.3m+', 'cities.by.population.range({ gte: 300000 }).reverse(): Paris,Zürich'],
  ['> 340,000', 'cities.by.population.range({ gte: 340001 }).reverse(): Paris'],
])('%j is answered by %s', (text, answer) => {
  expect(answersTo(text)).toEqual([answer]);
});

test('a text that is several keys gets an answer from each index', () => {
  expect(answersTo('BRN')).toEqual([
    "countries.by.cca3.get('BRN'): Brunei",
    "countries.by.cioc.get('BRN'): Bahrain",
  ]);
  expect(answersTo('paris')).toEqual([
    "cities.by.name.get('paris'): Paris",
    "cities.by.name.startsWith('paris'): Parisot",
  ]);
});

test.each(['', '  ', '__proto__', '.*', '>', "'", '9'.repeat(400), '\u0301'])('%j finds nothing', (text) => {
  expect(answersTo(text)).toEqual([]);
});

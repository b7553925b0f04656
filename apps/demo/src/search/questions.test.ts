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
])('%j is answered by %s', (text, answer) => {
  expect(answersTo(text)).toEqual([answer]);
});

test('a text that is several keys gets an answer from each index', () => {
  expect(answersTo('BRN')).toEqual([
    "countries.by.cca3.get('BRN'): Brunei",
    "countries.by.cioc.get('BRN'): Bahrain",
  ]);
  expect(namesFor('paris')).toEqual(['Paris', 'Parisot']);
});

const namesFor = (text) => answersTo(text).map((answer) => answer.split('): ').at(-1));

test.each([
  ['zurich', 'Zürich'],
  ['ch-zh', 'Zürich,Winterthur'],
  ["['CH', 'GE']", 'Genève'],
  ['0.3m+', 'Paris,Zürich'],
  ['> 340,000', 'Paris'],
  ['2m', 'Paris'],
  ['< 100', 'Parisot'],
  ['≤ 5k', 'Vaduz,Parisot'],
  ['90.000..180.000', 'Genève,Winterthur'],
  ['paris, france', 'Paris'],
  ['Paris,FR', 'Paris'],
  ['paris,', 'Paris'],
  ['paris fra', 'Paris'],
  ['zurich, schweiz', 'Zürich'],
  ['geneve, ge, switz', 'Genève'],
])('%j finds the cities %s', (text, names) => {
  expect(namesFor(text)).toEqual([names]);
});

test.each(['', '  ', 'paris, switzerland', ',', '__proto__', '.*', '>', "'", '9'.repeat(400), '\u0301'])(
  '%j finds nothing',
  (text) => {
    expect(answersTo(text)).toEqual([]);
  },
);

import { reduce } from 'keyfold';
import { expect, test } from 'vitest';
import { citiesIn, neighboursOf, scopeWhere } from './queries.js';
import { addCity, addCountry, editCity, editCountry, removeCity, removeCountry } from './reducers.js';
import type { World } from './tables.js';
import { city, countries, sampleState } from './testing/sample.js';

const world = sampleState();
const swiss = (state: World, country = 'CH') => citiesIn(state, scopeWhere({ country }));
const neighbours = (state: World, id: string) => neighboursOf(state, id).map(({ cca2 }) => cca2);
const refusal = (details: object) => expect.objectContaining({ name: 'KeyfoldError', ...details });

test('a new population reorders the list and moves the total, in one patch', () => {
  const { state, patches } = reduce(world, (tx) => editCity(tx, 2, { population: 400_000 }));

  expect(swiss(state).ids()).toEqual([2, 1, 3]);
  expect(swiss(state).stats('population').sum).toBe(920_000);
  expect(patches).toEqual([{ op: 'replace', path: ['cities', 2, 'population'], value: 400_000 }]);
  expect(swiss(world).ids()).toEqual([1, 3, 2]);
  expect(state.countries).toBe(world.countries);
});

test('an added city is tidied and found by every key, and a removed one by none', () => {
  const { state, result } = reduce(world, (tx) => addCity(tx, city(7, ' Bâle ', 'CH bs', 170_000)));
  expect(state.cities.by.name.get('BALE').toArray()).toEqual([result]);
  expect(state.cities.by.region.children(['CH'])).toEqual(['BS', 'GE', 'ZH']);

  const removed = reduce(state, (tx) => removeCity(tx, 7)).state;
  expect(removed.cities.by.name.has('bale')).toBe(false);
  expect(removed.cities.by.region.children(['CH'])).toEqual(['GE', 'ZH']);
});

test('a city needs a country that exists', () => {
  expect(() => reduce(world, (tx) => addCity(tx, city(7, 'Atlantis', 'ZZ', 1)))).toThrow(
    refusal({ code: 'broken-reference' }),
  );
});

test.each([{ population: -1 }, { population: 1.5 }, { population: NaN }, { name: ' ' }, { latitude: 91 }])(
  'a city cannot have %o',
  (changes) => {
    expect(() => reduce(world, (tx) => editCity(tx, 1, changes))).toThrow(
      refusal({ code: 'invalid-entity' }),
    );
  },
);

test.each([{ cca2: 'fr' }, { cca3: 'fra' }, { ccn3: '250' }, { cioc: 'FRA' }, { name: 'FRANCE' }])(
  "a country cannot take another's key: %o",
  (changes) => {
    expect(() => reduce(world, (tx) => editCountry(tx, 'CH', changes))).toThrow(
      refusal({ code: 'duplicate-key' }),
    );
  },
);

test('any number of countries may lack a code', () => {
  const country = { ...countries[0]!, cca2: 'zz', cca3: 'zzz', ccn3: null, cioc: null, name: 'Atlantis' };
  const { state } = reduce(world, (tx) => addCountry(tx, country));
  expect(state.countries.lookup('zzz')?.cca2).toBe('ZZ');
  expect(neighbours(state, 'LI')).toEqual(['CH', 'ZZ']);
});

test('cities and borders follow a new two-letter code', () => {
  const { state } = reduce(world, (tx) => editCountry(tx, 'CH', { cca2: 'sw' }));
  expect(swiss(state, 'SW').ids()).toEqual([1, 3, 2]);
  expect(neighbours(state, 'LI')).toEqual(['SW']);
});

test('a border that one side lists counts for both, and either side can end it', () => {
  expect(neighbours(world, 'FR')).toEqual(['CH']);
  const { state } = reduce(world, (tx) => editCountry(tx, 'FR', { borders: ['LI'] }));
  expect(neighbours(state, 'CH')).toEqual(['LI']);
  expect(neighbours(state, 'LI')).toEqual(['CH', 'FR']);
});

test('a removed country takes its cities and its borders with it', () => {
  const { state } = reduce(world, (tx) => removeCountry(tx, 'CH'));
  expect(state.cities.ids()).toEqual([4, 5, 6]);
  expect(state.countries.get('LI')?.borders).toEqual([]);
});

import { expect, test } from 'vitest';
import { toDataFile } from '../../data/prepare.js';
import { createWorldStore } from '../world/store.js';
import { readWorldData } from './download.js';

function country(common: string, cca2: string, cca3: string, borders: string[]) {
  return {
    name: { common, official: common },
    cca2,
    cca3,
    ccn3: '',
    cioc: '',
    altSpellings: [cca2],
    borders,
    region: 'Asia',
    languages: { tam: 'Tamil' },
    currencies: {},
  };
}

const file = toDataFile(
  [country('India', 'IN', 'IND', []), country('Sri Lanka', 'LK', 'LKA', ['IND'])],
  Array.from({ length: 4001 }, (_, cityId) => ({
    cityId,
    name: 'Āgra',
    country: 'IN',
    adminCode: '',
    population: 0,
    loc: { coordinates: [78, 27] as const },
  })),
);

function inPieces(text: string) {
  const bytes = new TextEncoder().encode(text);
  return new Response(
    new ReadableStream({
      start(controller) {
        for (let start = 0; start < bytes.length; start += 997)
          controller.enqueue(bytes.slice(start, start + 997));
        controller.close();
      },
    }),
  );
}

test('empty codes, repeated names and a download in pieces lose nothing', async () => {
  const progress: number[][] = [];
  const data = await readWorldData(inPieces(file), (...report) => void progress.push(report));
  const { countries, cities } = createWorldStore(data.countries, data.cities).getState();

  expect(progress).toEqual([
    [0, 4001],
    [4000, 4001],
    [4001, 4001],
  ]);
  expect(cities.by.name.get('agra').size).toBe(4001);
  expect(countries.get('LK')).toMatchObject({ ccn3: null, cioc: null, aliases: [], borders: ['IN'] });
});

test.each([
  ['ended early', () => inPieces(file.slice(0, -10))],
  ['ended early', () => new Response('')],
  ['other than the data', () => new Response('<!doctype html>\n')],
  ['status 503', () => new Response('', { status: 503 })],
])('a bad download is refused: %s', async (reason, respond) => {
  await expect(readWorldData(respond(), () => {})).rejects.toThrow(reason);
});

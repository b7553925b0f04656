// Files in which a header looks like data, or data looks like something else.
import { describe, expect, test } from 'vitest';
import { doubtsOf, read } from '../testing/files.js';

const valuesOf = (reading, name) => reading.rows.map((row) => row[name]);
const asked = (reading) => Object.keys(doubtsOf(reading));

describe('headers', () => {
  test.each(['"","",""', '"","1999",""'])('years are names above a first row of %s', (figures) => {
    const titles = '"Source","Almanac",\n\n"Updated","2025-03-04",\n\n';
    const reading = read(
      `${titles}"Land","Code","2001","2002","2003",\n"Aland","AL",${figures},\n"Bland","BL","","4.5","7",\n`,
    );
    expect(reading.columns).toEqual(['Land', 'Code', '2001', '2002', '2003']);
    expect(valuesOf(reading, 'Land')).toEqual(['Aland', 'Bland']);
  });

  test.each([
    'US,United States,Washington\nFR,France,Paris\nDE,Germany,Berlin',
    'Mexico City,Mexico\nParis,France\nRome,Italy',
    'Suriname,Paramaribo\nFrance,Paris\nItaly,Rome',
    'iPhone,Apple\nGalaxy,Samsung\nPixel,Google',
    'IBM,Armonk\nApple,Cupertino\nIntel,Santa Clara',
    'NASA,USA\nRoscosmos,Russia\nIsro,India',
    'de Gaulle,France\nChurchill,Britain\nNehru,India',
    '3M,Saint Paul\nApple,Cupertino\nIntel,Santa Clara',
    '東京,日本\nParis,France\nRome,Italy',
    'eBay\nAmazon\nEtsy',
    'Ada,Oslo\nBob,-\nCy,-',
    'Ada,ada@example.org\nBob,unknown\nCy,withheld',
    'a,1,2,3\nb,5,9,2\nc,7,1,4',
  ])('a first row that only resembles names is asked about: %j', (text) => {
    expect(asked(read(text))).toEqual(['header']);
    expect(read(text, { header: 'none' }).rows).toHaveLength(3);
  });

  test.each([
    ['Area,Sales,,Cost,\n,2020,2021,2020,2021', ['Sales 2020', 'Sales 2021', 'Cost 2020', 'Cost 2021']],
    ['Area,2020,,2021,\n,men,women,men,women', ['2020 men', '2020 women', '2021 men', '2021 women']],
  ])('years can be either line of a header of two: %j', (header, names) => {
    const reading = read(`${header}\nNorth,11,2,31,4\nSouth,5,16,7,8\nEast,5,61,7,9`);
    expect(reading.columns).toEqual(['Area', ...names]);
    expect(reading.rows).toHaveLength(3);
    expect(asked(reading)).toContain('units');
  });

  test.each([
    ['Title,Prices\nSeries,AB12\nUnit,Index\nReleased,17-01-2024\nNotes,\n1988,49.6\n1989,52.2', [6, 7]],
    ['Price,Close\nTicker,ACME\nDate,\n2024-01-02,185.6\n2024-01-03,184.2', [4, 5]],
  ])('several lines between the names and the figures share a question: %j', (text, lines) => {
    expect(read(text).lines).toEqual(lines);
    expect(asked(read(text))).toContain('units');
    expect(read(text, { units: 'keep' }).lines[0]).toBe(2);
    expect(read(text, { units: 'join' }).columns[1]).toMatch(/^Prices AB12 Index|^Close ACME$/);
  });

  test('a line of units is found above rows that have gaps', () => {
    const reading = read('site,depth,flow\nname,m,l/s\nA,,***\nB,2.5,7\nC,3,9');
    expect(valuesOf(reading, 'flow')).toEqual([null, 7, 9]);
    expect(asked(reading)).toContain('units');
  });
});

describe('columns', () => {
  test.each([
    ['town,size,lat\nA,12.481,52.5201\nB,871,48.13', 'size', [12481, 871]],
    ['town\ttotalPopulation\tlat\nA\t12.480\t52.5201\nB\t3.150\t48.13', 'totalPopulation', [12480, 3150]],
  ])('coordinates do not make fractions of whole numbers: %j', (text, name, values) => {
    expect(valuesOf(read(text), name)).toEqual(values);
    expect(asked(read(text))).toEqual([`column:${name}`]);
  });

  test.each(['appVersion', 'version_number', 'productId', 'SKU'])('%s keeps its last zeros', (name) => {
    expect(valuesOf(read(`app,${name}\na,1.10\nb,2.20`), name)).toEqual(['1.10', '2.20']);
  });

  test('a conversion is no version, and NaT is a missing time', () => {
    const reading = read('id,conversion,seen\n1,1.10,2024-03-04\n2,2.25,2024-03-05\n3,2.50,NaT');
    expect(reading.rows[2]).toEqual({ id: 3, conversion: 2.5, seen: null });
    expect(asked(reading)).toEqual([]);
  });

  test('figures with flags share one question, and none is lost as a number', () => {
    const text = 'geo\t2019 \t2020 \nAA\t4.8 \t6.5 b\nBB\t5.5 ep\t: c\nCC\t: \t6.1 p\nDD\t3.2 \t7.4 ';
    expect(valuesOf(read(text), '2019')).toEqual(['4.8', '5.5 ep', ':', '3.2']);
    expect(asked(read(text)).filter((id) => id.startsWith('column'))).toEqual(['columns:unit']);
    const numbers = read(text, { 'columns:unit': 'point' });
    expect(valuesOf(numbers, '2019')).toEqual([4.8, 5.5, null, 3.2]);
    expect(valuesOf(numbers, '2020')).toEqual([6.5, null, 6.1, 7.4]);
  });
});

describe('JSON', () => {
  test('a single GeoJSON feature is a row, however many points it has', () => {
    const geometry = { type: 'Polygon', coordinates: [Array.from({ length: 30 }, (_, at) => [at, 1])] };
    const features = [{ type: 'Feature', properties: { code: 'A' }, geometry }];
    expect(read(JSON.stringify({ type: 'FeatureCollection', features })).rows).toEqual(features);
  });

  test('the columns that pandas writes stay columns', () => {
    expect(read('{"n":{"0":1,"1":2},"tag":{"0":"x","1":null}}').rows).toEqual([
      { n: 1, tag: 'x' },
      { n: 2, tag: null },
    ]);
  });
});

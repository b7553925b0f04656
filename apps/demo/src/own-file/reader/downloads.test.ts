import { describe, expect, test } from 'vitest';
import { doubtsOf, read } from '../testing/files.js';

const lines = (count, line) => Array.from({ length: count }, (_, at) => `${line(at)}\n`).join('');
const valuesOf = (reading, name) => reading.rows.map((row) => row[name]);
const asked = (reading) => Object.keys(doubtsOf(reading));

describe('ordinary files open with no question', () => {
  test.each([
    'item,price\npen,2.50\nink,10.00\npad,3\ncap,0.99',
    'item,price\npen,2.50\nink,3.5',
    'item,x\npen,2.50\nink,13.00',
    'item,x\npen,2.50\nink,3',
    'item;x\npen;4,20\nink;3\npad;5,99',
    'item,x\npen,1.20\nink,3.40',
    'item,lateFee\npen,2.10\nink,3',
    'team,x\nRed,+4\nBlue,-4',
    'id,score\n1,1.0\n2,2.25\n3,3.5',
    'Name,City\nAda,Oslo\nLin,Rome',
    'fruit,colour\nApple,Red\nLime,Green',
    'species,habitat\nLion,savanna\nWolf,forest',
    'petKind,colour\nDog,Brown\nCat,Black',
    'STATION,ELEMENT\nOslo,Rain\nRome,Snow',
    'Runner,PB\nAda,10:30\nLin,11:45',
    'task,done\nwash,true\ncook,false',
    'name,email\nAda,ada@example.org\nLin,lin@example.org',
    'place,lat,mass\nA,49.3856,1.234\nB,50.9,2.500',
    'land,2021,2022,2023\nPeru,5,9,7\nChad,4,1,3',
    'a,b,c\n1,2,3\n4,9,6',
    'Product,Maker\nPen,Acme\nInk,Bolt',
    'name,from,to\nAda,1815,1852\nLin,1904,1955',
    '#,team\n1,Red\n2,Blue',
    'id,seen\n1,1/13/2024 1:00 PM\n2,1/14/2024 2:00 PM',
  ])('%j', (text) => {
    expect(doubtsOf(read(text))).toEqual({});
    expect(read(text).rows).toHaveLength(text.split('\n').length - 1);
  });
});

describe('a cell whose text would not come back is asked about', () => {
  test.each([
    ['x', ['2.8', '2.10', '2.11'], ['2.8', '2.10', '2.11']],
    ['x', ['17', '16.10', '15'], ['17', '16.10', '15']],
    ['x', ['22.04', '22.10', '23'], [22.04, 22.1, 23]],
    ['x', ['3.10', '3.11'], ['3.10', '3.11']],
    ['x', ['+44', '7'], [44, 7]],
    ['x', ['2024.1.2', '2023.3.1'], ['2024.1.2', '2023.3.1']],
    ['corporate', ['1.9', '1.10'], ['1.9', '1.10']],
    ['release', ['22.04', '22.10'], ['22.04', '22.10']],
    ['part_ids', ['101,102,103', '104'], ['101,102,103', '104']],
    ['x', ['250.00', '250.1'], [250, 250.1]],
    ['x', ['4', '1,3', '2,10'], ['4', '1,3', '2,10']],
    ['x', ['4', '1,05', '2,5'], [4, 1.05, 2.5]],
    ['x', ['7.250', '640', '18.300'], [7250, 640, 18300]],
    ['x', ['0.4', 'T', '1.2'], [0.4, null, 1.2]],
  ])('%s: %j', (name, cells, values) => {
    const reading = read(`lat,${name}\n${cells.map((cell) => `48.1372,"${cell}"`).join('\n')}`);
    expect(valuesOf(reading, name)).toEqual(values);
    expect(asked(reading)).toEqual([`column:${name}`]);
  });

  test('between semicolons, coordinates do not settle what a point means', () => {
    expect(asked(read('n;lat\n7.251;48.1372\n1.432;47.5'))).toEqual(['column:n']);
  });
});

describe('types', () => {
  test.each(['****', '..', '?', '--', ':', 'n.a.', '#DIV/0!'])(
    '%s among numbers is a missing value',
    (mark) => {
      const reading = read(`year,a\n1990,-.25\n1991,${mark}\n1992,${mark}`);
      expect(valuesOf(reading, 'a')).toEqual([-0.25, null, null]);
      expect(reading.notes).toEqual([expect.stringContaining(`line 3 has “${mark}”`)]);
    },
  );

  test('any column can be given any type, and what does not fit is named', () => {
    const reading = read('id,n\n007,5\n012,<3\n020,about 9', { 'column:id': 'point', 'column:n': 'point' });
    expect(valuesOf(reading, 'id')).toEqual([7, 12, 20]);
    expect(valuesOf(reading, 'n')).toEqual([5, null, null]);
    expect(reading.notes).toEqual([expect.stringContaining('line 3 has “<3”')]);
  });

  test('in JSON too', () => {
    const reading = read('[{"a":"1.5","b":2},\n{"a":"x","b":3}]', {
      'column:a': 'point',
      'column:b': 'text',
    });
    expect(reading.rows).toEqual([
      { a: 1.5, b: '2' },
      { a: null, b: '3' },
    ]);
    expect(reading.notes).toEqual([expect.stringContaining('Line 2 has “x”')]);
  });

  test('one question covers all the columns of a kind, and each can still differ', () => {
    const names = Array.from({ length: 12 }, (_, at) => `share ${at}`);
    const text = `land,${names}\nPeru,${names.map((_, at) => `${at}.5%`)}`;
    expect(asked(read(text))).toEqual(['columns:unit']);
    const [row] = read(text, { 'columns:unit': 'point', 'column:share 1': 'text' }).rows;
    expect([row['share 0'], row['share 1'], row['share 11']]).toEqual([0.5, '1.5%', 11.5]);
  });
});

describe('the header is found', () => {
  const TABLE = 'year,level,error\n1990,354.4,0.12\n1991,355.6,0.12\n';
  test.each(
    Object.entries({
      'hundreds of comments': lines(700, (at) => `# Notice ${at}, with commas, "and a quote`),
      'comments with semicolons': lines(60, (at) => `#a;b;c;${at}`),
      'bare titles': `A report, in short\n${lines(90, (at) => `Remark ${at}`)}`,
      'many pairs': lines(90, (at) => `Setting ${at},on`),
      'a title as wide as the table': 'Coast, Mean level, June\nUnits: mm\nMissing: -99\n',
      'details as wide as the table': 'Station,Oslo,NO\nLatitude,59.9,N\nHeight,94,m\n\n',
      'a title wider than the table': 'Coast, north, mean level, June\n',
    }),
  )('under %s', (_, top) => {
    expect(read(top + TABLE).rows).toEqual(read(TABLE).rows);
  });

  test.each([
    [
      ['2019', '2020', '2021'],
      ['10.5', '', ''],
    ],
    [['2020'], ['7']],
    [
      ['1/22/20', '1/23/20', '1/24/20'],
      ['0', '4', '5'],
    ],
    [
      ['0', '5', '10'],
      ['8', '1', '3'],
    ],
  ])('with %j as names, under pairs of titles', (names, cells) => {
    const row = (...all) => `${all.map((cell) => `"${cell}",`).join('')}\r\n`;
    const top = `\ufeff${row('Source', 'Survey')}\r\n${row('Updated', '2024-06-28')}\r\n`;
    const reading = read(
      top + row('Land', 'Code', ...names) + row('Peru', 'PE', ...cells) + row('Chad', 'TD', ...cells),
    );
    expect(reading.columns).toEqual(['Land', 'Code', ...names]);
    expect(reading.lines).toEqual([6, 7]);
  });

  test('in the last comment, or not at all', () => {
    expect(read('# Levels\n# year,level\n1990,3\n1991,4').columns).toEqual(['# year', 'level']);
    expect(read('# Levels\n1990,3.5\n1991,4.5').lines).toEqual([2, 3]);
  });

  test('over numbers that look like years too, and comments among the rows are no rows', () => {
    expect(read('Output\n\nland,1990,2000\nPeru,1950,2010\nChad,1999,2005', { header: '3' }).lines).toEqual([
      4, 5,
    ]);
    expect(asked(read('Output\n\nland,1990,2000\nPeru,1950,2010\nChad,1999,2005'))).toEqual(['header']);
    expect(read('id,n\n1,2\n# paused here\n2,3').lines).toEqual([2, 4]);
  });

  test('one name short, over row names', () => {
    const text = 'mpg,gears\nRoadster,21,4\nVan,18,4';
    expect(read(text).rows[0]).toEqual({ 'Column 1': 'Roadster', mpg: 21, gears: 4 });
    expect(read(text, { unnamed: 'last' }).rows[0].mpg).toBe('Roadster');
  });

  test('over two lines, or over units', () => {
    const survey = read('Person,Likes,,\n,Tea,Milk,Soda\n81,Tea,,\n82,,,Soda');
    expect(survey.columns).toEqual(['Person', 'Likes Tea', 'Likes Milk', 'Likes Soda']);
    expect(doubtsOf(survey).units).toContain('Line 2');
    expect(read('time,depth\nUTC,m\n2024-01-31,5\n2024-02-01,6').rows[0]).toEqual({
      time: '2024-01-31',
      depth: 5,
    });
  });

  test('and remarks that stand apart at the end are proposed to be left out', () => {
    const reading = read('land,n\nPeru,1\nChad,..\n,\n,\nData from a survey,\nLast updated: June,');
    expect(valuesOf(reading, 'n')).toEqual([1, null]);
    expect(asked(reading)).toEqual(['footer']);
  });
});

test.each([
  ['Lin,https://a.example\nWu,https://b.example', 2],
  ['Lin,red\nWu,blue\nBo,red', 3],
  ['T-01,Pen\nT-02,Ink', 2],
  ['Lin,Rome\nWu,Oslo', 1],
])('the first line of %j looks like data, and is asked about', (text, size) => {
  expect(asked(read(text))).toEqual(['header']);
  expect(read(text).rows).toHaveLength(size);
});

test('one bad byte does not change the encoding, however little or late the other evidence', () => {
  const start = `name\n${'plain text\n'.repeat(120_000)}Zoë\nx`;
  const reading = read(Buffer.concat([Buffer.from(start), Buffer.of(0xff)]));
  expect(reading.rows.at(-2).name).toBe('Zoë');
  expect(doubtsOf(reading).encoding).toContain('line 120003');
});

describe('the rows of JSON are found', () => {
  const ROWS = [{ n: 1 }, { n: 2 }];
  const KEYED = [
    { key: '1990', n: 1 },
    { key: '1991', n: 2 },
  ];
  test.each([
    ['after a page’s details', [{ page: 1, of: 1, size: 50 }, ROWS], ROWS],
    ['alone after them', [{ page: 1 }, [ROWS[0]]], [ROWS[0]]],
    ['in an envelope in a list', [{ result: { items: ROWS } }], ROWS],
    ['under keys', { about: { a: 'x', b: 'y', c: 'z' }, data: { 1990: ROWS[0], 1991: ROWS[1] } }, KEYED],
    [
      'as values under keys',
      { about: { a: 'x', b: 'y', c: 'z' }, data: { 1990: 1, 1991: 2 } },
      KEYED.map(({ key, n }) => ({ key, value: n })),
    ],
    ['under a single key', { about: { a: 'x' }, data: { 1990: ROWS[0] } }, [KEYED[0]]],
    [
      'beside a longer list of their fields',
      { fields: [{ id: 'key' }, { id: 'n' }, { id: 'x' }], records: KEYED },
      KEYED,
    ],
    ['column by column', { unit: 'm', daily: { key: ['1990', '1991'], n: [1, 2] } }, KEYED],
    [
      'above longer lists',
      { features: [{ ring: [[1], [2], [3]] }, { ring: [] }] },
      [{ ring: [[1], [2], [3]] }, { ring: [] }],
    ],
  ])('%s', (_, value, rows) => {
    expect(read(JSON.stringify(value)).rows).toEqual(rows);
  });

  test('across pages, when that is chosen', () => {
    const text = '{"items":[{"n":1}]}\n{"items":[{"n":2}]}';
    expect(asked(read(text))).toEqual([]);
    expect(read(text, { rows: '["*","items"]' })).toMatchObject({ rows: ROWS, lines: [1, 2] });
  });
});

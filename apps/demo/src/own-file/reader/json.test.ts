import { describe, expect, test } from 'vitest';
import { doubtsOf, read } from '../testing/files.js';

const ROWS = [
  { id: 1, tags: ['a'] },
  { id: 2, home: { city: 'Köln' } },
];
const [FIRST, SECOND] = ROWS.map((row) => JSON.stringify(row));

test.each([
  ['a list', `[\n${FIRST},\n\n${SECOND}\n]`, [2, 4]],
  ['a list on one line', `[${FIRST},${SECOND}]`, [1, 1]],
  ['JSON Lines', `${FIRST}\r\n\r\n${SECOND}\r\n`, [1, 3]],
  ['indented values in a row', ROWS.map((row) => JSON.stringify(row, null, 1)).join('\n'), [1, 7]],
  ['comments and trailing commas', `// rows\n[/* a\nb */${FIRST},\n${SECOND},]`, [3, 4]],
  ['a list in an envelope', `{"page":1,"result":{"items":[\n${FIRST},\n${SECOND}]}}`, [2, 3]],
  ['UTF-16', Buffer.from(`\ufeff${FIRST}\n${SECOND}`, 'utf16le'), [1, 2]],
])('%s gives its rows and their lines', (_, content, lines) => {
  expect(read(content, {}, 'rows.json')).toMatchObject({
    rows: ROWS,
    lines,
    columns: ['id', 'tags', 'home'],
  });
});

test('the content decides between JSON and CSV, and the name breaks a tie', () => {
  expect(read(`[${FIRST}]`, {}, 'rows.csv').format).toBe('JSON');
  expect(read(`${FIRST}\n${SECOND}`, {}, 'rows.txt').format).toBe('JSON Lines');
  expect(read('[id],[name]\n1,Ada').columns).toEqual(['[id]', '[name]']);
  expect(read('[1] Sales\nid,name\n1,Ada', {}, 'sales.csv').columns).toEqual(['id', 'name']);
});

describe('an object', () => {
  test('with several lists offers each', () => {
    const text = '{"a":[{"x":1}],"b":[{"y":1},{"y":2}]}';
    expect(read(text).columns).toEqual(['y']);
    expect(doubtsOf(read(text)).rows).toContain('Line 1');
    expect(read(text, { rows: '["a"]' }).rows).toEqual([{ x: 1 }]);
    expect(read(text, { rows: 'whole' }).columns).toEqual(['a', 'b']);
  });

  test('of objects gives a row for each key', () => {
    expect(read('{"u2":{"key":"x"},\n"7":{"key":"y"}}')).toMatchObject({
      rows: [
        { 'key 2': 'u2', key: 'x' },
        { 'key 2': '7', key: 'y' },
      ],
      lines: [1, 2],
    });
  });

  test('of single values is one row', () => {
    expect(read(FIRST).rows).toEqual([ROWS[0]]);
  });
});

test('lists of lists and of single values become rows', () => {
  expect(read('[["b","2"],[1,2]]')).toMatchObject({ rows: [{ b: 1, 2: 2 }], columns: ['b', '2'] });
  expect(read('[["b"],["c"]]', { header: 'none' }).rows).toHaveLength(2);
  expect(read('[1,"a"]').rows).toEqual([{ value: 1 }, { value: 'a' }]);
});

test('long numbers stay text at any depth, and take their column with them', () => {
  const { rows, notes } = read(
    '{"id":7,"n":1.5}\n{"id":12345678901234567890,"n":2,"deep":[9007199254740993,1e999]}',
  );
  expect(rows).toEqual([
    { id: '7', n: 1.5 },
    { id: '12345678901234567890', n: 2, deep: ['9007199254740993', '1e999'] },
  ]);
  expect(notes).toEqual([expect.stringContaining('Line 2 has “12345678901234567890”')]);
});

test('strings stay as they are written', () => {
  const row = { a: '007', b: ' 1,5 ', c: '01/02/2024', d: "'=1", e: 'x\r\n"\\' };
  expect(read(JSON.stringify([row])).rows).toEqual([row]);
});

test('a repeated field and a NaN are named', () => {
  expect(read('{"a":1}\n{"a":2,"a":NaN}').notes).toEqual([
    expect.stringContaining('Line 2 repeats the field “a”'),
    expect.stringContaining('Line 2 has NaN'),
  ]);
});

test('__proto__ is a field like any other', () => {
  const [row] = read('[{"__proto__":{"admin":true}}]').rows;
  expect(Object.keys(row)).toEqual(['__proto__']);
  expect(row.admin).toBeUndefined();
});

test.each([
  ['{"a":1}\n{"a":oops}', 'line 2 has “oops}” where a value'],
  ['[{"a":1}\n{"a":2}]', 'line 2 has “{"a":2}]” where a comma or ]'],
  ["[{\n'a':1}]", "line 2 has “'a':1}]” where a field name"],
  ['{"a":1}\n{"a":"cut', 'line 2 has “"cut”'],
  ['[{"a":"C:\\data"}]', 'valid escapes'],
  ['[{"a":007}]', '“007}]”'],
  ['[{"a":1},', 'line 1 ends the file'],
  ['[{"a":1},\nnull]', 'Line 2 has “null”'],
  ['[]', 'no rows'],
  ['['.repeat(100_000), 'more than 100 levels'],
])('bad JSON is refused by line and value (%#)', (text, message) => {
  expect(() => read(text, {}, 'rows.json')).toThrow(message);
});

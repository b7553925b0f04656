import { describe, expect, test } from 'vitest';
import { doubtsOf, read } from '../testing/files.js';

function column(cells, style?, name = 'x') {
  const text = `key\t${name}\n${cells.map((cell) => `k\t${cell}`).join('\n')}`;
  const reading = read(text, { [`column:${name}`]: style });
  return {
    values: reading.rows.map((row) => row[name]),
    doubt: doubtsOf(reading)[`column:${name}`],
    notes: reading.notes,
  };
}

describe('what the cells settle raises no doubt', () => {
  test.each([
    ['1 -2.5 .5 1.5e3 1E-07 +4', [1, -2.5, 0.5, 1500, 1e-7, 4]],
    ['1,234.5 1,234', [1234.5, 1234]],
    ['1.234,5 1.234', [1234.5, 1234]],
    ['0,125 1,234', [0.125, 1.234]],
    ["1'234.5 12,34,567", [1234.5, 1234567]],
    ['1\u202f234,5 −2 ３', [1234.5, -2, 3]],
    ['0.30000000000000004 0.10000000000000001', [0.1 + 0.2, 0.1]],
    ['TRUE false', [true, false]],
    ['01/02/2024 13/02/2024', ['2024-02-01', '2024-02-13']],
    ['1/2/2024 1/13/2024', ['2024-01-02', '2024-01-13']],
    ['2024/1/2 31-Jan-2024', ['2024-01-02', '2024-01-31']],
  ])('%s', (cells, values) => {
    expect(column(cells.split(' '))).toEqual({ values, doubt: undefined, notes: [] });
  });

  test('times and zones are kept', () => {
    expect(
      column(['1/13/2024 12:05 AM', 'Jan 2, 2024 1:00 pm', '2024-01-02T03:04:05.678+01:00']).values,
    ).toEqual(['2024-01-13T00:05:00', '2024-01-02T13:00:00', '2024-01-02T03:04:05.678+01:00']);
  });

  test('one column can settle another', () => {
    const reading = read('a;b;c;d\n1,234;2,5;01.02.2024;13.02.2024');
    expect(reading.rows).toEqual([{ a: 1.234, b: 2.5, c: '2024-02-01', d: '2024-02-13' }]);
    expect(doubtsOf(reading)).toEqual({});
  });
});

describe('codes stay text, with their whole column', () => {
  test.each([
    '007',
    '-01',
    '4111111111111111',
    '12345678901234567890',
    '0.12345678901234567890',
    '9007199254740993.0',
    '1e+999',
    '1e-999',
    '12E3',
    '+4930123456',
  ])('%s', (code) => {
    const { values, notes } = column(['1', code]);
    expect(values).toEqual(['1', code]);
    expect(notes).toEqual([expect.stringContaining(`line 3 has “${code}”`)]);
  });

  test.each(['0x1F', 'Infinity', '1.2.10', '1,2,3', 'MARCH1', '1-2', '2024-02-30', 'NA'])('%s', (text) => {
    expect(column([text]).values).toEqual([text]);
  });
});

describe('what could be read two ways is named, and can be chosen', () => {
  test.each([
    ['1.234', 1.234, 'comma', 1234],
    ['1,234', 1234, 'comma', 1.234],
    ['01/02/2024', '01/02/2024', 'month-first', '2024-01-02'],
    ['01.02.2024', '2024-02-01', 'month-first', '2024-01-02'],
    ['31/12/99', '31/12/99', 'day-first', '1999-12-31'],
    ['+44', '+44', 'point', 44],
    ['10.100.200.250', '10.100.200.250', 'comma', 10_100_200_250],
    ['(19.99)', -19.99, 'text', '(19.99)'],
    ['1.23457E+17', 1.23457e17, 'text', '1.23457E+17'],
    ['19.99-', -19.99, 'text', '19.99-'],
    ['$1,234.50', '$1,234.50', 'point', 1234.5],
    ['12,5 %', '12,5 %', 'comma', 12.5],
  ])('%s', (cell, proposed, style, chosen) => {
    expect(column([cell])).toMatchObject({
      values: [proposed],
      doubt: expect.stringContaining(`line 2 has “${cell}”`),
    });
    expect(column([cell], style).values).toEqual([chosen]);
  });

  test('between semicolons, a comma is proposed as the decimal mark', () => {
    const reading = read('a;b\nx;1,234');
    expect(reading.rows[0].b).toBe(1.234);
    expect(doubtsOf(reading)['column:b']).toContain('1234 or 1.234');
  });

  test('other columns decide what is proposed', () => {
    const reading = read('a;b;c;d\n1.234;2,5;01/02/2024;01/13/2024');
    expect(reading.rows).toEqual([{ a: 1234, b: 2.5, c: '2024-01-02', d: '2024-01-13' }]);
    expect(Object.keys(doubtsOf(reading))).toEqual(['column:a', 'column:c']);
  });

  test('between commas, a decimal comma could be a list, and speaks for no other column', () => {
    const reading = read('a,b\n"1,2",1.234');
    expect(reading.rows[0].b).toBe(1.234);
    expect(doubtsOf(reading)['column:a']).toContain('a number or a list');
  });

  test('versions that would become one number', () => {
    expect(column(['1.1', '1.10']).doubt).toContain('line 3 has “1.10”');
  });

  test('a spreadsheet’s day numbers', () => {
    expect(column(['45293'], undefined, 'Date').doubt).toContain('2024-01-02');
    expect(column(['45293'], 'day-number', 'Date').values).toEqual(['2024-01-02']);
    expect(column(['45293'], undefined, 'zip').doubt).toBeUndefined();
    expect(column(['45293'], undefined, 'speed').doubt).toBeUndefined();
  });

  test.each(['time', 'placed', 'Shipped on', 'hiredAt', 'Start'])(
    'day numbers with a time, under %s',
    (name) => {
      expect(column(['45335.3541666667'], undefined, name).doubt).toContain('2024-02-13T08:30:00');
      expect(column(['45335,7118055555', '45336'], 'day-number', name).values).toEqual([
        '2024-02-13T17:05:00',
        '2024-02-14',
      ]);
    },
  );

  test.each(['45293', '+44', '10.100.200.250', '$5.50'])(
    'a missing value does not hide the doubt about %s',
    (cell) => {
      expect(column(['N/A', cell], undefined, 'Date').doubt).toContain(`line 3 has “${cell}”`);
    },
  );
});

test('a code that is wrapped for spreadsheets is unwrapped, and a note says so', () => {
  expect(column(['="007"', '="a"&B1'])).toMatchObject({
    values: ['007', '="a"&B1'],
    notes: [expect.stringContaining('line 2')],
  });
});

test('marks for a missing number are empty cells, and a note says so', () => {
  expect(column(['1', 'N/A', ''])).toMatchObject({
    values: [1, null, null],
    notes: [expect.stringContaining('line 3 has “N/A”')],
  });
});

test('a cell that keeps numbers or dates as text is named', () => {
  expect(column(['1', '2', 'about 3']).notes[0]).toContain('line 4 has “about 3”');
  expect(column(['1.5', '2,5']).notes[0]).toContain('line 3 has “2,5”');
  expect(column(['13/01/2024', '01/13/2024']).notes[0]).toContain('line 3 has “01/13/2024”');
});

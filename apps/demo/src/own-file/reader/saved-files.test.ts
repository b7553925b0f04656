import { describe, expect, test } from 'vitest';
import { doubtsOf, read } from '../testing/files.js';
import { checkFileSize, ReadError } from './index.js';

const CLEAN = 'code,name,price,since\n007,"Zoë, Jr.",1234.5,2024-01-31\n012,Café €,-3,2023-02-01\n';
const ROWS = [
  { code: '007', name: 'Zoë, Jr.', price: 1234.5, since: '2024-01-31' },
  { code: '012', name: 'Café €', price: -3, since: '2023-02-01' },
];
const GERMAN = 'code;name;price;since\n007;Zoë, Jr.;1.234,50;31.01.2024\n012;Café €;-3,00;01.02.2023\n';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const utf32 = (text) => Buffer.from(Uint32Array.from([...text], (letter) => letter.codePointAt(0)).buffer);
const windows1252 = (text) => Buffer.from(text.replace('€', '\x80'), 'latin1');

describe('a file as people save it gives the rows of a clean one', () => {
  test.each(
    Object.entries({
      clean: CLEAN,
      'a byte-order mark': `\ufeff${CLEAN}`,
      'UTF-16': utf16(`\ufeff${CLEAN}`),
      'big-endian UTF-16': utf16(`\ufeff${CLEAN}`).swap16(),
      'UTF-16 with no mark': utf16(CLEAN),
      'big-endian UTF-16 with no mark': utf16(CLEAN).swap16(),
      'UTF-32': utf32(`\ufeff${CLEAN}`),
      'Windows-1252': windows1252(CLEAN),
      'semicolons and decimal commas': GERMAN,
      tabs: GERMAN.replaceAll(';', '\t'),
      'vertical bars': GERMAN.replaceAll(';', '|'),
      'a declared separator': `sep=~\n${GERMAN.replaceAll(';', '~')}`,
      'Windows line ends': CLEAN.replaceAll('\n', '\r\n'),
      'old Mac line ends': CLEAN.replaceAll('\n', '\r'),
      'mixed line ends': CLEAN.replace('\n', '\r\n').replace('31\n', '31\r'),
      'no last line end': CLEAN.trimEnd(),
      'Ctrl-Z at the end': `${CLEAN}\x1a`,
      'blank rows': `\n \n${CLEAN.replaceAll('\n', '\n\n,,,\n')}`,
      'a title': `Price list\n${CLEAN}`,
      'a title as wide as the table': `Price list,,,\n,,,\n${CLEAN}`,
      'a title with a comma, and a date': `Prices, by code\nPrinted:,2024-02-03\n\n${CLEAN}`,
      'a title with a comma over semicolons': `Prices, by code\n${GERMAN}`,
      'comment lines': `# made by hand, with care\n# second remark\n${CLEAN}`,
      'spaces around headers': CLEAN.replace('code,name,price', ' code ," name ",\u00a0price'),
      'spaces around cells': CLEAN.replace(/,(?! )/g, ' , '),
      'empty columns on both sides': CLEAN.replace(/^.+$/gm, ',$&,,'),
      'a separator after each row': CLEAN.replace(/(\d)\n/g, '$1,\n'),
      'two files joined': CLEAN.replace('012', '\ufeffcode,name,price,since\n012'),
      'a Markdown fence': `\`\`\`csv\n${CLEAN}\`\`\`\n`,
      'all of it at once': windows1252(`Liste;;;\r\n;;;\r\n${GERMAN.replaceAll('\n', '\r\n\r\n')}`),
    }),
  )('%s', (_, content) => {
    const { rows, columns } = read(content);
    expect(rows).toEqual(ROWS);
    expect(columns).toEqual(['code', 'name', 'price', 'since']);
  });
});

test('a clean file raises no doubt', () => {
  expect(doubtsOf(read(CLEAN))).toEqual({});
  expect(doubtsOf(read(GERMAN))).toEqual({});
});

test('rows know their lines, through titles, blank rows and cells of several lines', () => {
  expect(read('sep=,\r\nTitle\r\n\r\na,b\r\n1,"x\r\ny"\r\n\r\n2,z').lines).toEqual([5, 8]);
});

test('spaces inside quotes are kept', () => {
  expect(read('a,b\n " x , y " , z ').rows).toEqual([{ a: ' x , y ', b: 'z' }]);
});

describe('the encoding', () => {
  const cyrillic = Buffer.from('id,name\n1,Ann\n2,\xc8\xe2\xe0\xed', 'latin1');

  test('is shown by example when it is a guess, and can be chosen', () => {
    expect(doubtsOf(read(cyrillic)).encoding).toContain('line 3 has “Èâàí”');
    expect(read(cyrillic, { encoding: 'windows-1251' }).rows[1].name).toBe('Иван');
  });

  test('can be any that is offered', () => {
    const [{ options }] = read(CLEAN).choices;
    for (const { value } of options.filter(({ value }) => !/^utf-(16|32)/.test(value))) {
      expect(read('a,b\nx,y', { encoding: value }).rows).toEqual([{ a: 'x', b: 'y' }]);
    }
  });

  test('stays UTF-8 despite one bad byte, whose line is named', () => {
    const reading = read(Buffer.concat([Buffer.from('name\nZoë Müller\nJosé\nRen'), Buffer.of(0xe9)]));
    expect(reading.rows[0].name).toBe('Zoë Müller');
    expect(reading.notes[0]).toContain('line 4 has “Ren\ufffd”');
  });

  test('can be UTF-32 of any length and order, with a cut character at the end', () => {
    const name = 'é😀'.repeat(100_000);
    const bytes = utf32(`\ufeffname\n${name}`);
    for (const whole of [bytes, Buffer.from(bytes).swap32()]) {
      expect(read(Buffer.concat([whole, Buffer.of(1)])).rows).toEqual([{ name: `${name}\ufffd` }]);
    }
  });

  test('survives a stray null character', () => {
    const reading = read('a,b\nx\0,y');
    expect(reading.rows).toEqual([{ a: 'x', b: 'y' }]);
    expect(reading.notes[0]).toContain('Line 2');
  });
});

describe('a file that cannot be read says why', () => {
  const bytes = (text) => Buffer.from(text, 'latin1');
  test.each([
    ['a workbook', bytes('PK\x03\x04\x14\0'), /spreadsheet.*Save As/],
    ['an old workbook', bytes('\xd0\xcf\x11\xe0\xa1\xb1'), /Excel.*CSV/],
    ['an archive', bytes('\x1f\x8b\x08'), /Unpack/],
    ['a PDF', '%PDF-1.7\n', /PDF/],
    ['other binary data', Uint8Array.from({ length: 999 }, (_, at) => (at * 37) % 256), /binary/],
    ['a web page', '<!DOCTYPE html><table>', /HTML/],
    ['nothing', '', /empty/],
    ['only a mark and blank lines', '\ufeff\n\n', /empty/],
    ['only separators', ',,\n,,', /empty/],
    ['only a header', 'a,b\n', /no rows under the header on line 1/],
    ['too many columns', `${'a,'.repeat(2001)}\n1`, /more than 2,000 columns/],
    ['too many cells', `${'a,'.repeat(1999)}\n${'1\n'.repeat(30_000)}`, /more than 40,000,000 cells/],
  ])('%s', (_, content, message) => {
    expect(() => read(content, { delimiter: ',', header: '1' })).toThrow(ReadError);
    expect(() => read(content, { delimiter: ',', header: '1' })).toThrow(message);
  });

  test('by its size alone, past 200 MB', () => {
    expect(() => checkFileSize(200_000_000)).not.toThrow();
    expect(() => checkFileSize(200_000_001)).toThrow('201 MB, and the limit is 200 MB');
  });
});

import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { AWKWARD_NAMES, read } from '../testing/files.js';
import { open } from '../testing/open.js';
import { csvPieces, jsonPieces } from './export.js';

function exported(rows, plan = {}) {
  const { table, layout } = open(JSON.stringify(rows), plan);
  return { csv: [...csvPieces(table, layout)].join(''), json: [...jsonPieces(table, layout)].join('') };
}

const FORMULAS = ['=1+1', '+A1', '-A1', '@SUM(A1)', '\t=1', '  =1', '=1\n+2', '＝1', '-5'];

test('no cell or header is a live formula, and negative numbers stay numbers', () => {
  const { csv } = exported(FORMULAS.map((formula) => ({ '=HEAD()': formula, n: -1.5 })));
  expect(Papa.parse(csv.trimEnd(), { delimiter: ',' }).data).toEqual([
    ["'=HEAD()", 'n'],
    ...FORMULAS.map((formula) => [`'${formula}`, '-1.5']),
  ]);
});

test('a cell is quoted if another spreadsheet would split it', () => {
  expect(exported([{ a: 'x;=1', b: 'y\t=2' }]).csv).toBe('\ufeffa,b\r\n"x;=1","y\t=2"\r\n');
});

test('both formats give the same rows when opened again', () => {
  const texts = [...FORMULAS, "'=1", "''=1", "'tis", ' padded ', '\u00a0x', 'a,"b"\nc', '007', 'Zoë'];
  const rows = texts.map((text, at) => ({
    text,
    n: -at / 4,
    ok: at % 2 === 0,
    day: at ? '2024-01-02' : null,
    big: 1e21,
  }));
  rows[0].n = 1.234;
  const { csv, json } = exported(rows);
  expect(read(csv).rows).toEqual(rows);
  expect(read(json).rows).toEqual(rows);
});

test('any header survives', () => {
  const row = Object.fromEntries(AWKWARD_NAMES.map((name) => [name, 'x']));
  const { csv, json } = exported([row]);
  expect(Object.entries(read(csv).rows[0])).toEqual(Object.entries(row));
  expect(Object.entries(read(json).rows[0])).toEqual(Object.entries(row));
});

test('added row numbers are left out, and rows keep their order over many pieces', () => {
  const rows = Array.from({ length: 25_000 }, (_, at) => ({ a: (at * 7) % 13, b: 'x' }));
  const { csv, json } = exported(rows, { id: [], indexes: new Map() });
  expect(read(csv).rows).toEqual(rows);
  expect(JSON.parse(json)).toEqual(rows);
});

test('edits are exported, with any field that they add', () => {
  const { store, layout } = open('id,name\n1,Ada\n2,Lin');
  store.tables.rows.update(2, { name: 'Wu', tags: ['a'] });
  expect([...csvPieces(store.getState().rows, layout)].join('')).toBe(
    '\ufeffid,name,tags\r\n1,Ada,\r\n2,Wu,"[""a""]"\r\n',
  );
});

test('edits that JSON has no type for keep their contents', () => {
  const { store, layout } = open('id\n1');
  store.tables.rows.update(1, { set: new Set([1]), map: new Map([['a', 2n]]) });
  const { rows } = store.getState();
  expect(JSON.parse([...jsonPieces(rows, layout)].join(''))).toEqual([
    { id: 1, set: [1], map: [['a', '2']] },
  ]);
  expect([...csvPieces(rows, layout)].join('')).toContain('1,[1],"[[""a"",""2""]]"');
});

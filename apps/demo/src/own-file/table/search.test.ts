import { expect, test } from 'vitest';
import { open } from '../testing/open.js';
import { joinable, rowsOf, search } from './search.js';

const PEOPLE = JSON.stringify([
  { id: 1, name: 'Ada', age: 36, born: '1815-12-10', tags: ['maths', 'music'], active: true },
  { id: 2, name: 'Adam', age: 1, born: '1990-01-01', tags: ['art'], active: false },
  { id: 3, name: 'Lin', age: null, born: '1990-12-31', tags: [], active: false },
]);

function find(query, text = PEOPLE, plan = {}) {
  const { table, layout } = open(text, plan);
  const hits = search(table, layout, query);
  return { ids: rowsOf(table, hits).ids(), by: hits.map(({ index }) => index) };
}

test.each([
  ['3', [3], [undefined]],
  [' ADA ', [1, 2], ['name']],
  ['m', [1], ['tags']],
  ['a', [1, 2], ['name', 'tags']],
  ['36', [1], ['age']],
  ['1', [1, 2, 3], [undefined, 'age', 'born']],
  ['0..1.5', [2], ['age']],
  ['30..', [1], ['age']],
  ['1900..1990', [2, 3], ['born']],
  ['False', [2, 3], ['active']],
  ['nobody', [], []],
])('%j finds its rows, each once, and says by which keys', (query, ids, by) => {
  expect(find(query)).toEqual({ ids, by });
});

test('a huge hit is not joined to others, but is shown if it is the only one', () => {
  const { table, layout } = open(
    `id,day\n${Array.from({ length: 21_000 }, (_, id) => `${id},2024-01-01`).join('\n')}`,
  );
  const shown = (query) => joinable(search(table, layout, query)).map(({ rows }) => rows.size);
  expect(shown('2024')).toEqual([1]);
  expect(shown('2024-01')).toEqual([21_000]);
});

test('an id of two parts is typed with a comma', () => {
  const seats = 'room,desk\n"A, east",1\n"A, east",2\nB,1';
  expect(find('A, east, 2', seats).ids).toEqual([['A, east', 2]]);
});

test('numbered rows leave a column called row alone', () => {
  const { table } = open('row,b\nx,y\nx,y');
  expect(table.toArray()).toEqual([1, 2].map((number) => ({ 'row 2': number, row: 'x', b: 'y' })));
});

test('a unique column whose values differ only in case keeps its case', () => {
  expect(find('ab', 'id,code\n1,ab\n2,AB').ids).toEqual([1]);
});

import { describe, expect, test } from 'vitest';
import { read } from '../testing/files.js';
import { analyzeColumns, couldBeId } from './columns.js';
import { problemsWith, suggestPlan } from './plan.js';

function study(text) {
  const reading = read(text);
  const columns = analyzeColumns(reading);
  return {
    columns,
    plan: suggestPlan(reading, columns),
    problems: (id, unique = []) =>
      problemsWith({ id, indexes: new Map(unique.map((name) => [name, 'unique'])) }, reading, columns).map(
        ({ message }) => message,
      ),
  };
}

const STAFF = 'Staff\nname,userId,email,team\nAda,1,ada@x.org,red\n\nLin,2,,blue\nada,3,,red';

describe('columns', () => {
  test('say whether they could be unique keys, and whether the id', () => {
    const { columns } = study(STAFF);
    expect(columns).toMatchObject([
      { kind: 'text', isUnique: true, isUniqueInAnyCase: false },
      { kind: 'number', isUnique: true, distinct: 3 },
      { isUnique: true, empty: 2, types: ['string', 'null'] },
      { isUnique: false, distinct: 2 },
    ]);
    expect(columns.map(couldBeId)).toEqual([true, true, false, false]);
  });

  test('of JSON can be mixed, lists, nested or empty', () => {
    const { columns } = study(
      '[{"a":7,"b":["x","x"],"c":{},"d":null,"e":[[1]]},{"a":"7","b":["y"],"constructor":1}]',
    );
    expect(columns.map(({ kind }) => kind)).toEqual(['mixed', 'list', 'nested', 'empty', 'nested', 'number']);
    expect(columns.map(({ isUnique }) => isUnique)).toEqual([true, true, false, false, false, true]);
    expect(columns.at(-1)).toMatchObject({ isOptional: true, empty: 1 });
  });
});

describe('the suggested id', () => {
  test('is the unique column that is named like one', () => {
    expect(study(STAFF).plan).toEqual({
      id: ['userId'],
      indexes: new Map(Object.entries({ email: 'unique', name: 'index', team: 'index' })),
    });
  });

  test('is a pair when no column is unique, and else the row number', () => {
    expect(study('room,desk\nA,1\nA,2\nB,1').plan.id).toEqual(['room', 'desk']);
    expect(study('room,desk\nA,1\nA,1\nB,2').plan.id).toEqual([]);
  });
});

describe('a duplicate key names both rows', () => {
  test('by their lines in the file', () => {
    expect(study(STAFF).problems(['team'], ['team', 'email'])).toEqual([
      expect.stringContaining('“team” cannot be the id: line 3 and line 6 both have “red”'),
      expect.stringContaining('“team” is not unique: line 3 and line 6 both have “red”'),
    ]);
  });

  test('for an id of two columns, whose parts do not run together', () => {
    expect(study('a,b\nab,c\na,bc').problems(['a', 'b'])).toEqual([]);
    expect(study('a,b\nx,1\nx,2\nx,1').problems(['a', 'b'])[0]).toContain(
      'line 2 and line 4 both have “x” with “1”',
    );
  });

  test('and by number where rows share a line', () => {
    expect(study('[{"a":["x"]},{"a":["y","x"]}]').problems([], ['a'])[0]).toContain(
      'line 1 (row 1) and line 1 (row 2) both have “x”',
    );
  });
});

test('a row with no id is named', () => {
  expect(study(STAFF).problems(['email'])[0]).toContain('line 5 has nothing in “email”');
});

import { describe, expect, test } from 'vitest';
import { doubtsOf, read } from '../testing/files.js';

describe('the separator', () => {
  test('is in doubt when two fit equally', () => {
    expect(doubtsOf(read('a;b,c\nx;y,z')).delimiter).toMatch(/Line 1.*semicolons or commas/);
    expect(read('a;b,c\nx;y,z', { delimiter: ',' }).columns).toEqual(['a;b', 'c']);
  });

  test('is not one that only lists inside cells use', () => {
    expect(read('id,tags\n1,a;b;c\n2,d;e;f').rows[0]).toEqual({ id: 1, tags: 'a;b;c' });
    expect(read('id,tags\n1,a|b\n2,d|e\n3,f|g,extra').columns.slice(0, 2)).toEqual(['id', 'tags']);
  });

  test.each([
    ['name\nAda\nLovelace, Ada\nLin', ['Ada', 'Lovelace, Ada', 'Lin']],
    ['name\n"Lovelace, Ada"\n"Lin, Wu"', ['Lovelace, Ada', 'Lin, Wu']],
    ['name\n1,5\n2,25', [1.5, 2.25]],
  ])('is not found in the single column %j', (text, values) => {
    expect(read(text).rows).toEqual(values.map((name) => ({ name })));
  });
});

describe('the header', () => {
  test('is in doubt under a title, and can be any line', () => {
    expect(doubtsOf(read('Stock\na,b\nx,y')).header).toContain('Line 1 (“Stock”)');
    expect(read('Stock\na,b\nx,y', { header: '1' }).columns).toEqual(['Stock', 'Column 2']);
  });

  test.each([
    'Report,2024\nid,name\n1,Ada',
    'Sales, north\n\nid,name\n1,Ada\n2,Lin',
    'Report,Q1\nid,name,city\n1,Ada,Oslo\n2,Lin,Rome',
    'Person,,Place,\nid,name,city,land\n1,Ada,Oslo,NO',
    'Customers\n\nid\n1\n2',
  ])('is found under the wide title of %j', (text) => {
    expect(read(text).rows[0].id).toBe(1);
  });

  test.each(['Sales, north\n\nname,city\nAda,Oslo\nLin,Rome', 'Customers\n\nname\nAda\nLin'])(
    'is in doubt if a later line of %j could as well be it',
    (text) => {
      expect(doubtsOf(read(text)).header).toMatch(/line 1 .* or line 3/);
    },
  );

  test('may be missing', () => {
    const reading = read('Ada,36\nLin,41');
    expect(reading.rows[0]).toEqual({ 'Column 1': 'Ada', 'Column 2': 36 });
    expect(doubtsOf(reading).header).toContain('Line 1 has “36”');
    expect(read('Ada,Oslo\nLin,Rome', { header: 'none' }).rows).toHaveLength(2);
  });

  test('may be made of years', () => {
    expect(read('land,2023,2024\nPeru,5,6').columns).toEqual(['land', '2023', '2024']);
    expect(read('Output\nland,2023,2024\nPeru,5,6').columns).toEqual(['land', '2023', '2024']);
  });

  test('is the first line even if it has gaps or a blank line follows', () => {
    expect(read(',name\n0,Ada\n1,Lin').columns).toEqual(['Column 1', 'name']);
    expect(read('a,b,\nx,y,z\np,q,r').columns).toEqual(['a', 'b', 'Column 3']);
    expect(read('a,b\n\nx,y\np,q').columns).toEqual(['a', 'b']);
  });

  test('keeps every column when names are repeated or blank', () => {
    const { rows, notes } = read('a,a,,a 2\n1,2,3,4');
    expect(rows).toEqual([{ a: 1, 'a 3': 2, 'Column 3': 3, 'a 2': 4 }]);
    expect(notes).toEqual([
      expect.stringContaining('repeats the name “a”'),
      expect.stringContaining('no name for column 3'),
    ]);
  });

  test('treats the names of Object’s members as any others', () => {
    const [row] = read('__proto__,constructor\nx,y').rows;
    expect(Object.entries(row)).toEqual([
      ['__proto__', 'x'],
      ['constructor', 'y'],
    ]);
    expect(Object.getPrototypeOf(row)).toBe(Object.prototype);
  });
});

describe('lines that may not be rows', () => {
  test('short and long rows are named, and lose nothing', () => {
    const { rows, notes } = read('a,b,c\n1,x,y\n2,x\n3,x,y,z\n4,x,y');
    expect(rows[1]).toEqual({ a: 2, b: 'x', c: null, 'Column 4': null });
    expect(rows[2]['Column 4']).toBe('z');
    expect(notes[0]).toContain('Line 3 (“2, x”) has 2 cells where line 1 has 3');
    expect(notes[1]).toMatch(/Line 4.*“z” is kept/);
  });

  test('a total stays until it is left out', () => {
    const text = 'name,n\nAda,1\nLin,2\nTotal,3\nSource: our own count';
    expect(read(text).rows).toHaveLength(4);
    expect(doubtsOf(read(text)).footer).toContain('Line 4 (“Total, 3”)');
    expect(read(text, { footer: 'drop' }).rows).toHaveLength(2);
  });

  test('so does a line of units', () => {
    const text = 'name,mass\n,kg\nAda,60\nLin,70';
    expect(doubtsOf(read(text)).units).toContain('Line 2 (“kg”)');
    expect(read(text, { units: 'drop' }).rows[0]).toEqual({ name: 'Ada', mass: 60 });
  });
});

describe('quotes', () => {
  const unclosed = 'id,size\n1,"a\nb"\n2,"12 inch\n3,"big"\n';

  test('an unclosed one is refused by line and value, with a way to read on', () => {
    expect(() => read(unclosed)).toThrow(/Line 4 .*“"12 inch”/);
    expect(() => read('a,b\n1,"x\n2,y')).toThrow(
      expect.objectContaining({
        choices: expect.arrayContaining([expect.objectContaining({ id: 'quotes' })]),
      }),
    );
    expect(read('a,b\n1,"x\n2,y', { quotes: 'none' }).rows.map(({ b }) => b)).toEqual(['"x', 'y']);
  });

  test('backslashes can escape them', () => {
    const text = 'a,b\n1, "say \\"hi\\" , then"';
    expect(() => read(text)).toThrow('Line 2');
    expect(read(text, { quotes: 'backslash' }).rows[0].b).toBe('say "hi" , then');
  });

  test('one in the middle of a cell is a character', () => {
    expect(read('a,b\n12" pipe,x\n3" nail,y').rows.map(({ a }) => a)).toEqual(['12" pipe', '3" nail']);
  });

  test('two that swallow the rows between them are named', () => {
    expect(read('a,b,c\n1,",x\n2,",y\n3,z,z').notes[0]).toMatch(/Line 2 has a quoted cell that runs over/);
  });
});

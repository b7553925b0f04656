import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { abbreviate, member, toEditable, toSource } from './format.js';
import { parseLiteral } from './parse.js';
import { otherReadings, readKey } from './typed-key.js';

const run = (source: string) => new Function(`return (${source})`)();
const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom("'", '"', '\\', '\n', '\u2028', '\ud800', '`', '${', 'u') }),
  fc.constantFrom('__proto__', 'constructor', 'new'),
);
const anyValue = fc.anything({
  key: text,
  stringUnit: 'binary',
  values: [text, fc.double(), fc.bigInt(), fc.date(), fc.constantFrom(true, false, null, undefined)],
  withMap: true,
  withSet: true,
  maxDepth: 3,
  maxKeys: 3,
});

describe('literals', () => {
  test('any value is read back as it was written, by the parser and by JavaScript', () => {
    fc.assert(
      fc.property(anyValue, (value) => {
        expect(parseLiteral(toSource(value))).toEqual(value);
        expect(run(toSource(value))).toEqual(value);
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  test('any name can be written as a property access', () => {
    fc.assert(
      fc.property(text, (name) => run(`Object.fromEntries([[${toSource(name)}, 1]])${member(name)}`) === 1),
      { seed: 2 },
    );
  });

  test('class instances and functions survive an edit of what is around them', () => {
    const value = { pattern: /a/, call: () => 1, count: 1 };
    const { text, kept } = toEditable(value, 100)!;
    expect(text).toBe('{ pattern: $1, call: $2, count: 1 }');
    const edited = parseLiteral(text.replace('count: 1', 'count: 2'), kept) as typeof value;
    expect(edited.pattern).toBe(value.pattern);
    expect(edited).toEqual({ ...value, count: 2 });
  });

  test('a value is never opened for editing with its end cut off', () => {
    expect(toEditable('x'.repeat(101), 100)).toBeUndefined();
    expect(toEditable([['x'.repeat(60)], ['y'.repeat(60)], 1], 100)).toBeUndefined();
  });

  test('showing a huge value reads only its start', () => {
    let tree: unknown = 1;
    for (let level = 0; level < 200; level++) tree = [tree, tree];
    expect(abbreviate(tree, 300)).toHaveLength(301);
  });

  test('a field called __proto__ is only a field', () => {
    const value = parseLiteral('{ __proto__: { admin: true } }') as object;
    expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
    expect(Object.keys(value)).toEqual(['__proto__']);
  });

  test.each([
    ['', 'Expected a value at the end'],
    ['alert(1)', "Text needs quotes, as in 'alert', at character 1"],
    ['[1 2]', 'Expected a comma or ] at character 4'],
    ["'open", 'Expected a closing quote'],
    ["'\\u{110000}'", 'Expected an escape'],
    ["new Date('soon')", 'Expected a date'],
    ['new Map([1])', 'A Map takes [key, value] pairs'],
    ['new URL()', 'Expected Date, Map or Set'],
    ['$1', 'Text needs quotes'],
  ])('%j is refused with a reason', (source, message) => {
    expect(() => parseLiteral(source)).toThrow(message);
  });

  test('endless nesting is refused before the stack ends', () => {
    expect(() => parseLiteral('['.repeat(100_000))).toThrow('levels of nesting');
    expect(() => parseLiteral('{a:'.repeat(100_000))).toThrow('levels of nesting');
  });
});

describe('typed keys', () => {
  test.each([
    ['7', 7],
    ["'7'", '7'],
    ['7n', 7n],
    ['007', '007'],
    ['null', null],
    ['"null"', 'null'],
    ['undefined', null],
    ['true', true],
    ['New York', 'New York'],
    ['new york', 'new york'],
    ["L'Aquila", "L'Aquila"],
    ["['B1', 3]", ['B1', 3]],
    ["new Date('2024-01-02')", new Date('2024-01-02')],
  ])('%s', (typed, key) => {
    expect(readKey(typed)).toEqual(key);
  });

  test('a slip in a literal is reported, not searched for', () => {
    expect(() => readKey("['B1', ")).toThrow('Expected a value');
    expect(() => readKey('[{}]')).toThrow('is not a key');
  });

  test('the other types that a text could mean are known', () => {
    expect(otherReadings('7')).toEqual(['7', 7n]);
    expect(otherReadings("'7'")).toEqual([7]);
    expect(otherReadings('2024-01-02')).toContainEqual(new Date('2024-01-02'));
  });
});

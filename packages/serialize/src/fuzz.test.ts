import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { createState, KeyfoldError, table } from 'keyfold';
import { afterEach, expect, test } from 'vitest';
import { parse, stringify } from './index.js';

const fixture = readFileSync(new URL('../fixtures/version-1.json', import.meta.url), 'utf8');
const tags = ['$date', '$bigint', '$number', '$undefined', '$hole', '$map', '$set', '$array', '$bare', '$'];
const word = fc.constantFrom(
  ...tags,
  '__proto__',
  'constructor',
  'prototype',
  'length',
  'NaN',
  '-0',
  'ff',
  '<',
  '\ud800',
);

const prototypes = () =>
  [Object, Array, Map, Set, Date, Function].map((type) => Reflect.ownKeys(type.prototype));
const pristine = prototypes();
afterEach(() => expect(prototypes()).toEqual(pristine));

/** Either a clear error, or tables that can be written and read again unchanged. Says which. */
function outcomeOf(text) {
  let tables;
  try {
    tables = parse(text);
  } catch (error) {
    expect(error).toBeInstanceOf(KeyfoldError);
    expect(error.code).toBe('storage');
    return 'refused';
  }
  const written = stringify(tables);
  expect(stringify(parse(written))).toBe(written);
  return 'read';
}

test('any storable value comes back as it was', () => {
  const value = fc.anything({
    key: fc.oneof(word, fc.string()),
    values: [
      word,
      fc.string({ unit: 'binary' }),
      fc.double(),
      fc.bigInt(),
      fc.date({ noInvalidDate: true }),
      fc.constantFrom(null, undefined, true, -0),
    ],
    withMap: true,
    withSet: true,
    withNullPrototype: true,
    withSparseArray: true,
    maxDepth: 4,
  });
  fc.assert(
    fc.property(value, (value) => {
      const text = stringify(createState({ notes: table() }, { notes: [{ id: 1, value }] }));
      expect(text).not.toContain('<');
      expect(isDeepStrictEqual(parse(text).notes[0].value, value)).toBe(true);
    }),
    { seed: 1, numRuns: 3000 },
  );
});

test('generated JSON is read faithfully or refused clearly', () => {
  const { json } = fc.letrec((tie) => ({
    json: fc.oneof(
      { maxDepth: 4 },
      word,
      fc.constantFrom(null, 0, 4e9),
      tie('tagged'),
      fc.array(tie('json'), { maxLength: 3 }),
      fc.dictionary(word, tie('json'), { maxKeys: 3 }),
    ),
    tagged: fc
      .tuple(fc.constantFrom(...tags), fc.array(tie('json'), { maxLength: 2 }))
      .map(([tag, body]) => [tag, ...body]),
  }));
  const texts = fc
    .sample(json, { seed: 2, numRuns: 5000 })
    .map((value) => JSON.stringify({ format: 'keyfold', version: 1, tables: { notes: [{ value }] } }));
  expect(new Set(texts.map(outcomeOf))).toEqual(new Set(['read', 'refused']));
});

test('mutated text is read faithfully or refused clearly', () => {
  const insertion = fc.oneof(
    word,
    fc.constantFrom('', '"', '[', ']', '{', '}', ',', '\\', '9', 'null'),
    fc.string(),
  );
  const edits = fc.array(fc.tuple(fc.nat(fixture.length), fc.nat(6), insertion), {
    minLength: 1,
    maxLength: 3,
  });
  const texts = fc
    .sample(edits, { seed: 3, numRuns: 5000 })
    .map((list) =>
      list.reduce(
        (text, [at, length, insert]) => text.slice(0, at) + insert + text.slice(at + length),
        fixture,
      ),
    );
  expect(new Set(texts.map(outcomeOf))).toEqual(new Set(['read', 'refused']));
});

import fc from 'fast-check';
import { afterEach, expect, test } from 'vitest';
import { ReadError } from './reader/index.js';
import { csvPieces, jsonPieces } from './table/export.js';
import { rowsOf, search } from './table/search.js';
import { AWKWARD_NAMES, doubtsOf, read } from './testing/files.js';
import { open } from './testing/open.js';

const RUNS = { seed: 6, numRuns: 500 };

const prototypeMembers = () =>
  [Object.prototype, Array.prototype].map((prototype) => Reflect.ownKeys(prototype));
const untouched = prototypeMembers();
afterEach(() => expect(prototypeMembers()).toEqual(untouched));

const PIECES = [
  ...',;\t|"\'\\ \n\n\r\0\ufeff#=-+.{}[]:/()$%',
  ...[
    '""',
    '\r\n',
    'sep=',
    'a',
    'é',
    '1',
    '007',
    '1.234',
    '1,5',
    '1e9',
    '9'.repeat(20),
    '01/02/2024',
    '1/2/24',
  ],
  ...[
    'true',
    'null',
    'NaN',
    'Total',
    'date',
    '45293',
    '"a":',
    '"__proto__":',
    '__proto__',
    'constructor',
    '[{"a":1}',
  ],
];
const soup = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 60, size: 'max' })
  .map((pieces) => pieces.join(''));
const name = fc.oneof(fc.constantFrom(...AWKWARD_NAMES), fc.string({ unit: 'binary', maxLength: 4 }));

/** Numbers past 15 digits are text by design, and JSON writes -0 as 0. */
const number = fc
  .oneof(fc.integer(), fc.double({ min: -1e14, max: 1e14, noNaN: true }))
  .map((value) => value + 0);
const { value: jsonValue } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(number, fc.boolean(), fc.constant(null), fc.string({ unit: 'binary' })),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(name, tie('value'), { maxKeys: 3 }),
  ),
}));
const jsonRows = fc.array(fc.dictionary(name, jsonValue, { minKeys: 1, maxKeys: 4 }), {
  minLength: 2,
  maxLength: 6,
});

/** Rows that CSV can carry: each column has one type, and text is not spelt like anything else. */
const text = soup.map((inner) => `x${inner.slice(0, 12).replace(/[\r\0\ufeff]/g, '')}`);
const csvRows = fc
  .array(fc.constantFrom(text, number, fc.boolean()), { minLength: 1, maxLength: 4 })
  .chain((kinds) =>
    fc.array(fc.tuple(fc.nat(), ...kinds.map((kind) => fc.option(kind))), { minLength: 1, maxLength: 6 }),
  )
  .map((rows) => rows.map((cells) => Object.fromEntries(cells.map((cell, at) => [AWKWARD_NAMES[at], cell]))));

const damaged = fc
  .tuple(jsonRows.map(JSON.stringify), fc.nat(), fc.nat(3), fc.constantFrom('', ...PIECES))
  .map(
    ([json, at, cut, piece]) =>
      json.slice(0, at % json.length) + piece + json.slice((at % json.length) + cut),
  );

function attempt(content, answers) {
  try {
    return read(content, answers);
  } catch (error) {
    if (error instanceof ReadError) return error;
    throw error;
  }
}

test('any input under any answers gives a clear error, or rows that load, search and export', () => {
  const content = fc.oneof(soup, soup, damaged, fc.uint8Array({ maxLength: 200 }));
  fc.assert(
    fc.property(
      content,
      fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 3 }),
      soup,
      (file, picks, query) => {
        const answers = {};
        let result = attempt(file, answers);
        for (const [which, option] of picks) {
          const choice = result.choices[which % result.choices.length];
          if (choice) answers[choice.id] = choice.options[option % choice.options.length].value;
          result = attempt(file, answers);
        }
        const said =
          result instanceof ReadError
            ? [result.message]
            : [...result.notes, ...Object.values(doubtsOf(result))];
        for (const message of said) expect(message).not.toMatch(/undefined|\[object|line NaN/);
        if (result instanceof ReadError) return;

        expect(new Set(result.columns).size).toBe(result.columns.length);
        expect(result.lines).toHaveLength(result.rows.length);
        expect(result.lines).toEqual(result.lines.toSorted((a, b) => a - b));
        const { table, layout } = open(result);
        expect(rowsOf(table, search(table, layout, query.slice(0, 3))).size).toBeLessThanOrEqual(table.size);
        expect(JSON.stringify(JSON.parse([...jsonPieces(table, layout)].join('')))).toBe(
          JSON.stringify(result.rows),
        );
      },
    ),
    { ...RUNS, numRuns: 4 * RUNS.numRuns },
  );
});

test('JSON and JSON Lines are read as JSON.parse reads them', () => {
  fc.assert(
    fc.property(jsonRows, fc.constantFrom(0, 2, '\t'), (rows, indent) => {
      const expected = JSON.stringify(rows);
      expect(JSON.stringify(read(JSON.stringify(rows, null, indent)).rows)).toBe(expected);
      expect(JSON.stringify(read(rows.map((row) => JSON.stringify(row)).join('\n')).rows)).toBe(expected);
    }),
    RUNS,
  );
});

test('a table gives its rows however it is saved', () => {
  const saving = fc.record({
    delimiter: fc.constantFrom(',', ';', '\t', '|'),
    lineEnd: fc.constantFrom('\n', '\r\n', '\r', '\n\n'),
    title: fc.constantFrom('', 'A title\n', 'A title\n\n'),
    padding: fc.constantFrom('', ' '),
    mark: fc.constantFrom('', '\ufeff'),
    encoding: fc.constantFrom('utf8', 'utf16le'),
  });
  fc.assert(
    fc.property(csvRows, saving, (rows, { delimiter, lineEnd, title, padding, mark, encoding }) => {
      const write = (cell) => {
        if (typeof cell === 'string') return `"${cell.replaceAll('"', '""')}"`;
        return delimiter === ';' ? `${cell ?? ''}`.replace('.', ',') : `${cell ?? ''}`;
      };
      const lines = [Object.keys(rows[0]), ...rows.map(Object.values)];
      const body = lines.map((cells) => cells.map(write).join(padding + delimiter + padding)).join(lineEnd);
      expect(JSON.stringify(read(Buffer.from(mark + title + body, encoding)).rows)).toBe(
        JSON.stringify(rows),
      );
    }),
    RUNS,
  );
});

test('exported CSV gives the same rows when opened again', () => {
  fc.assert(
    fc.property(csvRows, (rows) => {
      const { table, layout } = open(JSON.stringify(rows));
      expect(JSON.stringify(read([...csvPieces(table, layout)].join('')).rows)).toBe(JSON.stringify(rows));
    }),
    RUNS,
  );
});

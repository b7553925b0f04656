import { checkShape, MAX_DEPTH } from './limits.js';
import { exactNumber } from './numbers.js';
import { occurrences, quote, quoteFrom, type Report } from './report.js';
import { setCell } from './rows.js';
import type { Cell } from './types.js';

export interface Parsed {
  readonly top: readonly Cell[];
  /** The line of each item of a list or object, by position or name. One that is on a single line has none. */
  readonly itemLines: ReadonlyMap<Cell, Readonly<Record<string, number>>>;
  /** The names of the fields in which a long number was kept as text. */
  readonly longFields: ReadonlySet<string>;
}

const SPACE = /(?:[ \t\n\xa0]+|\/\/[^\n]*|\/\*[^]*?\*\/)*/y;
const TOKEN = /"[^"\\\n]*(?:\\[^\n][^"\\\n]*)*"|[-+\w.]+|[^]|/y;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?$/;

/**
 * Reads JSON values one after another, which covers JSON Lines too. `JSON.parse` cannot serve: it rounds long
 * numbers, drops repeated fields without a word and tells no lines. Comments and trailing commas are allowed.
 */
export function parseJson(text: string, report: Report): Parsed {
  const itemLines = new Map<Cell, Record<string, number>>();
  const longFields = new Set<string>();
  let [token, at, line, cells] = ['', 0, 1, 0];

  function advance(): true {
    SPACE.lastIndex = at + token.length;
    const [space] = SPACE.exec(text)!;
    line += occurrences(space, '\n');
    at = TOKEN.lastIndex = SPACE.lastIndex;
    [token] = TOKEN.exec(text)!;
    return true;
  }

  function fail(expected: string): never {
    const found = token === '' ? 'ends the file' : `has ${quoteFrom(text, at)}`;
    throw report.error(`This is not valid JSON: line ${line} ${found} where ${expected} should be.`);
  }

  /** The items up to `end`. Those of the file itself, which ends in no token, need no commas. */
  function container(end: string, depth: number): Cell {
    if (depth > MAX_DEPTH)
      throw report.error(`Line ${line} nests more than ${MAX_DEPTH} levels deep, which is the limit.`);
    const items = (end === '}' ? {} : []) as Record<string, Cell>;
    const lines = (end === '}' ? {} : []) as Record<string, number>;
    const start = line;
    advance();
    for (let position = 0; token !== end; position++) {
      checkShape({ cells: ++cells }, report);
      const key = end === '}' ? fieldName(items) : position;
      setCell(lines, key, line);
      const closing = token === '{' ? '}' : token === '[' && ']';
      setCell(items, key, closing ? container(closing, depth + 1) : single(key));
      advance();
      if (token === ',') advance();
      else if (end && token !== end) fail(`a comma or ${end}`);
    }
    if (line > start) itemLines.set(items, lines);
    return items;
  }

  function fieldName(object: object): string {
    const name = token[0] === '"' ? string() : fail('a field name in double quotes');
    if (Object.hasOwn(object, name))
      report.note(
        `Line ${line} repeats the field ${quote(name)} in one object. The last value is used.`,
        'repeat',
      );
    if (advance() && token !== ':') fail('a colon');
    return advance() && name;
  }

  function string(): string {
    try {
      return token.length > 1 && !token.includes('\\') ? token.slice(1, -1) : (JSON.parse(token) as string);
    } catch {
      return fail('a string on one line, with valid escapes (a backslash is written \\\\)');
    }
  }

  function single(key: string | number): Cell {
    if (token[0] === '"') return string();
    if (token === 'true' || token === 'false' || token === 'null') return JSON.parse(token) as Cell;
    if (/^(?:NaN|-?Infinity)$/.test(token)) {
      // Python writes these unless told not to.
      report.note(`Line ${line} has ${token}, which JSON lacks. Such values are read as empty.`, 'word');
      return null;
    }
    const number = NUMBER.test(token) ? exactNumber(token) : fail('a value');
    if (number !== undefined) return number;
    if (typeof key === 'string') longFields.add(key);
    report.note(
      `Line ${line} has ${quote(token)}, which is too long for a number. Such values stay text.`,
      'long',
    );
    return token;
  }

  return { top: container('', 0) as Cell[], itemLines, longFields };
}

import { checkShape, MAX_DEPTH } from './limits.js';
import { exactNumber } from './numbers.js';
import { lineEndsBetween, quote, quoteFrom, type Report } from './report.js';
import { setCell } from './rows.js';
import type { Cell, Row } from './types.js';

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?(?![\w.])/y;
const WORD = /(?:true|false|null|NaN|-?Infinity)\b/y;
const STRING_STOP = /["\\\n]/g;

/**
 * Reads JSON values one after another, which covers JSON Lines too. `JSON.parse` cannot serve: it rounds long
 * numbers, drops repeated fields without a word and tells no lines. Comments and trailing commas are allowed.
 */
export class JsonParser {
  /** The lines of the items of each list that could hold the rows: one that is inside no other list. */
  readonly itemLines = new Map<readonly Cell[], number[]>();
  /** The lines of the fields of the first value, if it is an object. */
  readonly fieldLines = new Map<string, number>();
  /** The names of the fields in which a long number was kept as text. */
  readonly longFields = new Set<string>();

  readonly #text: string;
  readonly #report: Report;
  readonly #noted = new Set<string>();
  #at = 0;
  #line = 1;
  #cells = 0;
  #isOutermost = true;

  constructor(text: string, report: Report) {
    this.#text = text;
    this.#report = report;
  }

  /** Every top-level value, and the line on which it begins. O(text). */
  parse(): { values: Cell[]; lines: number[] } {
    const values: Cell[] = [];
    const lines: number[] = [];
    while (this.#peek() !== undefined) {
      lines.push(this.#line);
      values.push(this.#value(0, ''));
      this.#isOutermost = false;
      this.#take(',');
    }
    return { values, lines };
  }

  #value(depth: number, field: string): Cell {
    const first = this.#peek();
    checkShape({ cells: ++this.#cells }, this.#report);
    if (first === '"') return this.#string();
    if (first !== '{' && first !== '[') return this.#literal(field);
    if (depth >= MAX_DEPTH) {
      throw this.#report.error(
        `Line ${this.#line} nests more than ${MAX_DEPTH} levels deep, which is the limit.`,
      );
    }
    this.#at++;
    return first === '{' ? this.#object(depth) : this.#list(depth);
  }

  #object(depth: number): Row {
    const object: Record<string, Cell> = {};
    while (!this.#take('}')) {
      if (this.#peek() !== '"') this.#fail('a field name in double quotes');
      const name = this.#string();
      if (depth === 0 && this.#isOutermost) this.fieldLines.set(name, this.#line);
      if (Object.hasOwn(object, name)) {
        this.#noteOnce('repeat', `repeats the field ${quote(name)} in one object. The last value is used.`);
      }
      if (!this.#take(':')) this.#fail('a colon');
      setCell(object, name, this.#value(depth + 1, name));
      if (!this.#take(',') && this.#peek() !== '}') this.#fail('a comma or }');
    }
    return object;
  }

  #list(depth: number): Cell[] {
    const list: Cell[] = [];
    const lines: number[] | undefined = this.#isOutermost ? [] : undefined;
    if (lines) this.itemLines.set(list, lines);
    this.#isOutermost = false;
    while (!this.#take(']')) {
      lines?.push(this.#line);
      list.push(this.#value(depth + 1, ''));
      if (!this.#take(',') && this.#peek() !== ']') this.#fail('a comma or ]');
    }
    this.#isOutermost = lines !== undefined;
    return list;
  }

  #string(): string {
    STRING_STOP.lastIndex = this.#at + 1;
    let hasEscapes = false;
    while (STRING_STOP.test(this.#text)) {
      const end = STRING_STOP.lastIndex;
      const stop = this.#text[end - 1];
      if (stop === '\n') break;
      if (stop === '"') {
        const inner = this.#text.slice(this.#at + 1, end - 1);
        const value = hasEscapes ? this.#unescape(inner) : inner;
        this.#at = end;
        return value;
      }
      hasEscapes = true;
      STRING_STOP.lastIndex++;
    }
    return this.#fail('a string that is closed on the same line');
  }

  #unescape(inner: string): string {
    try {
      return JSON.parse(`"${inner}"`) as string;
    } catch {
      return this.#fail('a string with valid escapes (a backslash is written \\\\)');
    }
  }

  #literal(field: string): Cell {
    const digits = this.#match(NUMBER);
    if (digits !== undefined) {
      const number = exactNumber(digits);
      if (number !== undefined) return number;
      this.longFields.add(field);
      this.#noteOnce('long', `has ${quote(digits)}, which is too long for a number. Such values stay text.`);
      return digits;
    }
    const word = this.#match(WORD) ?? this.#fail('a value');
    if (word === 'true' || word === 'false') return word === 'true';
    // Python writes NaN and Infinity unless told not to.
    if (word !== 'null')
      this.#noteOnce('word', `has ${word}, which JSON lacks. Such values are read as empty.`);
    return null;
  }

  #match(pattern: RegExp): string | undefined {
    const start = (pattern.lastIndex = this.#at);
    if (!pattern.test(this.#text)) return undefined;
    this.#at = pattern.lastIndex;
    return this.#text.slice(start, this.#at);
  }

  #take(character: string): boolean {
    if (this.#peek() !== character) return false;
    this.#at++;
    return true;
  }

  /** Moves past white space and comments, and returns the next character. */
  #peek(): string | undefined {
    for (;;) {
      const character = this.#text[this.#at];
      if (character === '\n') this.#line++;
      else if (character === '/' && this.#skipComment()) continue;
      else if (character !== ' ' && character !== '\t' && character !== '\xa0') return character;
      this.#at++;
    }
  }

  #skipComment(): boolean {
    const kind = this.#text[this.#at + 1];
    if (kind !== '/' && kind !== '*') return false;
    const close = this.#text.indexOf(kind === '/' ? '\n' : '*/', this.#at + 2);
    if (close === -1 && kind === '*') this.#fail('a comment that is closed');
    const end = close === -1 ? this.#text.length : close + (kind === '*' ? 2 : 0);
    this.#line += lineEndsBetween(this.#text, this.#at, end);
    this.#at = end;
    return true;
  }

  #noteOnce(kind: string, message: string): void {
    if (!this.#noted.has(kind)) this.#report.note(`Line ${this.#line} ${message}`);
    this.#noted.add(kind);
  }

  #fail(expected: string): never {
    const found = this.#at < this.#text.length ? `has ${quoteFrom(this.#text, this.#at)}` : 'ends the file';
    throw this.#report.error(
      `This is not valid JSON: line ${this.#line} ${found} where ${expected} should be.`,
    );
  }
}

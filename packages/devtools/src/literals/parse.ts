import { KeyfoldError } from 'keyfold';
import { abbreviate } from './format.js';

/** As deep as any key or entity may be, and far from the end of the stack. */
const MAX_DEPTH = 1000;

const SPACE = /\s*/y;
const WORD = /[\p{L}_$][\p{L}\d_$]*/uy;
const BIGINT = /-?(?:0|[1-9]\d*)n/y;
/** No leading zeros: `007` is a code, not seven. */
const NUMBER = /-?(?:Infinity|(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)/y;
const CODE_POINT = /u\{[\da-f]{1,6}\}|u[\da-f]{4}|x[\da-f]{2}/iy;

const CONSTANTS = new Map<string, unknown>([
  ['true', true],
  ['false', false],
  ['null', null],
  ['undefined', undefined],
  ['NaN', NaN],
]);
const ESCAPES: Readonly<Record<string, string>> = {
  n: '\n',
  r: '\r',
  t: '\t',
  b: '\b',
  f: '\f',
  v: '\v',
  0: '\0',
};

/** A recursive-descent reader of JavaScript literals. It evaluates nothing. */
class Reader {
  private position = 0;

  constructor(
    private readonly text: string,
    private readonly kept: readonly unknown[],
  ) {}

  whole(): unknown {
    const value = this.value(0);
    if (this.peek() !== undefined) this.fail('Expected the end of the value');
    return value;
  }

  private value(depth: number): unknown {
    if (depth > MAX_DEPTH) this.fail(`More than ${MAX_DEPTH} levels of nesting`);
    if (this.atQuote()) return this.string();
    if (this.take('[')) return this.list(']', () => this.value(depth + 1));
    // `fromEntries` defines its properties, so a field called `__proto__` is only a field.
    if (this.take('{')) return Object.fromEntries(this.list('}', () => this.property(depth + 1)));
    const bigint = this.match(BIGINT);
    if (bigint) return BigInt(bigint.slice(0, -1));
    const number = this.match(NUMBER);
    if (number) return Number(number);
    return this.word(depth);
  }

  private word(depth: number): unknown {
    const start = this.position;
    const word = this.match(WORD) ?? this.fail('Expected a value');
    if (word === 'new') return this.construction(depth + 1);
    if (CONSTANTS.has(word)) return CONSTANTS.get(word);
    const keptAt = /^\$\d+$/.test(word) ? Number(word.slice(1)) - 1 : -1;
    if (keptAt in this.kept) return this.kept[keptAt];
    this.position = start;
    return this.fail(`Text needs quotes, as in ${abbreviate(word, 40)},`);
  }

  private construction(depth: number): unknown {
    this.peek();
    const name = this.match(WORD);
    if (name !== 'Date' && name !== 'Map' && name !== 'Set') this.fail('Expected Date, Map or Set');
    this.expect('(');
    const argument = name !== 'Date' && this.peek() === ')' ? [] : this.value(depth);
    const value = name === 'Date' ? this.date(argument) : this.collection(name, argument);
    this.expect(')');
    return value;
  }

  private date(argument: unknown): Date {
    const date =
      typeof argument === 'string' || typeof argument === 'number' ? new Date(argument) : undefined;
    // Only `new Date(NaN)` means an invalid Date. Anything else that gives one is a slip.
    if (date && (!Number.isNaN(date.getTime()) || Number.isNaN(argument))) return date;
    return this.fail("Expected a date such as '2024-05-01T09:30Z'");
  }

  private collection(name: 'Map' | 'Set', items: unknown): unknown {
    if (!Array.isArray(items)) this.fail(`A ${name} takes an array`);
    if (name === 'Set') return new Set(items);
    if (items.every((item) => Array.isArray(item) && item.length === 2)) return new Map(items);
    return this.fail('A Map takes [key, value] pairs');
  }

  private property(depth: number): [string, unknown] {
    const bracketed = this.take('[');
    const name = this.atQuote() ? this.string() : (this.match(WORD) ?? this.match(NUMBER));
    if (name === undefined) this.fail('Expected a field name');
    if (bracketed) this.expect(']');
    this.expect(':');
    return [name, this.value(depth)];
  }

  private list<Item>(close: string, readItem: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.take(close)) {
      items.push(readItem());
      if (!this.take(',') && this.peek() !== close) this.fail(`Expected a comma or ${close}`);
    }
    return items;
  }

  private string(): string {
    const mark = this.text[this.position++];
    let result = '';
    for (let next = this.advance(); next !== mark; next = this.advance()) {
      result += next === '\\' ? this.escape() : next;
    }
    return result;
  }

  private escape(): string {
    const digits = this.match(CODE_POINT)?.replace(/[ux{}]/gi, '');
    if (digits && parseInt(digits, 16) <= 0x10ffff) return String.fromCodePoint(parseInt(digits, 16));
    const letter = this.advance();
    if (digits || letter === 'u' || letter === 'x') this.fail('Expected an escape such as \\u00e9');
    return ESCAPES[letter] ?? letter;
  }

  private advance(): string {
    return this.text[this.position++] ?? this.fail('Expected a closing quote');
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    const found = pattern.exec(this.text)?.[0];
    this.position += found?.length ?? 0;
    return found;
  }

  /** The next character that is not a space. */
  private peek(): string | undefined {
    this.match(SPACE);
    return this.text[this.position];
  }

  private atQuote(): boolean {
    return this.peek() === "'" || this.peek() === '"';
  }

  private take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.position++;
    return true;
  }

  private expect(character: string): void {
    if (!this.take(character)) this.fail(`Expected ${character}`);
  }

  private fail(problem: string): never {
    const place = this.position < this.text.length ? `character ${this.position + 1}` : 'the end';
    throw new KeyfoldError('misuse', `${problem} at ${place}.`);
  }
}

/**
 * Reads a JavaScript literal: a primitive, array, object, `new Date(…)`, `new Map(…)` or `new Set(…)`.
 * `$1` is the first of `kept`. Throws `misuse`, with the position, for anything else. O(text).
 */
export function parseLiteral(text: string, kept: readonly unknown[] = []): unknown {
  return new Reader(text, kept).whole();
}

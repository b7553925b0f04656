import Papa from 'papaparse';
import { occurrences } from './report.js';

/** The cells of one line, or of several lines if a quoted cell spans them. */
export interface TextRecord {
  readonly cells: string[];
  readonly line: number;
  /** If a quote in it is not closed where it should be, the text that was parsed and the quote's place there. */
  readonly badQuote?: { readonly offset: number; readonly source: string };
}

export type Records = readonly TextRecord[];

export interface Dialect {
  /** One character, or `none` for a file of one column. */
  readonly delimiter: string;
  /** How a quote is written inside a quoted cell, or `none` if quotes are ordinary characters. */
  readonly quotes: 'doubled' | 'backslash' | 'none';
}

/** Stands in for a delimiter or quote that the file does not use. Decoded text never has a zero. */
const UNUSED = { delimiter: '\0\0', quote: '\0' };

/** Calls `visit` with each record that is not blank. O(text). */
export function forEachRecord(text: string, dialect: Dialect, visit: (record: TextRecord) => void): void {
  const source = withoutPadding(text, dialect);
  const quoteChar = dialect.quotes === 'none' ? UNUSED.quote : '"';
  let line = 1;
  let start = 0;
  Papa.parse<string[]>(source, {
    delimiter: dialect.delimiter === 'none' ? UNUSED.delimiter : dialect.delimiter,
    newline: '\n',
    quoteChar,
    escapeChar: dialect.quotes === 'backslash' ? '\\' : quoteChar,
    // The fast mode splits the whole text into lines before any limit can be checked.
    fastMode: false,
    step({ data: cells, errors: [error], meta: { cursor } }) {
      if (error) visit({ cells, line, badQuote: { offset: error.index! - 1, source } });
      else if (cells.some((cell) => cell.trim() !== '')) visit({ cells, line });
      line += occurrences(source.slice(start, cursor), '\n');
      start = cursor;
    },
  });
}

/**
 * Drops the spaces around cells and keeps those inside quotes. It must come before parsing: Papa Parse does
 * not say which cells were quoted, and it splits `a, "b, c"` in three.
 */
function withoutPadding(text: string, { delimiter, quotes }: Dialect): string {
  const space = delimiter === '\t' ? '[ \\xa0]' : '[ \\xa0\\t]';
  const edge = delimiter === 'none' ? '\\n' : `[\\n${delimiter.replace(/[\\\]^-]/, '\\$&')}]`;
  if (!new RegExp(`(?:^|${edge})${space}|${space}(?:${edge}|$)`).test(text)) return text;

  const quoted = { doubled: '"[^"]*(?:""[^"]*)*"', backslash: '"[^]*?(?<!\\\\)"', none: '(?!)' }[quotes];
  const leading = `(?<=^|${edge})(?:${space}*(${quoted})|${space}+)`;
  // Starting only at the first space of a run keeps the search linear.
  const trailing = `(?<!${space})${space}+(?=${edge}|$)`;
  return text.replace(new RegExp(`${leading}|${trailing}`, 'g'), '$1');
}

/** How many cells a record has, not counting empty ones at its end. */
export function extentOf({ cells }: TextRecord): number {
  return cells.findLastIndex((cell) => cell !== '') + 1;
}

/** Whether blank lines come before the record at a position. */
export function followsGap(records: Records, at: number): boolean {
  return at > 0 && at < records.length && records[at]!.line > records[at - 1]!.line + 1;
}

/** The most frequent number, the largest of them if several are. */
export function commonest(numbers: readonly number[]): number | undefined {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  return [...counts].sort(([a, timesA], [b, timesB]) => timesB - timesA || b - a)[0]?.[0];
}

import { readDate, readDayNumber } from './dates.js';
import { readNumber } from './numbers.js';
import { quote } from './report.js';
import type { Cell } from './types.js';

/** A way to read the cells of a column. `read` gives `undefined` for a cell that is not written that way. */
interface Style {
  readonly label: string;
  readonly read: (text: string) => Cell | undefined;
}

const BOOLEANS = new Map([
  ['true', true],
  ['false', false],
]);

/** Every way to read a column. */
export const STYLES = {
  point: { label: 'Numbers like 1,234.5', read: (text) => readNumber(text, 'point') },
  comma: { label: 'Numbers like 1.234,5', read: (text) => readNumber(text, 'comma') },
  'day-first': { label: 'Dates, day first', read: (text) => readDate(text, 'day-first') },
  'month-first': { label: 'Dates, month first', read: (text) => readDate(text, 'month-first') },
  'day-number': { label: 'Dates, counted as in a spreadsheet', read: readDayNumber },
  boolean: { label: 'True or false', read: (text) => BOOLEANS.get(text.toLowerCase()) },
  text: { label: 'Text', read: (text) => text },
} as const satisfies Record<string, Style>;

/** The name of a way to read a column. */
export type StyleName = keyof typeof STYLES;

/** The styles that a cell's own spelling can show. */
const SURVEYED: readonly StyleName[] = ['point', 'comma', 'day-first', 'month-first', 'boolean'];

/** What programs and people write for a missing value. In a column of text these are text: NA is Namibia. */
export const MISSING = /^(?:#?n\/a|na|nan|null|none|\\N|[-–—])$/i;

/** Whether a cell says nothing about how its column is written. */
export function isGap(text: string): boolean {
  return text === '' || MISSING.test(text);
}

/** The cells of one column, with the line of each. */
export interface TextColumn {
  readonly name: string;
  readonly cells: readonly string[];
  readonly lines: readonly number[];
}

/** What the cells of a column allow. */
export interface Survey {
  /** The styles other than text that read every cell. Two that read them all alike count as one. */
  readonly styles: readonly StyleName[];
  /** With two styles, the first cell on which they differ. With none, the cell that ruled out the last. */
  readonly position: number;
  /** Whether some cell rules out the rival of the one style, which shows how the whole file is written. */
  readonly isTelling: boolean;
}

/** Tries every style on every cell, and stops as soon as only text is left. */
export function surveyColumn({ cells }: TextColumn): Survey {
  let styles = SURVEYED;
  let firstDifference = -1;
  let isEmpty = true;
  for (let position = 0; position < cells.length; position++) {
    const text = cells[position]!.trim();
    if (isGap(text)) continue;
    isEmpty = false;
    const values = styles.map((style) => STYLES[style].read(text));
    if (values.includes(undefined)) styles = styles.filter((_, at) => values[at] !== undefined);
    if (styles.length === 0) return { styles, position, isTelling: false };
    if (firstDifference === -1 && new Set(values.filter((value) => value !== undefined)).size > 1) {
      firstDifference = position;
    }
  }
  if (isEmpty) return { styles: [], position: -1, isTelling: false };
  const isTelling = styles.length === 1;
  return {
    styles: firstDifference === -1 ? styles.slice(0, 1) : styles,
    position: firstDifference,
    isTelling,
  };
}

/** Names a cell by its column, line and text. */
export function cite({ name, cells, lines }: TextColumn, position: number): string {
  return `In ${quote(name)}, line ${lines[position]} has ${quote(cells[position]!)}`;
}

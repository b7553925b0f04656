import { readDate, readDayNumber } from './dates.js';
import { readNumber } from './numbers.js';
import { quote } from './report.js';
import type { Cell } from './types.js';

/** A way to read the cells of a column. `read` gives `undefined` for a cell that is not written that way. */
interface Style {
  readonly label: string;
  readonly read: (text: string) => Cell | undefined;
}

/** Every way to read a column. */
export const STYLES = {
  point: { label: 'Numbers like 1,234.5', read: (text) => readNumber(text, 'point') },
  comma: { label: 'Numbers like 1.234,5', read: (text) => readNumber(text, 'comma') },
  'day-first': { label: 'Dates, day first', read: (text) => readDate(text, 'day-first') },
  'month-first': { label: 'Dates, month first', read: (text) => readDate(text, 'month-first') },
  'day-number': { label: 'Dates, counted as in a spreadsheet', read: readDayNumber },
  boolean: {
    label: 'True or false',
    read: (text) => (/^(?:true|false)$/i.test(text) ? /^t/i.test(text) : undefined),
  },
  text: { label: 'Text', read: (text) => text },
} as const satisfies Record<string, Style>;

/** The name of a way to read a column. */
export type StyleName = keyof typeof STYLES;

/** A cell in a style that was chosen, which gives up a code's leading zeros. What does not fit is null. */
export function readAs(style: StyleName, text: string): Cell {
  return STYLES[style].read(text) ?? STYLES[style].read(text.replace(/^0+(?=\d)/, '')) ?? null;
}

/** The styles, as a choice offers them. */
export const OPTIONS = Object.entries(STYLES).map(([value, { label }]) => ({ value, label }));

/** The styles that a cell's own spelling can show. */
const SURVEYED: readonly StyleName[] = ['point', 'comma', 'day-first', 'month-first', 'boolean'];

/** A currency sign on either side of a number, or a per cent sign or short unit after it. */
const UNIT = /^[-(]?(\p{Sc}\s?)[-\d]|\d(\s?[\p{Sc}%]|\s(?![ap]m$)[\p{L}°]{1,3})\)?$/iu;

/** The letters with which statistical offices mark a figure as provisional, estimated and so on. */
export const FLAG = /(?<=[\d:]) [bcdefnprsuz]{1,3}$/;

/** Whether a cell is empty or marks a missing value. In a column of text such marks are text: NA is Namibia. */
export function isGap(text: string): boolean {
  return /^(?:[\p{P}−]*|#?n[/.]?a\.?|#[a-z/0]+[!?]|na[nt]|null|none|\\N)$/iu.test(text);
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
  /** What the cells have beside a number, and the styles pass over. */
  readonly unit?: string | RegExp | undefined;
  /** The one word among the values, which the styles pass over too. */
  readonly stray?: string | undefined;
}

/** Tries every style on every cell, and stops as soon as only text is left. */
export function surveyColumn({ cells }: TextColumn): Survey {
  const [, before, after] = UNIT.exec(cells.find((text) => !isGap(text)) ?? '') ?? [];
  const unit = cells.some((text) => FLAG.test(text)) ? FLAG : (before ?? after);
  let styles = unit ? SURVEYED.slice(0, 2) : SURVEYED;
  let [firstDifference, lead] = [-1, 0];
  let stray: string | undefined;
  for (let position = 0; position < cells.length; position++) {
    const text = (unit ? cells[position]!.replace(unit, '') : cells[position]!).trim();
    if (isGap(text)) continue;
    const values = styles.map((style) => STYLES[style].read(text));
    const fitting = values.filter((value) => value !== undefined);
    if (fitting.length === 0 && !/\p{N}/u.test(text) && cells[position] === (stray ??= cells[position])) {
      lead--;
      continue;
    }
    lead++;
    if (fitting.length < styles.length) styles = styles.filter((_, at) => values[at] !== undefined);
    if (styles.length === 0) return { styles, position, isTelling: false };
    if (firstDifference === -1 && fitting.some((value) => value !== fitting[0])) firstDifference = position;
  }
  if (lead <= 0) return { styles: [], position: -1, isTelling: false };
  const distinct = firstDifference === -1 ? styles.slice(0, 1) : styles;
  return { styles: distinct, position: firstDifference, isTelling: styles.length === 1, unit, stray };
}

/** Names a cell by its column, line and text. */
export function cite({ name, cells, lines }: TextColumn, position: number): string {
  return `In ${quote(name)}, line ${lines[position]} has ${quote(cells[position]!)}`;
}

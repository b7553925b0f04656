import { readDate, readDayNumber } from './dates.js';
import { readNumber } from './numbers.js';
import { quote } from './report.js';
import type { Cell } from './types.js';

export const STYLE_LABELS = {
  point: 'Numbers like 1,234.5',
  comma: 'Numbers like 1.234,5',
  'day-first': 'Dates, day first',
  'month-first': 'Dates, month first',
  'day-number': 'Dates, counted as in a spreadsheet',
  boolean: 'True or false',
  text: 'Text',
};

export type Style = keyof typeof STYLE_LABELS;

/** A cell's value, or `undefined` if it is not written in that style. */
export function read(style: Style, text: string): Cell | undefined {
  if (style === 'point' || style === 'comma') return readNumber(text, style);
  if (style === 'day-first' || style === 'month-first') return readDate(text, style);
  if (style === 'boolean') return /^(?:true|false)$/i.test(text) ? /^t/i.test(text) : undefined;
  return style === 'text' ? text : readDayNumber(text);
}

/** A cell in a style that was chosen, which gives up a code's leading zeros. What does not fit is null. */
export function readAs(style: Style, text: string): Cell {
  return read(style, text) ?? read(style, text.replace(/^0+(?=\d)/, '')) ?? null;
}

/** The styles that a cell's own spelling can show. */
const SURVEYED: readonly Style[] = ['point', 'comma', 'day-first', 'month-first', 'boolean'];

/** A currency sign on either side of a number, or a per cent sign or short unit after it. */
const UNIT = /^[-(]?(\p{Sc}\s?)[-\d]|\d(\s?[\p{Sc}%]|\s(?![ap]m$)[\p{L}°]{1,3})\)?$/iu;

/** The letters with which statistical offices mark a figure as provisional, estimated and so on. */
export const FLAG = /(?<=[\d:]) [bcdefnprsuz]{1,3}$/;

/** Whether a cell is empty or marks a missing value. In a column of text such marks are text: NA is Namibia. */
export function isGap(text: string): boolean {
  return /^(?:[\p{P}−]*|#?n[/.]?a\.?|#[a-z/0]+[!?]|na[nt]|null|none|\\N)$/iu.test(text);
}

export interface TextColumn {
  readonly name: string;
  readonly cells: readonly string[];
  readonly lines: readonly number[];
}

/** A column, and what its cells allow. */
export interface Survey extends TextColumn {
  /** The styles other than text that read every cell. Two that read them all alike count as one. */
  readonly styles: readonly Style[];
  /** With two styles, the first cell on which they differ. With none, the cell that ruled out the last. */
  readonly example?: string;
  /** Whether some cell rules out the rival of the one style, which shows how the whole file is written. */
  readonly isTelling?: boolean;
  /** What the cells have beside a number, and the styles pass over. */
  readonly unit?: string | RegExp;
  /** The one word among the values, which the styles pass over too. */
  readonly stray?: string;
}

/** Tries every style on every cell, and stops as soon as only text is left. */
export function surveyColumn(column: TextColumn): Survey {
  const { cells } = column;
  const [, before, after] = UNIT.exec(cells.find((text) => !isGap(text)) ?? '') ?? [];
  const unit = cells.some((text) => FLAG.test(text)) ? FLAG : (before ?? after);
  let styles = unit ? SURVEYED.slice(0, 2) : SURVEYED;
  let lead = 0;
  let example: string | undefined;
  let stray: string | undefined;
  for (const cell of cells) {
    const text = (unit ? cell.replace(unit, '') : cell).trim();
    if (isGap(text)) continue;
    const values = styles.map((style) => read(style, text));
    const fitting = values.filter((value) => value !== undefined);
    if (fitting.length === 0 && !/\p{N}/u.test(text) && cell === (stray ??= cell)) {
      lead--;
      continue;
    }
    lead++;
    if (fitting.length < styles.length) styles = styles.filter((_, at) => values[at] !== undefined);
    if (styles.length === 0) return { ...column, styles, example: cell };
    if (fitting.some((value) => value !== fitting[0])) example ??= cell;
  }
  if (lead <= 0) return { ...column, styles: [] };
  const distinct = example ? styles : styles.slice(0, 1);
  return { ...column, styles: distinct, example, isTelling: styles.length === 1, unit, stray };
}

/** Names a cell by its column, its text and the first line that has it. */
export function cite({ name, cells, lines }: TextColumn, cell: string): string {
  const position = cells.findIndex((text) => text.trim() === cell.trim());
  return `In ${quote(name)}, line ${lines[position]} has ${quote(cell)}`;
}

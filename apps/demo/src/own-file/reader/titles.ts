import { isGap } from './column-styles.js';
import { looksLikeDate } from './dates.js';
import { looksLikeNumber } from './numbers.js';
import { commonest, extentOf, followsGap, type Records, type TextRecord } from './records.js';

/** How many records are enough to tell what follows a line. */
const AHEAD = 40;

/** What names columns and is seldom data. It tells `Name,City` from `Ada,Mexico City`. */
const USUAL_NAME =
  /(?:\b|first|last|user|file|sur)name\b|\b(?:id|code|type)s?$|^(?:key|title|city|country|state|region|category|description|status|value|product|item|label|company|team|group|role|author|user|language|word|question|text|note|address|first|source)s?$/i;

/** Names are written in one way: `colour`, `Colour` or `COLOUR`. `iPhone` and `IBM` are in none of them. */
const CASINGS = [/^\p{Ll}(?!\p{Lu})/u, /^\p{Lu}\p{Ll}/u, /^\p{Lu}\P{Ll}{4,}$/u];

/** Whether a cell is a number or a date, which a column's name seldom is. */
export function isValue(cell: string): boolean {
  return looksLikeNumber(cell) || looksLikeDate(cell);
}

/** Whether a record begins with a comment's mark. A `#` alone names a column of row numbers, and `#1` is data. */
export function isComment({ cells }: TextRecord): boolean {
  return /^(?:#+|%|\/\/)\s/.test(cells[0]!) || (cells[0]!.startsWith('#') && !cells.slice(1).some(Boolean));
}

/** How many words a record has above columns in which the next records have numbers or dates. */
export function wordsAboveValues(records: Records, position: number): number {
  const below = records.slice(position + 1, position + 4);
  const isAboveValues = (at: number): boolean => {
    const filled = below.map(({ cells }) => cells[at] ?? '').filter((cell) => !isGap(cell));
    return filled.length * 2 > below.length && filled.every(isValue);
  };
  const cells = records[position]?.cells ?? [];
  return cells.filter((cell, at) => !isGap(cell) && !isValue(cell) && isAboveValues(at)).length;
}

function isSeries(values: readonly string[]): boolean {
  if (values.every((value) => /^(?:1[89]|20)\d\d$/.test(value))) return values.length > 0;
  const steps = new Set(values.slice(1).map((value, before) => Number(value) - Number(values[before])));
  return values.length > 2 && (values.every(looksLikeDate) || (steps.size === 1 && [...steps][0]! > 0));
}

/** Whether a record's numbers and dates are names: years or a series, where the rows have no such thing. */
function hasNumberedNames(records: Records, position: number): boolean {
  const names = records[position]!.cells.filter(isValue);
  if (!isSeries(names)) return false;
  // The first rows of a wide table may well have no figures.
  const below = records.slice(position + 1, position + (names.length > 1 ? AHEAD : 2));
  const values = below.find(({ cells }) => cells.some(isValue))?.cells.filter(isValue);
  return values !== undefined && (values.length * 2 < names.length || !isSeries(values));
}

/** A cell that makes a record look like a row, and whether it is likelier a row than a header. */
export function likenessToData(records: Records, position: number): { example?: string; isData?: boolean } {
  const { cells } = records[position]!;
  const below = records
    .slice(position + 1, position + AHEAD)
    .filter((next) => `${next.cells}` !== `${cells}`);
  const columns = cells.map((_, at) => below.flatMap((next) => next.cells[at] || []));
  const isEchoed = (form: (cell: string) => unknown, at: number): boolean =>
    columns[at]!.map(form).includes(form(cells[at]!));
  const isAlike = (form: (cell: string) => unknown): boolean =>
    cells.every((cell, at) => isGap(cell) || columns[at]!.length === 0 || isEchoed(form, at));
  const kindOf = (cell: string): string => (isValue(cell) ? '0' : (/\b@\b|:\/\//.exec(cell)?.[0] ?? ''));

  const withoutDigits = (cell: string): string => cell.replace(/\d+/g, '0');
  const telling = cells.find((cell, at) => kindOf(cell) || (cell[1] && isEchoed(withoutDigits, at)));
  const isSure = cells.filter((cell) => isValue(cell) && (!cells[0] || /\d{4}/.test(cell))).length > 2;
  if (hasNumberedNames(records, position)) return isSure ? {} : { example: telling };
  if (telling && isAlike(kindOf)) return { example: telling, isData: below.length > 0 };
  // Any row differs from the others somehow, so it takes a sign of names to pass without a question.
  const isNames =
    cells.some((cell) => USUAL_NAME.test(cell.replaceAll('_', ' '))) ||
    !isAlike((cell) => kindOf(cell) || isGap(cell) || /^(?!true$|false$).*\p{L}/isu.test(cell)) ||
    CASINGS.some((casing) => {
      const fits = (cell: string): boolean => isGap(cell) || casing.test(cell);
      return cells.every(fits) && !isAlike(fits);
    });
  return { example: cells.find(isNames ? kindOf : Boolean) };
}

/** Finds the first record that is not a title or a comment. `rival` is a later one that could as well be the header. */
export function findHeader(records: Records): { position: number; rival?: TextRecord } {
  // However many titles there are, a file ends with its table, or nearly.
  const last = records.slice(-10 * AHEAD).filter((record) => extentOf(record) > 1 && !isComment(record));
  const length = commonest(last.slice(-5).map(({ cells }) => cells.length));
  const width = commonest(last.filter(({ cells }) => cells.length === length).map(extentOf)) ?? 1;
  const isNarrow = (at: number): boolean => extentOf(records[at]!) < width;
  const isSparse = (at: number): boolean => new Set(records[at]!.cells.filter(Boolean)).size * 2 <= width;
  const hasData = (at: number): boolean => records[at]!.cells.some(isValue) && !hasNumberedNames(records, at);
  const isRemark = (at: number): boolean =>
    isComment(records[at]!) || (width > 1 && extentOf(records[at]!) === 1);
  // Some files have a blank line after every row, which sets nothing apart.
  const isSetApart = (at: number): boolean =>
    (followsGap(records, at) && !followsGap(records, at + 2)) || isRemark(at - 1);

  /** The next record that could be the header. After rows of data, it must be set apart and stand above values. */
  function rivalOf(position: number): number | undefined {
    const isOdd = isNarrow(position) || isSparse(position) || hasData(position);
    for (let at = position + 1, rows = 0; at < records.length && rows < AHEAD; at++) {
      if (isNarrow(at) || isRemark(at) || `${records[at]!.cells}` === `${records[position]!.cells}`) continue;
      const isNames = isSetApart(at) ? !hasData(at) : !records[at]!.cells.some(isValue);
      const isInReach = rows++ === 0 || isOdd || (isSetApart(at) && wordsAboveValues(records, at) > 1);
      // The second line of a header may repeat a few names, and fills all but the first column.
      const isSubnames = at === position + 1 && records[at]!.cells.slice(0, width).lastIndexOf('') === 0;
      if ((isSubnames || !isSparse(at)) && isInReach && (isNames || isNarrow(position))) return at;
    }
    return undefined;
  }

  for (let position = 0, rival = 0 as number | undefined; position < records.length - 1; position++) {
    const { cells } = records[position]!;
    // The last comment is the header if it fits the table and there is no other.
    const isLast = cells.length === length && hasData(position + 1) && !isRemark(position + 1);
    if (isRemark(position) && (isNarrow(position) || !isLast)) continue;
    if (rival! <= position || !isNarrow(position)) rival = rivalOf(position);
    // The second line of a header leaves blank what the first has named.
    const isContinued =
      rival === position + 1 && !followsGap(records, rival) && cells[0] && !records[rival]!.cells[0];
    if (rival === undefined || isContinued) return { position };
    const signs = [
      isNarrow(position) || cells.length > records[rival]!.cells.length,
      isNarrow(position) && isSparse(position),
      hasData(position),
      isSetApart(rival),
      wordsAboveValues(records, rival) > 0 || hasNumberedNames(records, rival),
    ];
    // One sign is a doubt, and two make a title.
    const against = signs.filter(Boolean).length - Number(hasData(rival) && !hasData(position));
    if (against < 2) return against === 1 ? { position, rival: records[rival]! } : { position };
  }
  return { position: records.length - 1 };
}

import { MISSING } from './column-styles.js';
import { looksLikeDate } from './dates.js';
import { looksLikeNumber } from './numbers.js';
import { commonest, extentOf, type TextRecord } from './records.js';

/** How far down a file its header can be, in records. */
export const HEADER_CANDIDATES = 40;

/** Whether a cell is a number or a date, which a column's name seldom is. */
export function isValue(cell: string): boolean {
  return looksLikeNumber(cell) || looksLikeDate(cell);
}

/** Whether a record has a word above a column in which the next records have numbers or dates. */
export function standsAboveValues(records: readonly TextRecord[], position: number): boolean {
  const below = records.slice(position + 1, position + 4);
  const isWord = (cell: string): boolean => cell !== '' && !MISSING.test(cell) && !isValue(cell);
  const hasValues = (at: number): boolean => below.every(({ cells }) => isValue(cells[at] ?? ''));
  return below.length > 0 && records[position]!.cells.some((cell, at) => isWord(cell) && hasValues(at));
}

/**
 * Finds the first record that is not a title, a remark or a "Printed on" line. `rival` is a later record that
 * could as well be the header.
 */
export function findHeader(records: readonly TextRecord[]): { position: number; rival?: TextRecord } {
  const extents = records.slice(0, 5 * HEADER_CANDIDATES).map(extentOf);
  const width = commonest(extents.filter((extent) => extent > 1)) ?? 1;
  const candidates = records.slice(0, HEADER_CANDIDATES);
  const filled = (at: number): number => new Set(records[at]!.cells.filter(Boolean)).size;
  const hasValue = (at: number): boolean => records[at]!.cells.some(isValue);
  const isNarrow = (at: number): boolean => extents[at]! < width;
  const couldBeHeader = (at: number): boolean => !isNarrow(at) && filled(at) * 2 > width && !hasValue(at);
  const followsGap = (at: number): boolean =>
    at < records.length && records[at]!.line > records[at - 1]!.line + 1;
  // Some files have a blank line after every row, which sets nothing apart.
  const isSetApart = (at: number): boolean => followsGap(at) && !followsGap(at + 2);

  /** The next record that looks like a header, provided that no row of data comes first. */
  function rivalOf(position: number): number | undefined {
    for (let at = position + 1; at < candidates.length; at++) {
      if (couldBeHeader(at)) return at;
      if (!isNarrow(at) && couldBeHeader(position)) break;
    }
    return undefined;
  }

  /** How much speaks against a record and for its rival. One sign is a doubt, and two make a title. */
  function signsAgainst(position: number): number {
    const isRemark = extents[position] === 1 || records[position]!.cells[0]!.startsWith('#');
    if (isNarrow(position) && isRemark) return Infinity;
    const rival = rivalOf(position);
    if (rival === undefined) return 0;
    const signs = [
      isNarrow(position),
      isNarrow(position) && filled(position) * 2 <= width,
      hasValue(position),
      isSetApart(rival),
      standsAboveValues(records, rival),
    ];
    return signs.filter(Boolean).length;
  }

  const position = Math.max(
    0,
    candidates.findIndex((_, at) => signsAgainst(at) < 2),
  );
  return signsAgainst(position) === 1 ? { position, rival: records[rivalOf(position)!]! } : { position };
}

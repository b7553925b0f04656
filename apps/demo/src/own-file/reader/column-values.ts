import { type Context, propose } from './column-proposals.js';
import {
  cite,
  isGap,
  MISSING,
  type StyleName,
  STYLES,
  type Survey,
  surveyColumn,
  type TextColumn,
} from './column-styles.js';
import { looksLikeDate } from './dates.js';
import { unguard } from './formulas.js';
import { looksLikeNumber } from './numbers.js';
import { quote, type Report } from './report.js';
import type { Cell } from './types.js';

type Converter = (text: string) => Cell;

/** How many cells are enough to tell what a column mostly holds. */
const SAMPLE_SIZE = 200;

/** A currency sign on either side of a number, or a per cent sign or short unit after it. */
const UNIT = /^[-(]?(\p{Sc}\s?)[-\d]|\d(\s?[\p{Sc}%]|\s[\p{L}°]{1,3})\)?$/u;

/** How programs keep a spreadsheet from turning the code 007 into 7. */
const WRAPPED_CODE = /^="(\d[\w .-]*)"$/;

/** Settles how each column is read, and returns for each what turns its text into cells. */
export function chooseConverters(
  columns: readonly TextColumn[],
  delimiter: string,
  report: Report,
): Converter[] {
  const surveys = columns.map(surveyColumn);
  const proven = new Set(surveys.flatMap(({ styles, isTelling }) => (isTelling ? styles : [])));
  // Among commas, "1,2" is too often a list to speak for other columns.
  if (delimiter === ',') proven.delete('comma');
  return columns.map((column, at) => {
    const survey = surveys[at]!;
    if (survey.styles.length > 0) {
      return converterFor(column, chooseStyle(column, survey, { delimiter, proven }, report), report);
    }
    noteWhyText(column, survey, report);
    return offerAmounts(column, report) ?? converterFor(column, 'text', report);
  });
}

function converterFor(column: TextColumn, style: StyleName, report: Report): Converter {
  if (style === 'text') {
    const guarded = column.cells.findIndex((text) => unguard(text) !== text);
    if (guarded !== -1) report.note(`${cite(column, guarded)}. Apostrophes that guard formulas are dropped.`);
    const wrapped = column.cells.findIndex((text) => WRAPPED_CODE.test(text));
    if (wrapped !== -1)
      report.note(`${cite(column, wrapped)}. Such cells are read as the text inside the quotes.`);
    return (text) => (text === '' ? null : (WRAPPED_CODE.exec(text)?.[1] ?? unguard(text)));
  }
  const missing = column.cells.findIndex((text) => MISSING.test(text.trim()));
  if (missing !== -1) report.note(`${cite(column, missing)}. Such cells are read as empty.`);
  return (text) => STYLES[style].read(text.trim()) ?? null;
}

function chooseStyle(column: TextColumn, survey: Survey, context: Context, report: Report): StyleName {
  const { alternative, ...proposal } = propose(column, survey, context);
  const options = [...survey.styles, ...(alternative ? [alternative] : []), 'text' as const].map((value) => ({
    value,
    label: STYLES[value].label as string,
  }));
  // Where the cells read the same either way, the label need not say which way.
  if (survey.styles.length === 1 && !survey.isTelling)
    options[0]!.label = options[0]!.label.replace(/(?: like|,) .*/, '');
  return report.choose({ ...choiceOf(column), options, ...proposal }) as StyleName;
}

function choiceOf({ name }: TextColumn): { id: string; label: string } {
  return { id: `column:${name}`, label: `Read ${quote(name)} as` };
}

/** Offers to read amounts that share one unit as numbers. That loses the unit, so it is never proposed. */
function offerAmounts(column: TextColumn, report: Report): Converter | undefined {
  const first = column.cells.findIndex((text) => !isGap(text));
  const [, before, after] = UNIT.exec(column.cells[first] ?? '') ?? [];
  const unit = before ?? after;
  if (unit === undefined) return undefined;
  const strip = (text: string): string => text.replace(unit, '');
  const amounts = { ...column, cells: column.cells.map(strip) };
  const styles = surveyColumn(amounts).styles.filter((style) => style === 'point' || style === 'comma');
  if (styles.length === 0) return undefined;

  const style = report.choose({
    ...choiceOf(column),
    options: [...styles, 'text' as const].map((value) => ({ value, label: STYLES[value].label })),
    value: 'text',
    doubt: `${cite(column, first)}. As numbers, such cells would lose ${quote(unit.trim())}.`,
  }) as StyleName;
  if (style === 'text') return undefined;
  const convert = converterFor(amounts, style, report);
  return (text) => convert(strip(text));
}

/** Names the cell that keeps a column of mostly numbers or dates as text. */
function noteWhyText(column: TextColumn, { position }: Survey, report: Report): void {
  if (position === -1) return;
  const sample = column.cells.slice(0, SAMPLE_SIZE).filter(Boolean);
  const isMostly = (test: (text: string) => boolean): boolean =>
    sample.filter(test).length * 2 > sample.length;
  const kind = isMostly(looksLikeNumber) ? 'number' : isMostly(looksLikeDate) ? 'date' : undefined;
  if (!kind) return;
  const text = column.cells[position]!.trim();
  const isCode = looksLikeNumber(text) && (STYLES.point.read(text) ?? STYLES.comma.read(text)) === undefined;
  const reason = isCode
    ? 'which a number would not keep as written'
    : `which is not a ${kind} like the others`;
  report.note(`${cite(column, position)}, ${reason}, so the column stays text.`);
}

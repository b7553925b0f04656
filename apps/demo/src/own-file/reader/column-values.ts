import { type Proposal, propose } from './column-proposals.js';
import {
  cite,
  readAs,
  type Style,
  STYLE_LABELS,
  type Survey,
  surveyColumn,
  type TextColumn,
} from './column-styles.js';
import { looksLikeDate } from './dates.js';
import { unguard } from './formulas.js';
import { looksLikeNumber, readNumber } from './numbers.js';
import { count, quote, type Report } from './report.js';
import type { Cell } from './types.js';

/** How many cells are enough to tell what a column mostly holds. */
const SAMPLE_SIZE = 200;

/** How programs keep a spreadsheet from turning the code 007 into 7. */
const WRAPPED_CODE = /^="(\d[\w .-]*)"$/;

/** Settles how each column is read, and returns the cells of each. Any column can be given any style. */
export function readColumns(texts: readonly TextColumn[], delimiter: string, report: Report): Cell[][] {
  const surveys = texts.map(surveyColumn);
  const proven = new Set(surveys.flatMap(({ styles, isTelling }) => (isTelling ? styles : [])));
  // Among commas, "1,2" is too often a list to speak for other columns.
  if (delimiter === ',') proven.delete('comma');
  const columns = surveys.map((survey) => {
    const [vouched, rival] = survey.styles.filter((style) => proven.has(style));
    return { ...survey, ...propose({ ...survey, delimiter, vouched: rival ? undefined : vouched }) };
  });

  for (const kind of new Set(columns.map(({ worry }) => worry?.kind))) {
    const alike = columns.filter(({ worry }) => worry && worry.kind === kind);
    if (alike.length < 2) continue;
    const { value } = alike[0]!;
    const differ = alike.some((column) => column.value !== value);
    const others = alike.slice(1).map(({ name }) => name);
    const answer = report.choose<string>({
      id: `columns:${kind}`,
      label: `Read these ${count(alike.length, 'column')} as`,
      options: differ ? { each: 'Each as it seems', ...STYLE_LABELS } : STYLE_LABELS,
      value: differ ? 'each' : value,
      doubt: `${doubtOf(alike[0]!)} The same goes for ${quote(others.join(', '))}.`,
    });
    for (const column of alike) {
      column.worry = undefined;
      if (answer !== 'each') column.value = answer as Style;
    }
  }

  return columns.map((column) => {
    const { name, value } = column;
    const choice = { id: `column:${name}`, label: `Read ${quote(name)} as`, options: STYLE_LABELS, value };
    return convert(column, report.choose({ ...choice, doubt: doubtOf(column) }), report);
  });
}

function doubtOf({ worry, ...column }: Survey & Proposal): string | undefined {
  return worry && `${cite(column, worry.cell)}, which ${worry.why}.`;
}

function convert(column: Survey, style: Style, report: Report): Cell[] {
  const { cells, styles, example, unit = '' } = column;
  /** The same mark in many columns gets one note. */
  function tellFirst(test: (text: string, position: number) => boolean, what: string): void {
    const cell = cells.find(test);
    if (cell) report.note(`${cite(column, cell)}. ${what}.`, cell + what);
  }
  if (style !== 'text') {
    const values = cells.map((text) => readAs(style, text.replace(unit, '').trim()));
    tellFirst((text, at) => text !== '' && values[at] === null, 'Such cells are read as empty');
    return values;
  }
  tellFirst((text) => unguard(text) !== text, 'Apostrophes that guard formulas are dropped');
  tellFirst((text) => WRAPPED_CODE.test(text), 'Such cells are read as the text inside the quotes');
  const reason = styles.length === 0 && example && whyText(cells, example.trim());
  if (reason) report.note(`${cite(column, example)}, which ${reason}, so the column stays text.`);
  return cells.map((text) => (text === '' ? null : (WRAPPED_CODE.exec(text)?.[1] ?? unguard(text))));
}

/** What is wrong with the cell that keeps a column of mostly numbers or dates as text. */
function whyText(cells: readonly string[], text: string): string | undefined {
  const sample = cells.slice(0, SAMPLE_SIZE).filter(Boolean);
  const isMostly = (test: (text: string) => boolean): boolean =>
    sample.filter(test).length * 2 > sample.length;
  const kind = isMostly(looksLikeNumber) ? 'number' : isMostly(looksLikeDate) ? 'date' : undefined;
  const isCode =
    looksLikeNumber(text) && (readNumber(text, 'point') ?? readNumber(text, 'comma')) === undefined;
  return kind && (isCode ? 'a number would not keep as written' : `is not a ${kind} like the others`);
}

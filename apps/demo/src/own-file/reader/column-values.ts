import { type Evidence, type Proposal, propose } from './column-proposals.js';
import {
  cite,
  OPTIONS,
  readAs,
  type StyleName,
  STYLES,
  surveyColumn,
  type TextColumn,
} from './column-styles.js';
import { looksLikeDate } from './dates.js';
import { unguard } from './formulas.js';
import { looksLikeNumber } from './numbers.js';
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
  const columns = surveys.map((survey, at) => {
    const [vouched, rival] = survey.styles.filter((style) => proven.has(style));
    const column = { ...texts[at]!, ...survey, delimiter, vouched: rival ? undefined : vouched };
    return { ...column, ...propose(column) };
  });

  const shared = new Map<Evidence, string>();
  for (const kind of new Set(columns.map(({ worry }) => worry?.kind))) {
    const alike = columns.filter(({ worry }) => worry && worry.kind === kind);
    if (alike.length < 2) continue;
    const answer = askOnce(alike, report);
    for (const column of alike) shared.set(column, answer === EACH ? column.value : answer);
  }

  return columns.map((column) => {
    const style = report.choose({
      id: `column:${column.name}`,
      label: `Read ${quote(column.name)} as`,
      options: OPTIONS,
      value: shared.get(column) ?? column.value,
      doubt: shared.has(column) ? undefined : column.worry?.doubt,
    });
    return convert(column, style as StyleName, report);
  });
}

const EACH = 'each';

function askOnce(alike: readonly (Evidence & Proposal)[], report: Report): string {
  const { worry, value } = alike[0]!;
  const names = alike.map(({ name }) => name);
  const differ = alike.some((column) => column.value !== value);
  return report.choose({
    id: `columns:${worry!.kind}`,
    label: `Read these ${count(alike.length, 'column')} as`,
    options: differ ? [{ value: EACH, label: 'Each as it seems' }, ...OPTIONS] : OPTIONS,
    value: differ ? EACH : value,
    doubt: `${worry!.doubt} The same goes for ${quote(names.slice(1).join(', '))}.`,
  });
}

function convert(column: Evidence, style: StyleName, report: Report): Cell[] {
  const { cells, unit = '' } = column;
  /** The same mark in many columns gets one note. */
  function tellFirst(test: (text: string, position: number) => boolean, what: string): void {
    const position = cells.findIndex(test);
    if (position !== -1) report.note(`${cite(column, position)}${what}.`, cells[position] + what);
  }
  if (style !== 'text') {
    const values = cells.map((text) => readAs(style, text.replace(unit, '').trim()));
    tellFirst((text, at) => text !== '' && values[at] === null, '. Such cells are read as empty');
    return values;
  }
  tellFirst((text) => unguard(text) !== text, '. Apostrophes that guard formulas are dropped');
  tellFirst((text) => WRAPPED_CODE.test(text), '. Such cells are read as the text inside the quotes');
  const reason = column.styles.length === 0 && column.position !== -1 && whyText(column);
  if (reason) report.note(`${cite(column, column.position)}, ${reason}, so the column stays text.`);
  return cells.map((text) => (text === '' ? null : (WRAPPED_CODE.exec(text)?.[1] ?? unguard(text))));
}

/** What is wrong with the cell that keeps a column of mostly numbers or dates as text. */
function whyText({ cells, position }: Evidence): string | undefined {
  const sample = cells.slice(0, SAMPLE_SIZE).filter(Boolean);
  const isMostly = (test: (text: string) => boolean): boolean =>
    sample.filter(test).length * 2 > sample.length;
  const kind = isMostly(looksLikeNumber) ? 'number' : isMostly(looksLikeDate) ? 'date' : undefined;
  const text = cells[position]!.trim();
  const isCode = looksLikeNumber(text) && (STYLES.point.read(text) ?? STYLES.comma.read(text)) === undefined;
  return (
    kind && (isCode ? 'which a number would not keep as written' : `which is not a ${kind} like the others`)
  );
}

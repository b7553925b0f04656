import { cite, isGap, type StyleName, STYLES, type Survey, type TextColumn } from './column-styles.js';
import { CENTURY_PIVOT, hasShortYear, readDayNumber } from './dates.js';
import { LEDGER_NEGATIVE } from './numbers.js';
import { quote } from './report.js';

/** How to read a column unless the user says otherwise. */
interface Proposal {
  readonly value: StyleName;
  readonly doubt?: string;
  /** A style to offer besides those that the survey found. */
  readonly alternative?: StyleName;
}

/** What the rest of a file says about a column that could be read two ways. */
export interface Context {
  readonly delimiter: string;
  /** The styles that some column can only be read in. */
  readonly proven: ReadonlySet<StyleName>;
}

/** Besides the usual words, anything that happened: `placed`, `Shipped on`, `hiredAt`. */
const NAME_OF_A_DATE =
  /dat(?:e|um)|fecha|time|\b(?:day|dob|when|start|end|since|until)\b|birth|born|due|deadline|expir|[^e]ed ?(?:at|on)?$|created|modified|_(?:at|on)$/i;

/** Spellings that are read as numbers, but not without a word. */
const WORRIES = [
  [LEDGER_NEGATIVE, 'which as a number is negative'],
  [/^\d[.,]\d+E\+[12]\d$/, 'which may be a long code that a spreadsheet has rounded'],
] as const;

/** Proposes a style for a column that has at least one besides text. */
export function propose(column: TextColumn, survey: Survey, context: Context): Proposal {
  const [style] = survey.styles;
  if (style === 'boolean') return { value: style };
  return (style === 'point' || style === 'comma' ? proposeNumbers : proposeDates)(column, survey, context);
}

/** Of two styles that fit, the one that other columns vouch for. */
function vouchedFor({ styles }: Survey, { proven }: Context): StyleName | undefined {
  const likely = styles.filter((style) => proven.has(style));
  return likely.length === 1 ? likely[0] : undefined;
}

function describeRivals(column: TextColumn, { styles, position }: Survey): string {
  const values = styles.map((style) => STYLES[style].read(column.cells[position]!.trim()));
  return `${cite(column, position)}, which could be ${values.join(' or ')}.`;
}

function proposeDates(column: TextColumn, survey: Survey, context: Context): Proposal {
  const short = column.cells.findIndex(hasShortYear);
  if (short !== -1) {
    const years = `${1900 + CENTURY_PIVOT} to ${1999 + CENTURY_PIVOT}`;
    return {
      value: 'text',
      doubt: `${cite(column, short)}, which has no century. As dates, years run from ${years}.`,
    };
  }
  if (survey.styles.length === 1) return { value: survey.styles[0]! };
  // Those who write dates with points put the day first. Slashes go either way.
  const usual = /^\d+\./.test(column.cells[survey.position]!) ? 'day-first' : undefined;
  const vouched = vouchedFor(survey, context);
  if (usual && usual === vouched) return { value: usual };
  return { value: vouched ?? usual ?? 'text', doubt: describeRivals(column, survey) };
}

/** For a column of numbers such as 1.234, which either decimal mark would read. */
function proposeMark(column: TextColumn, survey: Survey, context: Context): Proposal {
  const markAsWritten = column.cells[survey.position]!.includes(',') ? 'comma' : 'point';
  const vouched = vouchedFor(survey, context);
  if (vouched === markAsWritten) return { value: vouched };
  const usual = context.delimiter === ';' ? markAsWritten : 'point';
  return { value: vouched ?? usual, doubt: describeRivals(column, survey) };
}

function proposeNumbers(column: TextColumn, survey: Survey, context: Context): Proposal {
  if (survey.styles.length > 1) return proposeMark(column, survey, context);
  const settled = survey.styles[0]!;
  const first = column.cells.findIndex((text) => !isGap(text));
  // Dialling codes, footnote marks, phone numbers and IP addresses can all pass for numbers.
  if (
    column.cells.every(
      (text) => isGap(text) || /^(?:\+\d+|\(\d+\)|\d+(?: \d{3})+|\d+(?:\.\d{3}){3})$/.test(text),
    )
  ) {
    return { value: 'text', doubt: `${cite(column, first)}, which could be a number or a code.` };
  }
  if (NAME_OF_A_DATE.test(column.name) && column.cells.every((text) => isGap(text) || readDayNumber(text))) {
    const doubt = `${cite(column, first)}, which is how a spreadsheet counts ${readDayNumber(column.cells[first]!)}.`;
    return { value: settled, doubt, alternative: 'day-number' };
  }
  for (const [pattern, worry] of WORRIES) {
    const position = column.cells.findIndex((text) => pattern.test(text));
    if (position !== -1) return { value: settled, doubt: `${cite(column, position)}, ${worry}.` };
  }
  if (settled === 'comma' && context.delimiter === ',') {
    const position = column.cells.findIndex((text) => /[,.]/.test(text));
    return { value: settled, doubt: `${cite(column, position)}, which could be a number or a list.` };
  }
  const twins = findTwins(column, settled);
  if (!twins) return { value: settled };
  const [short, long] = twins;
  const other = `line ${column.lines[long]} has ${quote(column.cells[long]!)}`;
  return { value: settled, doubt: `${cite(column, short)} and ${other}. They differ only if read as text.` };
}

/** Two cells such as 1.1 and 1.10, which are one number but two versions or sections. */
function findTwins({ cells }: TextColumn, style: StyleName): [number, number] | undefined {
  const mark = style === 'comma' ? /^\d+,\d0$/ : /^\d+\.\d0$/;
  const padded = new Map<string, number>();
  cells.forEach((text, position) => {
    if (mark.test(text) && !padded.has(text)) padded.set(text, position);
  });
  const short = padded.size === 0 ? -1 : cells.findIndex((text) => padded.has(`${text}0`));
  return short === -1 ? undefined : [short, padded.get(`${cells[short]}0`)!];
}

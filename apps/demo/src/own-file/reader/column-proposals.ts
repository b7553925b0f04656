import { cite, FLAG, isGap, type StyleName, STYLES, type Survey, type TextColumn } from './column-styles.js';
import { CENTURY_PIVOT, hasShortYear, readDayNumber } from './dates.js';
import { LEDGER_NEGATIVE } from './numbers.js';

/** How to read a column unless the user says otherwise. */
export interface Proposal {
  readonly value: StyleName;
  /** Why to ask, and the cell that shows it. Columns with the same `kind` of worry share one question. */
  readonly worry?: { readonly kind: string; readonly doubt: string };
}

/** A column, with what its cells and the rest of the file say about it. */
export interface Evidence extends TextColumn, Survey {
  readonly delimiter: string;
  /** Of two styles that fit, the one that other columns can only be read in. */
  readonly vouched: StyleName | undefined;
}

/** Besides the usual words, anything that happened: `placed`, `Shipped on`, `hiredAt`. */
const NAME_OF_A_DATE =
  /dat(?:e|um)|fecha|time|\b(?:day|dob|when|start|end|since|until)\b|birth|born|due|deadline|expir|[^e]ed ?(?:at|on)?$|created|modified|_(?:at|on)$/i;
const NAME_OF_A_CODE = /\bversions?\b|\b(?:ids?|codes?|sku|ver|release|section|chapter|clause|zip|phone)$/i;
const NAME_OF_A_COUNT = /\b(?:pop|population|people|inhabitants|einwohner|count)\b/i;
const NAME_OF_AN_AMOUNT = /price|preis|prix|amount|total|balance|weight|\p{Sc}|\b(?:cost|fee|rate)s?\b/iu;

/** Dialling codes, footnote marks, phone numbers and IP addresses can all pass for numbers. */
const CODE = /^(?:\+\d+|\(\d+\)|\d+(?: \d{3})+|\d+(?:\.\d{3}){3})$/;
const DATED_VERSION = /^\d{4}\.[1-9]\d?\.[1-9]\d?$/;
/** One whole number or two, as in a version or a short list. */
const WHOLE_NUMBERS = /^\d+(?:[.,](?:0|[1-9]\d?))?$/;

/** A name with spaces between its words, be it `appVersion` or `app_version`. */
const wordsOf = (name: string): string => name.replace(/(?<=[a-z])(?=[A-Z])|_/g, ' ');

/** Proposes the likeliest style, with a worry wherever that could change what a cell says. */
export function propose(column: Evidence): Proposal {
  const { cells, styles, stray, unit } = column;
  const [style = 'text'] = styles;
  if (style === 'text') return { value: style };
  if (unit === FLAG) return ask(column, 'text', 'unit', FLAG, 'which as a number would lose its letters');
  if (unit) return ask(column, 'text', 'unit', /\d/, `which as a number would lose “${`${unit}`.trim()}”`);
  const isDate = style.endsWith('first');
  const proposal = style === 'boolean' ? { value: style } : (isDate ? proposeDates : proposeNumbers)(column);
  if (stray === undefined || proposal.worry) return proposal;
  return ask(column, proposal.value, 'word', cells.indexOf(stray), 'which could mark a missing value');
}

function ask(column: TextColumn, value: StyleName, kind: string, at: RegExp | number, why: string): Proposal {
  const position = typeof at === 'number' ? at : column.cells.findIndex((text) => at.test(text));
  return { value, worry: { kind, doubt: `${cite(column, position)}, ${why}.` } };
}

function askBetween(column: Evidence, value: StyleName, kind: string): Proposal {
  const values = column.styles.map((style) => STYLES[style].read(column.cells[column.position]!.trim()));
  return ask(column, value, kind, column.position, `which could be ${values.join(' or ')}`);
}

function proposeDates(column: Evidence): Proposal {
  const { cells, styles, position, vouched } = column;
  const short = cells.findIndex(hasShortYear);
  if (short !== -1) {
    const years = `${1900 + CENTURY_PIVOT} to ${1999 + CENTURY_PIVOT}`;
    return ask(column, 'text', 'century', short, `which has no century. As dates, years run from ${years}`);
  }
  if (cells.every((text) => isGap(text) || DATED_VERSION.test(text)))
    return ask(column, 'text', 'code', /\d/, 'which could be a date or a version');
  if (styles.length === 1) return { value: styles[0]! };
  // Those who write dates with points put the day first. Slashes go either way.
  const usual = /^\d+\./.test(cells[position]!) ? 'day-first' : undefined;
  return usual && usual === vouched
    ? { value: usual }
    : askBetween(column, vouched ?? usual ?? 'text', 'order');
}

/** For a column of numbers such as 1.234, which either decimal mark would read. */
function proposeMark(column: Evidence, written: readonly string[]): Proposal {
  const { name, cells, position, delimiter, vouched } = column;
  const [asDecimal, asThousands]: [StyleName, StyleName] = cells[position]!.includes(',')
    ? ['comma', 'point']
    : ['point', 'comma'];
  // A count has no fraction, and whatever writes 870 without one would not give three digits to all the others.
  const isWhole = NAME_OF_A_COUNT.test(wordsOf(name)) || written.some((text) => /^-?[1-9]\d*$/.test(text));
  if (isWhole) return askBetween(column, asThousands, 'mark');
  // Semicolons come with points for thousands, even beside coordinates that were pasted in.
  if (vouched === asDecimal && (delimiter !== ';' || vouched === 'comma')) return { value: vouched };
  return askBetween(column, vouched ?? (delimiter === ';' ? asDecimal : 'point'), 'mark');
}

function proposeNumbers(column: Evidence): Proposal {
  const { name, cells, styles, stray, delimiter } = column;
  const style = styles[0]!;
  const written = cells.map((text) => text.trim()).filter((text) => !isGap(text) && text !== stray);
  const all = (pattern: RegExp): boolean => written.every((text) => pattern.test(text));
  const some = (pattern: RegExp): boolean => written.some((text) => pattern.test(text));
  const isCode = NAME_OF_A_CODE.test(wordsOf(name));
  const respelt = isCode && written.find((text) => `${STYLES[style].read(text)}` !== text);
  if (respelt || all(CODE)) {
    const position = cells.findIndex((text) => text.trim() === (respelt || written[0]));
    return ask(column, 'text', 'code', position, 'which could be a number or a code');
  }
  if (styles.length > 1) return proposeMark(column, written);
  const day = NAME_OF_A_DATE.test(name) && written.every(readDayNumber) && readDayNumber(written[0]!);
  if (day) return ask(column, style, 'days', /\d/, `which is how a spreadsheet counts ${day}`);
  if (some(LEDGER_NEGATIVE))
    return ask(column, style, 'sign', LEDGER_NEGATIVE, 'which as a number is negative');
  const rounded = /^\d[.,]\d+E\+[12]\d$/;
  if (some(rounded)) return ask(column, style, 'rounded', rounded, 'which may be a long code, rounded');

  const isAmount = NAME_OF_AN_AMOUNT.test(wordsOf(name)) || some(/^[-−]/);
  const unlessAmount = !isAmount && all(WHOLE_NUMBERS) ? 'text' : style;
  if (style === 'comma' && delimiter === ',') {
    return ask(column, all(/,\d+$/) ? style : unlessAmount, 'list', /,/, 'which could be a number or a list');
  }
  const fraction = style === 'comma' ? /,(\d+)/ : /\.(\d+)/;
  const fractions = written.map((text) => fraction.exec(text)?.[1] ?? '');
  const keepsZeros = !isPadded(fractions);
  const changed = written.find(
    (text, at) => /^\+\d+$/.test(text) || (keepsZeros && /.0$/.test(fractions[at]!)),
  );
  if (isAmount || !changed) return { value: style };
  const position = cells.findIndex((text) => text.trim() === changed);
  return ask(
    column,
    unlessAmount,
    'spelling',
    position,
    `which as a number is ${STYLES[style].read(changed)}`,
  );
}

/**
 * Whether last zeros only fill the fractions to one width, so that 2.5 still says 2.50. A whole number has another
 * width, unless the rest end as prices do. Fractions that are all in the teens are likelier counted, as in versions.
 */
function isPadded(fractions: readonly string[]): boolean {
  const isMoney = fractions.some((digits) => /^(?:00|50|95|99)$/.test(digits));
  const widths = new Set((isMoney ? fractions.filter(Boolean) : fractions).map(({ length }) => length));
  return widths.size === 1 && !fractions.every((digits) => /^1\d$/.test(digits));
}

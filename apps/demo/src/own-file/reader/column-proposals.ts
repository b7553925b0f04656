import { FLAG, isGap, read, type Style, type Survey } from './column-styles.js';
import { CENTURY_PIVOT, hasShortYear, readDayNumber } from './dates.js';
import { LEDGER_NEGATIVE } from './numbers.js';

/** How to read a column unless the user says otherwise. */
export interface Proposal {
  readonly value: Style;
  /** Why to ask. Columns with the same `kind` of worry share one question. */
  readonly worry?: { readonly kind: string; readonly cell: string; readonly why: string };
}

/** A column, with what the rest of the file says about it. */
interface Evidence extends Survey {
  readonly delimiter: string;
  /** Of two styles that fit, the one that other columns can only be read in. */
  readonly vouched: Style | undefined;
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
  const [style] = styles;
  if (!style) return { value: 'text' };
  if (unit) {
    const cell = cells.find((text) => (unit === FLAG ? FLAG : /\d/).test(text))!;
    const loss = unit === FLAG ? 'its letters' : `“${`${unit}`.trim()}”`;
    return ask('text', 'unit', cell, `as a number would lose ${loss}`);
  }
  const written = cells.map((text) => text.trim()).filter((text) => !isGap(text) && text !== stray?.trim());
  const proposeFor = style.endsWith('first') ? proposeDates : proposeNumbers;
  const proposal = style === 'boolean' ? { value: style } : proposeFor(column, written);
  return !stray || proposal.worry
    ? proposal
    : ask(proposal.value, 'word', stray, 'could mark a missing value');
}

function ask(value: Style, kind: string, cell: string, why: string): Proposal {
  return { value, worry: { kind, cell, why } };
}

function askBetween({ styles, example }: Evidence, value: Style, kind: string): Proposal {
  return ask(
    value,
    kind,
    example!,
    `could be ${styles.map((style) => read(style, example!.trim())).join(' or ')}`,
  );
}

function proposeDates(column: Evidence, written: readonly string[]): Proposal {
  const { styles, example, vouched } = column;
  const short = written.find(hasShortYear);
  const years = `${1900 + CENTURY_PIVOT} to ${1999 + CENTURY_PIVOT}`;
  if (short) return ask('text', 'century', short, `has no century. As dates, years run from ${years}`);
  if (written.every((text) => DATED_VERSION.test(text)))
    return ask('text', 'code', written[0]!, 'could be a date or a version');
  if (styles.length === 1) return { value: styles[0]! };
  // Those who write dates with points put the day first. Slashes go either way.
  const usual = /^\d+\./.test(example!) ? 'day-first' : undefined;
  return usual && usual === vouched
    ? { value: usual }
    : askBetween(column, vouched ?? usual ?? 'text', 'order');
}

/** For a column of numbers such as 1.234, which either decimal mark would read. */
function proposeMark(column: Evidence, written: readonly string[]): Proposal {
  const { name, example, delimiter, vouched } = column;
  const [asDecimal, asThousands]: [Style, Style] = example!.includes(',')
    ? ['comma', 'point']
    : ['point', 'comma'];
  // A count has no fraction, and whatever writes 870 without one would not give three digits to all the others.
  const isWhole = NAME_OF_A_COUNT.test(wordsOf(name)) || written.some((text) => /^-?[1-9]\d*$/.test(text));
  if (isWhole) return askBetween(column, asThousands, 'mark');
  // Semicolons come with points for thousands, even beside coordinates that were pasted in.
  if (vouched === asDecimal && (delimiter !== ';' || vouched === 'comma')) return { value: vouched };
  return askBetween(column, vouched ?? (delimiter === ';' ? asDecimal : 'point'), 'mark');
}

function proposeNumbers(column: Evidence, written: readonly string[]): Proposal {
  const { name, styles, delimiter } = column;
  const [style, first] = [styles[0]!, written[0]!];
  const all = (pattern: RegExp): boolean => written.every((text) => pattern.test(text));
  const find = (pattern: RegExp): string | undefined => written.find((text) => pattern.test(text));
  const respelt =
    NAME_OF_A_CODE.test(wordsOf(name)) && written.find((text) => `${read(style, text)}` !== text);
  if (respelt || all(CODE)) return ask('text', 'code', respelt || first, 'could be a number or a code');
  if (styles.length > 1) return proposeMark(column, written);
  if (NAME_OF_A_DATE.test(name) && written.every(readDayNumber))
    return ask(style, 'days', first, `is how a spreadsheet counts ${readDayNumber(first)}`);
  const negative = find(LEDGER_NEGATIVE);
  if (negative) return ask(style, 'sign', negative, 'as a number is negative');
  const rounded = find(/^\d[.,]\d+E\+[12]\d$/);
  if (rounded) return ask(style, 'rounded', rounded, 'may be a long code, rounded');

  const isAmount = NAME_OF_AN_AMOUNT.test(wordsOf(name)) || find(/^[-−]/);
  const unlessAmount = !isAmount && all(WHOLE_NUMBERS) ? 'text' : style;
  if (style === 'comma' && delimiter === ',')
    return ask(
      all(/,\d+$/) ? style : unlessAmount,
      'list',
      find(/,/) ?? first,
      'could be a number or a list',
    );
  if (isAmount) return { value: style };
  const fraction = style === 'comma' ? /,(\d+)/ : /\.(\d+)/;
  const fractions = written.map((text) => fraction.exec(text)?.[1] ?? '');
  const changed =
    find(/^\+\d+$/) ?? (!isPadded(fractions) && written.find((_, at) => /.0$/.test(fractions[at]!)));
  return changed
    ? ask(unlessAmount, 'spelling', changed, `as a number is ${read(style, changed)}`)
    : { value: style };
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

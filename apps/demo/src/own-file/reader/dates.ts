const MONTHS = 'january february march april may june july august september october november december';

/** Most dates are already in the form wanted, on a day that every month has. */
const SURELY_ISO = /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])$/;
const YEAR_FIRST = /^(?<year>\d{4})([-/.])(?<month>\d\d?)\2(?<day>\d\d?)(?!\d)/;
const DAY_AND_NAME = /^(?<day>\d\d?)\.?[- ](?<month>[a-z]{3,9})\.?,?[- ](?<year>\d{4}|\d\d)(?!\d)/i;
const NAME_AND_DAY = /^(?<month>[a-z]{3,9})\.? (?<day>\d\d?),? (?<year>\d{4})(?!\d)/i;
/** With points, a short year needs a padded day and month, or version numbers would be dates. */
const YEAR_LAST =
  /^(?!\d\.\d+\.\d\d$|\d+\.\d\.\d\d$)(?<first>\d\d?)([-/.])(?<second>\d\d?)\2(?<year>\d{4}|\d\d)(?!\d)/;
const TIME = /^(?:T|,? )(\d\d?)(:[0-5]\d)(:[0-5]\d(?:\.\d+)?)?(?:\s?([ap])m)?(Z|[-+]\d\d(?::?\d\d)?)?$/i;

/** The first two-digit year that is read as 19xx, as in POSIX. */
export const CENTURY_PIVOT = 69;

function matchDate(text: string): RegExpExecArray | null {
  return YEAR_FIRST.exec(text) ?? YEAR_LAST.exec(text) ?? DAY_AND_NAME.exec(text) ?? NAME_AND_DAY.exec(text);
}

/**
 * A date as ISO 8601 text, or `undefined` if the text is no date. Text sorts as the dates do, and unlike a
 * `Date` it does not move to another day in another time zone.
 */
export function readDate(text: string, order: 'day-first' | 'month-first'): string | undefined {
  if (SURELY_ISO.test(text)) return text;
  const match = matchDate(text);
  if (!match) return undefined;
  const parts = match.groups!;
  const [first, second] = order === 'day-first' ? [parts.first, parts.second] : [parts.second, parts.first];
  const day = Number(parts.day ?? first);
  const month = monthOf(parts.month ?? second!);
  const century = parts.year!.length > 2 ? '' : Number(parts.year) < CENTURY_PIVOT ? '20' : '19';
  const year = century + parts.year!;
  const time = readTime(text.slice(match[0].length));
  const lastDay = new Date(Date.UTC(Number(year), month, 0)).getUTCDate();
  if (time === undefined || month < 1 || month > 12 || day < 1 || day > lastDay) return undefined;
  return `${year}-${pad(month)}-${pad(day)}${time}`;
}

/** Spreadsheets count days from here, at least for dates after February 1900. */
const SPREADSHEET_EPOCH = Date.UTC(1899, 11, 30);
const DAY_SECONDS = 86_400;

/**
 * The date that a spreadsheet shows for a day number of five digits, which is one from 1927 to 2064. A fraction
 * is the time of day. It is saved with too few digits to be exact, so it is rounded to the second.
 */
export function readDayNumber(text: string): string | undefined {
  if (!/^[1-5]\d{4}(?:[.,]\d+)?$/.test(text)) return undefined;
  const seconds = Math.round(Number(text.replace(',', '.')) * DAY_SECONDS);
  const moment = new Date(SPREADSHEET_EPOCH + seconds * 1000).toISOString();
  return moment.slice(0, seconds % DAY_SECONDS === 0 ? 10 : 19);
}

export function looksLikeDate(text: string): boolean {
  return (readDate(text, 'day-first') ?? readDate(text, 'month-first')) !== undefined;
}

export function hasShortYear(text: string): boolean {
  return !SURELY_ISO.test(text) && matchDate(text)?.groups!.year!.length === 2;
}

function monthOf(text: string): number {
  return Number(text) || MONTHS.split(' ').findIndex((name) => name.startsWith(text.toLowerCase())) + 1;
}

function readTime(text: string): string | undefined {
  if (text === '') return '';
  const [, hours, minutes, seconds = ':00', half, zone = ''] = TIME.exec(text) ?? [];
  if (hours === undefined || Number(hours) > (half ? 12 : 23)) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  return `T${pad(hour)}${minutes}${seconds}${zone.toUpperCase()}`;
}

function pad(number: number): string {
  return `${number}`.padStart(2, '0');
}

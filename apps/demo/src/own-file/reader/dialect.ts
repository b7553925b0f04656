import { readNumber } from './numbers.js';
import { commonest, type Dialect, forEachRecord, type TextRecord } from './records.js';
import { quote, type Report } from './report.js';

/** Where two fit equally well, the earlier is proposed: text has stray commas far more often than tabs. */
const DELIMITERS = { '\t': 'Tabs', ';': 'Semicolons', ',': 'Commas', '|': 'Vertical bars' };

const QUOTES = {
  doubled: 'Enclose cells, with "" inside',
  backslash: 'Enclose cells, with \\" inside',
  none: 'Are ordinary characters',
};

/** Excel's way to name the delimiter on the first line. */
const DECLARATION = /^"?sep=([^"\n\w ])"?[,;\t ]*(?=\n)/i;

const SAMPLE_SIZE = 200_000;

type Fit = ReturnType<typeof fitOf>;

/** Settles how cells are separated and quoted. `body` is the text without a `sep=` line's content. */
export function chooseDialect(text: string, report: Report): Dialect & { readonly body: string } {
  const [declaration = '', declared] = DECLARATION.exec(text) ?? [];
  // A comment is prose: its quotes enclose nothing, and its commas say nothing of the table.
  const rest = text.slice(declaration.length);
  const end = rest.search(/^(?!#|$)/m);
  const comments = rest.slice(0, Math.max(0, end)).replace(/^# .*/gm, (line) => line.replaceAll('"', '”'));
  const body = comments + rest.slice(comments.length);
  const sample = comments.replace(/^#.*/gm, '') + rest.slice(comments.length, comments.length + SAMPLE_SIZE);
  const options: Record<string, string> = { ...DELIMITERS, none: 'None: one column' };
  if (declared) options[declared] ??= quote(declared);
  const proposal = declared ? { value: declared } : guessDelimiter(sample);
  const delimiter = report.choose({ id: 'delimiter', label: 'Separator', options, ...proposal });
  const quotes = report.choose({ id: 'quotes', label: 'Quotes', options: QUOTES, value: 'doubled' });
  return { body, delimiter, quotes };
}

// Papa Parse's own guess looks at ten lines, which a title or decimal commas mislead, and it reports no tie.
function guessDelimiter(sample: string): { value: string; doubt?: string } {
  const fits = Object.entries(DELIMITERS).map(([value, label]) => fitOf(value, label.toLowerCase(), sample));
  const [best, second] = fits.sort((a, b) => b.score - a.score) as [Fit, Fit];
  const split = best.records.find(({ cells }) => cells.length > 1);
  if (!split) return { value: 'none' };

  const example = `Line ${split.line} has ${quote(split.cells.join(best.value))}`;
  if (isOneColumn(best))
    return { value: 'none', doubt: `${example}, but the ${best.name} seem to be part of one column.` };
  const isTie = second.score === best.score && best.score > 0;
  return {
    value: best.value,
    doubt: isTie ? `${example}, which ${best.name} or ${second.name} could separate.` : undefined,
  };
}

/** A point for each record that is split, another if into the usual number of cells, and a fine for bad quotes. */
function fitOf(value: string, name: string, sample: string) {
  const records: TextRecord[] = [];
  forEachRecord(sample, { delimiter: value, quotes: 'doubled' }, (record) => records.push(record));
  const widths = records.map(({ cells }) => cells.length).filter((width) => width > 1);
  const usual = commonest(widths);
  const fine = records.filter(({ badQuote }) => badQuote).length / 2;
  const score = widths.length + widths.filter((width) => width === usual).length - fine;
  return { value, name, records, score };
}

/** Whether, under a header of one cell, the delimiter is only in a few rows or only in numbers. */
function isOneColumn({ records, value: delimiter }: Fit): boolean {
  const firstSplit = records.findIndex(({ cells }) => cells.length > 1);
  if (firstSplit === 0) return false;
  const rest = records.slice(firstSplit);
  const split = rest.filter(({ cells }) => cells.length > 1);
  const endsSplit = rest.slice(-3).every(({ cells }) => cells.length > 1);
  if (split.length === 1 || (split.length * 2 <= rest.length && !endsSplit)) return true;
  return split.every(({ cells }) => readNumber(cells.join(delimiter), 'comma') !== undefined);
}

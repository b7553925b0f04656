import { ReadError } from './report.js';

const SAVE_AS_CSV = 'In the spreadsheet program, choose Save As or Download, then CSV, and open that file.';

export const OPEN_TEXT = 'Open a CSV, TSV, JSON or JSON Lines file.';

/** How files begin, a character to a byte, and what to tell someone who opens one. */
const SIGNATURES: readonly (readonly [start: string, kind: string, advice: string])[] = [
  ['PK\x03\x04', 'a spreadsheet (.xlsx, .ods, .numbers) or a ZIP archive', `${SAVE_AS_CSV} Or unpack it.`],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook (.xls) or another Office document', SAVE_AS_CSV],
  ['\x1f\x8b', 'a gzip archive', 'Unpack it first.'],
  ['7z\xbc\xaf', 'a 7-Zip archive', 'Unpack it first.'],
  ['%PDF-', 'a PDF document', OPEN_TEXT],
  ['{\\rtf', 'a rich text document', 'Save it as plain text.'],
  ['SQLite format 3\0', 'an SQLite database', 'Export one table as CSV or JSON.'],
  ['PAR1\x15', 'a Parquet file', 'Export it as CSV or JSON Lines.'],
  ['\x89PNG', 'an image', OPEN_TEXT],
  ['\xff\xd8\xff', 'an image', OPEN_TEXT],
];

export function refuseBinary(bytes: Uint8Array): void {
  const head = String.fromCharCode(...bytes.subarray(0, 16));
  const [, kind, advice] = SIGNATURES.find(([start]) => head.startsWith(start)) ?? [];
  if (kind) throw new ReadError(`This is ${kind}, which cannot be read here. ${advice}`);
}

/** Many programs save XML or HTML under a spreadsheet's name. */
export function refuseMarkup(text: string): void {
  if (/^\s*<(\?xml|!doctype|html[\s>]|table[\s>])/i.test(text))
    throw new ReadError(`This is XML or HTML, which cannot be read here. ${OPEN_TEXT}`);
}

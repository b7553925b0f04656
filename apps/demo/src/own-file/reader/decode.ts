import { lineAt, occurrences, quote, type Report } from './report.js';
import { OPEN_TEXT } from './signatures.js';

const SCRIPTS = Object.entries({
  Unicode: ['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'],
  Western: ['windows-1252', 'macintosh', 'iso-8859-15'],
  'Central European': ['windows-1250', 'iso-8859-2'],
  Cyrillic: ['windows-1251', 'koi8-r'],
  Greek: ['windows-1253'],
  Turkish: ['windows-1254'],
  Hebrew: ['windows-1255'],
  Arabic: ['windows-1256'],
  Baltic: ['windows-1257'],
  Vietnamese: ['windows-1258'],
  Thai: ['windows-874'],
  Japanese: ['shift_jis'],
  Chinese: ['gb18030', 'big5'],
  Korean: ['euc-kr'],
});
const ENCODINGS = Object.fromEntries(
  SCRIPTS.flatMap(([script, names]) => names.map((name) => [name, `${script} (${name.toUpperCase()})`])),
);

/** Byte-order marks. That of UTF-32 begins like that of UTF-16, so it is tried first. */
const MARKS = Object.entries({
  'utf-32le': [0xff, 0xfe, 0, 0],
  'utf-32be': [0, 0, 0xfe, 0xff],
  'utf-16le': [0xff, 0xfe],
  'utf-16be': [0xfe, 0xff],
  'utf-8': [0xef, 0xbb, 0xbf],
});

const REPLACEMENT = '\ufffd';
const SAMPLE_SIZE = 4096;

/** Turns bytes into text whose lines all end in `\n`, or throws if they are not text. */
export function decode(bytes: Uint8Array, report: Report): string {
  const marked =
    MARKS.find(([, mark]) => mark.every((byte, at) => bytes[at] === byte))?.[0] ?? unmarkedUtf16(bytes);
  const asUnicode = decodeAs(marked ?? 'utf-8', bytes);
  const damage = marked ? 0 : occurrences(asUnicode, REPLACEMENT);
  // A code page seldom makes valid UTF-8 by chance, so text that is half valid is UTF-8 that was cut or pasted into.
  const isLegacy =
    damage > 0 && damage * 2 > asUnicode.replace(/[\0-\x7f]+/g, '').length && !holdsReplacement(bytes);
  const proposed = isLegacy ? 'windows-1252' : (marked ?? 'utf-8');
  const guess = isLegacy ? decodeAs(proposed, bytes) : asUnicode;
  const example = damage > 0 && describeWord(guess, isLegacy ? /[^\0-\x7f]/ : REPLACEMENT);
  const doubt = example
    ? `The file does not name its encoding. As ${proposed.toUpperCase()}, ${example}.`
    : undefined;
  const encoding = report.choose({
    id: 'encoding',
    label: 'Encoding',
    options: ENCODINGS,
    value: proposed,
    doubt,
  });

  const text = encoding === proposed ? guess : decodeAs(encoding, bytes);
  if (isBinary(text)) throw report.error(`This file holds binary data, not text. ${OPEN_TEXT}`);
  const damaged = describeWord(text, REPLACEMENT);
  if (damaged) report.note(`Some characters are damaged or are not ${encoding.toUpperCase()}: ${damaged}.`);
  const zero = text.indexOf('\0');
  if (zero !== -1) report.note(`Line ${lineAt(text, zero)} has a null character. All such are left out.`);
  return text.replaceAll('\0', '');
}

function describeWord(text: string, character: string | RegExp): string | undefined {
  const offset = text.search(character);
  if (offset === -1) return undefined;
  const before = /\p{L}*$/u.exec(text.slice(Math.max(0, offset - 20), offset))![0];
  const after = /^[^\n\t,;|"]*/.exec(text.slice(offset, offset + 30))![0];
  return `line ${lineAt(text, offset)} has ${quote(before + after)}`;
}

/** In UTF-16, every digit, delimiter and line end has a zero byte, always on the same side. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const sample = bytes.subarray(0, SAMPLE_SIZE);
  const zerosAt = (side: number): number =>
    sample.filter((byte, at) => byte === 0 && at % 2 === side && sample[at ^ 1] !== 0).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) <= Math.max(1, sample.length / 50, 4 * Math.min(even, odd))) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** Whether the file itself has the replacement character, in UTF-8, from damage done before it was saved. */
function holdsReplacement(bytes: Uint8Array): boolean {
  return bytes.some((byte, at) => byte === 0xef && bytes[at + 1] === 0xbf && bytes[at + 2] === 0xbd);
}

function isBinary(text: string): boolean {
  const sample = text.slice(0, SAMPLE_SIZE);
  const controls = sample.match(/[^\P{Cc}\s\x7f-\x9f]/gu) ?? [];
  return controls.length > 2 + sample.length / 20;
}

function decodeAs(encoding: string, bytes: Uint8Array): string {
  const text = encoding.startsWith('utf-32') ? decodeUtf32(bytes, encoding) : decodeStandard(bytes, encoding);
  // DOS programs end a file with Ctrl-Z, and some pad it with zeros.
  let end = text.length;
  while (text[end - 1] === '\x1a' || text[end - 1] === '\0') end--;
  const lines = text.slice(0, end).replace(/\r\n?/g, '\n');
  // Files that were joined together have a byte-order mark at the start of each part.
  return lines.replace(/^\ufeff+/gm, '');
}

function decodeStandard(bytes: Uint8Array, encoding: string): string {
  const decoder = new TextDecoder(encoding);
  // Unless it is streaming, Node 20 reads Windows-1252 as Latin-1, which has no € or curly quotes.
  return decoder.decode(bytes, { stream: encoding === 'windows-1252' }) + decoder.decode();
}

/** `TextDecoder` has no UTF-32. */
function decodeUtf32(bytes: Uint8Array, encoding: string): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const points = new Uint32Array(Math.ceil(bytes.length / 4)).map((_, at) => {
    const point = at * 4 + 4 <= bytes.length ? view.getUint32(at * 4, encoding === 'utf-32le') : Infinity;
    return point <= 0x10ffff ? point : REPLACEMENT.charCodeAt(0);
  });
  let text = '';
  for (let at = 0; at < points.length; at += SAMPLE_SIZE)
    text += String.fromCodePoint(...points.subarray(at, at + SAMPLE_SIZE));
  return text;
}

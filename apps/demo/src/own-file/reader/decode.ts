import { lineEndsBetween, quote, type Report } from './report.js';
import { OPEN_TEXT } from './signatures.js';
import type { Option } from './types.js';

const ENCODINGS: readonly Option[] = Object.entries({
  'utf-8': 'UTF-8',
  'utf-16le': 'UTF-16, little-endian',
  'utf-16be': 'UTF-16, big-endian',
  'utf-32le': 'UTF-32, little-endian',
  'utf-32be': 'UTF-32, big-endian',
  'windows-1252': 'Western (Windows-1252)',
  macintosh: 'Western (Mac Roman)',
  'iso-8859-15': 'Western (ISO 8859-15)',
  'windows-1250': 'Central European (Windows-1250)',
  'iso-8859-2': 'Central European (ISO 8859-2)',
  'windows-1251': 'Cyrillic (Windows-1251)',
  'koi8-r': 'Cyrillic (KOI8-R)',
  'windows-1253': 'Greek (Windows-1253)',
  'windows-1254': 'Turkish (Windows-1254)',
  'windows-1255': 'Hebrew (Windows-1255)',
  'windows-1256': 'Arabic (Windows-1256)',
  'windows-1257': 'Baltic (Windows-1257)',
  'windows-1258': 'Vietnamese (Windows-1258)',
  'windows-874': 'Thai (Windows-874)',
  shift_jis: 'Japanese (Shift JIS)',
  gb18030: 'Simplified Chinese (GB 18030)',
  big5: 'Traditional Chinese (Big5)',
  'euc-kr': 'Korean (EUC-KR)',
}).map(([value, label]) => ({ value, label }));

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
  const marked = MARKS.find(([, mark]) => mark.every((byte, at) => bytes[at] === byte))?.[0];
  const unicode = marked ?? unmarkedUtf16(bytes) ?? 'utf-8';
  const isLegacy = !marked && unicode === 'utf-8' && !isUtf8(bytes);
  const proposed = isLegacy && !isDamagedUtf8(bytes) ? 'windows-1252' : unicode;
  const proposedText = decodeAs(proposed, bytes);
  const encoding = report.choose({
    id: 'encoding',
    label: 'Encoding',
    options: ENCODINGS,
    value: proposed,
    doubt: isLegacy ? describeGuess(proposed, proposedText) : undefined,
  });

  const text = encoding === proposed ? proposedText : decodeAs(encoding, bytes);
  if (isBinary(text)) throw report.error(`This file holds binary data, not text. ${OPEN_TEXT}`);
  const damage = text.indexOf(REPLACEMENT);
  if (damage !== -1) {
    report.note(
      `Some characters are damaged or are not ${labelOf(encoding)}: ${describeWord(text, damage)}.`,
    );
  }
  const zero = text.indexOf('\0');
  if (zero === -1) return text;
  report.note(`Line ${1 + lineEndsBetween(text, 0, zero)} has a null character. All such are left out.`);
  return text.replaceAll('\0', '');
}

function describeGuess(encoding: string, text: string): string {
  const example = describeWord(
    text,
    encoding === 'utf-8' ? text.indexOf(REPLACEMENT) : text.search(/[^\0-\x7f]/),
  );
  return `The file does not name its encoding. As ${labelOf(encoding)}, ${example}. If that looks wrong, choose another.`;
}

function labelOf(encoding: string): string {
  return ENCODINGS.find(({ value }) => value === encoding)!.label;
}

function describeWord(text: string, offset: number): string {
  const before = /\p{L}*$/u.exec(text.slice(Math.max(0, offset - 20), offset))![0];
  const after = /^[^\n\t,;|"]*/.exec(text.slice(offset, offset + 30))![0];
  return `line ${1 + lineEndsBetween(text, 0, offset)} has ${quote(before + after)}`;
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

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** A code page seldom makes valid UTF-8 by chance, so mostly valid text is UTF-8 that was cut or pasted into. */
function isDamagedUtf8(bytes: Uint8Array): boolean {
  const sample = new TextDecoder().decode(bytes.subarray(0, 256 * SAMPLE_SIZE));
  const foreign = sample.match(/[^\0-\x7f]/g) ?? [];
  return foreign.filter((character) => character === REPLACEMENT).length * 3 < foreign.length;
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
  // Files that were joined together have a byte-order mark at the start of each part.
  return text
    .slice(0, end)
    .replace(/\r\n?/g, '\n')
    .replace(/^\ufeff+/gm, '');
}

function decodeStandard(bytes: Uint8Array, encoding: string): string {
  const decoder = new TextDecoder(encoding);
  // Unless it is streaming, Node 20 reads Windows-1252 as Latin-1, which has no € or curly quotes.
  return decoder.decode(bytes, { stream: encoding === 'windows-1252' }) + decoder.decode();
}

/** `TextDecoder` has no UTF-32. */
function decodeUtf32(bytes: Uint8Array, encoding: string): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const parts: string[] = [];
  for (let start = 0; start < bytes.length; start += SAMPLE_SIZE) {
    const points: number[] = [];
    for (let at = start; at < Math.min(start + SAMPLE_SIZE, bytes.length); at += 4) {
      const point = at + 4 <= bytes.length ? view.getUint32(at, encoding === 'utf-32le') : Infinity;
      points.push(point <= 0x10ffff ? point : REPLACEMENT.charCodeAt(0));
    }
    parts.push(String.fromCodePoint(...points));
  }
  return parts.join('');
}

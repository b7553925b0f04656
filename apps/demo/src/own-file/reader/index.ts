// From bytes to rows. Nothing here needs a browser or a store.
import { decode } from './decode.js';
import { readDelimited } from './delimited.js';
import { readJson } from './json.js';
import { checkFileSize } from './limits.js';
import { ReadError, Report } from './report.js';
import { refuseBinary, refuseMarkup } from './signatures.js';
import type { Answers, Reading } from './types.js';

export { guard } from './formulas.js';
export { checkFileSize } from './limits.js';
export { readNumber } from './numbers.js';
export { count, quote, ReadError } from './report.js';
export { cellOf, freeName, isList, isRow } from './rows.js';
export type { Answers, Cell, Choice, Contents, Reading, Row } from './types.js';

export interface ReadOptions {
  /** The file's name. It matters only where the content could be either JSON or CSV. */
  readonly name?: string;
  /** Answers to the choices of an earlier reading. */
  readonly answers?: Answers;
}

/**
 * Reads a CSV, TSV, JSON or JSON Lines file, or throws a {@link ReadError}. Whatever had to be guessed is a
 * choice with a `doubt`, and whatever was changed is a note. O(bytes).
 */
export function readRows(bytes: Uint8Array, { name = '', answers = {} }: ReadOptions = {}): Reading {
  checkFileSize(bytes.length);
  refuseBinary(bytes);
  const report = new Report(answers);
  const text = withoutFence(decode(bytes, report));
  if (!/\S/.test(text)) throw new ReadError('This file is empty.');
  refuseMarkup(text);
  const contents = isJson(text, name) ? readJson(text, report) : readDelimited(text, report);
  return { ...contents, choices: report.choices, notes: [...report.notes.values()] };
}

/** Text copied from a Markdown page may keep its code fence. The first line stays, blank, so that lines count true. */
function withoutFence(text: string): string {
  const opening = /^```\w*(?=\n)/.exec(text);
  return opening && text.trimEnd().endsWith('\n```') ? text.trimEnd().slice(opening[0].length, -3) : text;
}

/** A bracket alone does not settle it: a CSV file can begin with `[Report]` or `{id}`. */
function isJson(text: string, name: string): boolean {
  if (/\.(?:json[lc]?|ndjson|geojson)$/i.test(name) || /^\s*(?:\[\s*)?\{\s*"/.test(text)) return true;
  return !/\.[ct]sv$/i.test(name) && /^\s*(?:\{\s*\}|\[\s*[[\]{"\d-])/.test(text);
}

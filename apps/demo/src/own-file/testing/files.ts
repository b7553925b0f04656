import { type Answers, type Reading, readRows } from '../reader/index.js';

/** Reads text as the bytes of a UTF-8 file, or bytes as they are. */
export function read(content: string | Uint8Array, answers: Answers = {}, name = '') {
  return readRows(typeof content === 'string' ? Buffer.from(content) : content, { answers, name });
}

/** The doubts of a reading, by choice id. */
export function doubtsOf({ choices }: Reading) {
  return Object.fromEntries(choices.filter(({ doubt }) => doubt).map(({ id, doubt }) => [id, doubt]));
}

/** Names that mean something to JavaScript, TypeScript, HTML or a spreadsheet. */
export const AWKWARD_NAMES = [
  ...[
    '__proto__',
    'constructor',
    'toString',
    'hasOwnProperty',
    'then',
    'length',
    'new',
    'readonly',
    'row',
    'id',
  ],
  ...["it's", 'a"b', 'back\\slash', '`${x}`', '*/', '</script>', 'two\nlines', 'a\u2028b', 'a\u202eb', '😀'],
  ...['0', '1e3', '-1', '-name', '=A1', 'a.b', 'größe', "'); throw 1; ('"],
];

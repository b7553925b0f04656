// Refuses, where it is written, a declaration that could never work.
import { expectOptions, misuse, show } from '../errors.js';
import type { UnknownEntity } from '../values/types.js';
import type { IndexOptions, KeySource } from './types.js';

export type Source = KeySource<UnknownEntity>;

export interface DeclaredIndex {
  readonly name: string;
  readonly unique: boolean;
  readonly options: IndexOptions & { readonly key: Source };
}

type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === 'string';
const isTextList = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean'];
const FUNCTION: Rule = ['a function', (value) => typeof value === 'function'];

const OPTION_RULES: Readonly<Record<Exclude<keyof IndexOptions, 'key'>, Rule>> = {
  each: FLAG,
  sorted: FLAG,
  where: FUNCTION,
  normalize: FUNCTION,
  orderBy: ['a field or a list of fields', (value) => isText(value) || isTextList(value)],
  collator: ['an Intl.Collator', (value) => typeof (value as Intl.Collator | null)?.compare === 'function'],
  measures: ['a list of fields', isTextList],
  references: ['the name of a table', isText],
  inverse: ['a name', isText],
  loose: FLAG,
  onDelete: [
    '"restrict", "cascade" or "unset"',
    (value) => ['restrict', 'cascade', 'unset'].includes(value as string),
  ],
};

/** The options with `key` filled in, copied so that the caller cannot change them later. */
export function checkIndex(name: string, options: IndexOptions = {}): DeclaredIndex['options'] {
  if (!isText(name)) throw misuse(`An index needs a name, not ${show(name)}.`);
  const subject = `The index "${name}"`;
  expectOptions(options, ['key', ...Object.keys(OPTION_RULES)], subject);

  const checked: Record<string, unknown> = { key: checkKeySource(options.key ?? name, subject) };
  for (const [option, [expected, accepts]] of Object.entries(OPTION_RULES)) {
    const value: unknown = options[option as keyof IndexOptions];
    if (value === undefined) continue;
    if (!accepts(value))
      throw misuse(`${subject} needs ${expected} as ${option}, not ${show(value)}.`, { index: name });
    checked[option] = Array.isArray(value) ? Object.freeze([...value]) : value;
  }
  const stray = ['onDelete', 'inverse', 'loose'].find((option) => checked[option]);
  if (stray && options.references === undefined) {
    throw misuse(`${subject} has ${stray} but refers to no table. Add references.`, { index: name });
  }
  return Object.freeze(checked) as unknown as DeclaredIndex['options'];
}

export function checkKeySource(key: unknown, subject: string): Source {
  if (isText(key) || typeof key === 'function') return key as Source;
  if (isTextList(key) && (key as string[]).length > 0) return Object.freeze([...(key as string[])]);
  throw misuse(`${subject} needs a field, a list of fields or a function as its key, not ${show(key)}.`);
}

/** The fields that a key is made from, or `undefined` for a computed key. */
export function fieldsOf(source: Source): readonly string[] | undefined {
  return typeof source === 'function' ? undefined : [source].flat();
}

/** `'unset'` writes null into the key's fields, so it must know them, and an id cannot be among them. */
export function checkUnsettable({ name, options }: DeclaredIndex, idSource: Source): void {
  if (options.onDelete !== 'unset') return;
  const fields = fieldsOf(options.key);
  if (fields && !fields.some((field) => fieldsOf(idSource)?.includes(field))) return;
  throw misuse(
    `The index "${name}" cannot unset a key that is ${fields ? 'part of the id' : 'computed'}. ` +
      "Key it on a field of its own, or use 'restrict' or 'cascade'.",
    { index: name },
  );
}

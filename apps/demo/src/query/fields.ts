import { deepEqual } from 'keyfold/extend';
import { type Range, readRange, writeRange } from './amounts.js';

/** A value that a field can be set to from a menu. */
export interface FieldOption {
  readonly value: string | number | boolean;
  readonly label: string;
}

/** A path that can be filtered, and how. */
export interface Field {
  readonly path: string;
  readonly label: string;
  /** `count` is a number that is always whole. */
  readonly kind: 'text' | 'number' | 'count' | 'date' | 'list';
  /** What typed text is compared without. An index helps only if it ignores the same. */
  readonly ignore?: 'case' | 'accents';
  /** With these, it is chosen from a menu rather than typed. */
  readonly options?: readonly FieldOption[] | undefined;
}

/** The ways to match text. */
export const MATCHES = { startsWith: 'starts with', contains: 'contains', eq: 'is' };

/** What is in the control of a field. For a menu, `text` is the position of the option. */
export interface Entry {
  readonly text: string;
  readonly match: keyof typeof MATCHES;
}

/** The entry that filters nothing. */
export const BLANK: Entry = { text: '', match: 'startsWith' };

/** Sorts after any date that begins with what stands before it. */
const LATEST = '~';

/** The condition for an entry: `undefined` if it is blank, and `null` if it cannot be read. */
export function conditionFor(
  { kind, options, ignore = 'case' }: Field,
  { text: typed, match }: Entry,
): unknown {
  const text = typed.trim();
  if (text === '') return undefined;
  if (options) return kind === 'list' ? { has: options[Number(text)]?.value } : options[Number(text)]?.value;
  if (kind === 'text') return { [match]: text, ignore };
  if (kind === 'list')
    return Number.isNaN(Number(text)) ? { has: text, ignore } : { hasAny: [text, Number(text)] };
  if (kind !== 'date') return readRange(text, { isWhole: kind === 'count' }) ?? null;
  const [from, to, ...more] = text.split('..').map((end) => end.trim());
  if (more.length > 0 || !/^(?:\d{4}[-\dT:.Z+]*)?(?:\s*\.\.\s*(?:\d{4}[-\dT:.Z+]*)?)?$/.test(text))
    return null;
  return to === undefined ? { startsWith: from } : { gte: from, lte: to + LATEST };
}

/** The entry that gives a condition, or `undefined` if the field's control cannot express it. */
export function entryFor(field: Field, condition: unknown): Entry | undefined {
  if (condition === undefined) return BLANK;
  const parts = Object(condition) as Record<string, unknown>;
  const match = (Object.keys(MATCHES) as Entry['match'][]).find((name) => name in parts) ?? BLANK.match;
  const isRange = Object.values(parts).every((end) => typeof end === 'number');
  const texts = field.options?.map((_, at) => at) ?? [
    isRange ? writeRange(parts as Range) : '',
    typeof parts.lte === 'string' ? `${String(parts.gte)}..${parts.lte.slice(0, -1)}` : '',
    [parts[match], parts.has, parts.hasAny].flat().find((text) => typeof text === 'string') ?? '',
  ];
  const entries = texts.map((text) => ({ text: `${text}`, match }));
  return entries.find((entry) => entry.text !== '' && deepEqual(conditionFor(field, entry), condition));
}

/** What kind of mistake or failure a {@link KeyfoldError} reports. */
export type KeyfoldErrorCode =
  | 'duplicate-key'
  | 'not-found'
  | 'invalid-key'
  | 'invalid-entity'
  | 'broken-reference'
  | 'misuse'
  | 'limit'
  | 'storage';

/** Where an error happened. */
export interface ErrorDetails {
  readonly table?: string;
  readonly index?: string;
  readonly key?: unknown;
  readonly ids?: readonly unknown[];
  readonly cause?: unknown;
}

/** The one error class. Branch on `code`; the message says what happened and what to do. */
export class KeyfoldError extends Error {
  override readonly name = 'KeyfoldError';
  /** What kind of mistake or failure this is. */
  readonly code: KeyfoldErrorCode;
  /** The table concerned, if there is one. */
  declare readonly table?: string;
  /** The index concerned, if there is one. */
  declare readonly index?: string;
  /** The key or id that was taken, missing or invalid. */
  declare readonly key?: unknown;
  /** The ids of the entities involved. For a taken key, its holder comes first. */
  declare readonly ids?: readonly unknown[];

  constructor(code: KeyfoldErrorCode, message: string, { cause, ...place }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    Object.assign(this, place);
  }
}

/** The table, and perhaps the index, that a value was given to. */
export interface Place {
  readonly table: string;
  readonly index?: string;
}

/** `users` or `users.email`. */
export function nameOf({ table, index }: Place): string {
  return index === undefined ? table : `${table}.${index}`;
}

export function misuse(message: string, details?: ErrorDetails): KeyfoldError {
  return new KeyfoldError('misuse', message, details);
}

export function expectFunction(value: unknown, what: string): void {
  if (typeof value !== 'function') throw misuse(`${what} must be a function, not ${show(value)}.`);
  if ((value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag]?.endsWith('GeneratorFunction')) {
    throw misuse(`${what} cannot be a generator, whose body would never run. Use a plain function.`);
  }
}

/** Refuses a misspelt option, which would otherwise do nothing without a word. */
export function expectOptions(options: unknown, known: readonly string[], what: string): void {
  if (options === undefined) return;
  if (
    typeof options !== 'object' ||
    options === null ||
    options instanceof Date ||
    Symbol.iterator in options
  ) {
    throw misuse(`The options of ${what} must be an object, not ${show(options)}.`);
  }
  for (const name of Object.keys(options)) {
    if (!known.includes(name)) throw misuse(`${what} has no option "${name}". Use ${known.join(', ')}.`);
  }
}

/** A short form of any value, for messages. It never throws and never runs the value's own code. */
export function show(value: unknown, depth = 0): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Date) return `Date(${value.toJSON() ?? 'invalid'})`;
  if (!Array.isArray(value)) return 'an object';
  const parts = depth < 2 ? value.slice(0, 8).map((part) => show(part, depth + 1)) : [];
  return `[${(parts.length < value.length ? [...parts, '…'] : parts).join(', ')}]`;
}

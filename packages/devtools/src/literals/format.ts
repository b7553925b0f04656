import { kindOf, type UnknownEntity } from 'keyfold/extend';

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;
/** What JSON leaves as it is, but a reader cannot see or an editor takes for a line end. */
const INVISIBLE = /[\u007f-\u00a0\u00ad\u200b-\u200f\u2028-\u202e\u2060-\u2069\ufeff]/g;

/** How much of a value to write, and what to write for the parts that have no literal. */
interface Style {
  readonly limit: number;
  readonly opaque: (value: unknown) => string;
}

/** Whether a value is an object literal, as opposed to an array or an instance of a class. */
export function isPlainObject(value: unknown): value is UnknownEntity {
  return kindOf(value) === 'object';
}

/** A field's value. A missing field called `constructor` is `undefined`, like any other. */
export function fieldOf(entity: UnknownEntity, field: string): unknown {
  return Object.hasOwn(entity, field) ? entity[field] : undefined;
}

/** Text as a JavaScript string literal. */
export function quote(text: string): string {
  const body = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|'/g, (found) => (found === '\\"' ? '"' : found === "'" ? "\\'" : found))
    .replace(INVISIBLE, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `'${body}'`;
}

/** The code that reads a property: `.name`, or `['any other name']`. */
export function member(name: string): string {
  return IDENTIFIER.test(name) ? `.${name}` : `[${quote(name)}]`;
}

function propertyName(name: string): string {
  // Written any other way, `__proto__` would set the prototype.
  if (name === '__proto__') return `[${quote(name)}]`;
  return IDENTIFIER.test(name) ? name : quote(name);
}

function nameOpaque(value: unknown): string {
  if (typeof value === 'symbol') return value.toString();
  if (typeof value === 'function') return `function ${value.name}()`;
  return `${Object.getPrototypeOf(value)?.constructor?.name || 'Object'} {…}`;
}

/** Stops soon after `limit` characters, so the cost is that of the text and not of the value. */
function write(root: unknown, { limit, opaque }: Style): string {
  let text = '';

  function writeList<Item>(
    open: string,
    items: Iterable<Item>,
    close: string,
    each: (item: Item) => void,
  ): void {
    text += open;
    let separator = '';
    for (const item of items) {
      if (text.length > limit) return;
      text += separator;
      each(item);
      separator = ', ';
    }
    text += close;
  }

  function writeObject(object: UnknownEntity): void {
    const fields = Object.keys(object);
    const padding = fields.length > 0 ? ' ' : '';
    writeList(`{${padding}`, fields, `${padding}}`, (field) => {
      text += `${propertyName(field)}: `;
      writeValue(object[field]);
    });
  }

  function writeValue(value: unknown): void {
    const kind = kindOf(value);
    if (typeof value === 'string') text += quote(value.slice(0, limit));
    else if (typeof value === 'bigint') text += `${value}n`;
    else if (typeof value === 'number') text += Object.is(value, -0) ? '-0' : String(value);
    else if (typeof value === 'boolean' || value == null) text += String(value);
    else if (Array.isArray(value)) writeList('[', value, ']', writeValue);
    else if (isPlainObject(value)) writeObject(value);
    else if (kind === 'map') writeList('new Map([', value as Iterable<unknown>, '])', writeValue);
    else if (kind === 'set') writeList('new Set([', value as Iterable<unknown>, '])', writeValue);
    else if (kind === 'date') text += `new Date(${dateArgument(value as Date)})`;
    else text += opaque(value);
  }

  writeValue(root);
  return text;
}

/** The ISO form, without the zeros that it would end in. A date alone is read as UTC. */
function dateArgument(date: Date): string {
  return Number.isNaN(date.getTime())
    ? 'NaN'
    : quote(date.toISOString().replace('.000Z', 'Z').replace('T00:00:00Z', ''));
}

/** The JavaScript that makes a key, or other plain data, in full. */
export function toSource(value: unknown): string {
  return write(value, { limit: Infinity, opaque: nameOpaque });
}

/** Text cut to `limit` characters, with an ellipsis if that lost any. */
export function shorten(text: string, limit: number): string {
  return text.length > limit ? `${text.slice(0, limit)}…` : text;
}

/** The start of any value's source, for display. */
export function abbreviate(value: unknown, limit = 120): string {
  return shorten(write(value, { limit, opaque: nameOpaque }), limit);
}

/**
 * Source for an editor, in which `$1`, `$2` and so on stand for the class instances and functions in `kept`.
 */
export interface EditableSource {
  readonly text: string;
  readonly kept: readonly unknown[];
}

/** A value as text that `parseLiteral` reads back, or `undefined` if that takes over `limit` characters. */
export function toEditable(value: unknown, limit: number): EditableSource | undefined {
  const kept: unknown[] = [];
  const text = write(value, { limit, opaque: (part) => `$${kept.push(part)}` });
  return text.length > limit ? undefined : { text, kept };
}

/** The name of a value's type, for labels and colours. */
export function typeName(value: unknown): string {
  if (value === null) return 'null';
  if (Array.isArray(value)) return 'array';
  return kindOf(value) === 'date' ? 'Date' : typeof value;
}

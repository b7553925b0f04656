// Values as JSON. What JSON lacks is written as a tagged array, such as ["$date", "2020-01-01T00:00:00.000Z"].
// There are no references between values, so no text can describe a cycle or more data than it spells out.
// Objects are never tagged, so a field may have any name, "__proto__" included.
import { KeyfoldError } from 'keyfold';
import { kindOf } from 'keyfold/extend';

/** What `JSON.stringify` writes without loss. */
export type Json = null | boolean | number | string | readonly Json[] | { readonly [field: string]: Json };

/** The fields and positions that lead to a value. Its length is the value's depth. */
type Path = (string | number)[];

type Fields = Record<string, unknown>;

// Whatever a store holds is within these limits. They stop a cycle, or deep text, before the stack overflows.
const MAX_DEPTH = 500;
// Twice the store's figure, since it counts a Map's key and value as one.
const MAX_VALUES = 10_000_000;

const SPECIAL_NUMBERS = new Map([
  ['NaN', NaN],
  ['Infinity', Infinity],
  ['-Infinity', -Infinity],
  ['-0', -0],
]);

/**
 * The JSON form of a value, which shares with it whatever needed no tag. Throws `invalid-entity`, naming the
 * field, for a class instance, function or symbol. O(size of the value).
 */
export function encodeValue(root: unknown): Json {
  const path: Path = [];
  let valueCount = 0;

  function encodeAt(value: unknown, step: string | number): Json {
    path.push(step);
    if (++valueCount > MAX_VALUES) throw new KeyfoldError('limit', `It has over ${MAX_VALUES} values.`);
    const json = encode(value);
    path.pop();
    return json;
  }

  function encode(value: unknown): Json {
    switch (typeof value) {
      case 'string':
      case 'boolean':
        return value;
      case 'number':
        if (Object.is(value, -0)) return ['$number', '-0'];
        return Number.isFinite(value) ? value : ['$number', String(value)];
      case 'bigint':
        // Hexadecimal converts in linear time. Decimal does not, so one long number could stall a reader.
        return ['$bigint', value.toString(16)];
      case 'undefined':
        return ['$undefined'];
      case 'object':
        return value === null ? null : encodeObject(value);
      default:
        throw unstorable(path, `a ${typeof value}`);
    }
  }

  function encodeObject(value: object): Json {
    const kind = kindOf(value);
    if (kind === 'date') return ['$date', (value as Date).toJSON()];
    if (kind === 'opaque') throw unstorable(path, `an instance of ${value.constructor?.name || 'a class'}`);
    checkDepth(path);
    switch (kind) {
      case 'array':
        return encodeArray(value as unknown[]);
      case 'set':
        return ['$set', ...Array.from(value as Set<unknown>, encodeAt)];
      case 'map':
        return ['$map', ...Array.from(value as Map<unknown, unknown>, encodeEntry).flat()];
      case 'object':
        return Object.getPrototypeOf(value) === null ? ['$bare', encodeFields(value)] : encodeFields(value);
    }
  }

  function encodeArray(array: readonly unknown[]): Json {
    const json: Json[] = isTag(array[0]) ? ['$array'] : [];
    for (let position = 0; position < array.length; position++) {
      const element = encodeAt(array[position], position);
      json.push(position in array ? element : ['$hole']);
    }
    return json;
  }

  function encodeEntry([key, value]: [unknown, unknown], position: number): Json[] {
    return [encodeAt(key, position), encodeAt(value, typeof key === 'string' ? key : position)];
  }

  function encodeFields(object: object): Json {
    for (const symbol of Object.getOwnPropertySymbols(object)) {
      if (Object.prototype.propertyIsEnumerable.call(object, symbol)) {
        throw unstorable(path, `an object with the key ${String(symbol)}`);
      }
    }
    return mapFields(object as Fields, encodeAt) as Json;
  }

  return encode(root);
}

/**
 * The value that some JSON stands for, which shares with it whatever had no tag. Throws `storage`, naming the
 * field, for anything that `encodeValue` could not have written. O(size of the JSON).
 */
export function decodeValue(root: unknown): unknown {
  const path: Path = [];

  function decodeAt(json: unknown, step: string | number): unknown {
    path.push(step);
    const value = decode(json);
    path.pop();
    return value;
  }

  function decode(json: unknown): unknown {
    if (json === null || typeof json === 'string' || typeof json === 'boolean') return json;
    if (Number.isFinite(json)) return json;
    if (Array.isArray(json)) return isTag(json[0]) ? decodeTagged(json[0], json.slice(1)) : decodeArray(json);
    if (isPlainObject(json)) return decodeFields(json);
    throw malformed(path, 'value');
  }

  function decodeTagged(tag: string, body: readonly unknown[]): unknown {
    const only = body.length === 1 ? body[0] : undefined;
    if (tag === '$undefined' && body.length === 0) return undefined;
    if (tag === '$array') return decodeArray(body);
    if (tag === '$bare' && isPlainObject(only)) return Object.assign(Object.create(null), decodeFields(only));
    const value = tag === '$set' || tag === '$map' ? decodeCollection(tag, body) : decodeLeaf(tag, only);
    if (value === undefined) throw malformed(path, JSON.stringify(tag.slice(0, 20)));
    return value;
  }

  /** Gives `undefined` if a member or key is repeated, or a key has no value. */
  function decodeCollection(tag: '$set' | '$map', body: readonly unknown[]): unknown {
    checkDepth(path);
    if (tag === '$set') {
      const set = new Set(body.map(decodeAt));
      return set.size === body.length ? set : undefined;
    }
    const map = new Map<unknown, unknown>();
    for (let at = 0; at + 1 < body.length; at += 2) {
      map.set(decodeAt(body[at], at / 2), decodeAt(body[at + 1], at / 2));
    }
    return map.size * 2 === body.length ? map : undefined;
  }

  function decodeArray(elements: readonly unknown[]): unknown[] {
    checkDepth(path);
    const array: unknown[] = [];
    for (const json of elements) {
      if (Array.isArray(json) && json.length === 1 && json[0] === '$hole') array.length++;
      else array.push(decodeAt(json, array.length));
    }
    return array;
  }

  function decodeFields(fields: Fields): Fields {
    checkDepth(path);
    return mapFields(fields, decodeAt);
  }

  return decode(root);
}

/** Whether a value is an object with fields and no class. */
export function isPlainObject(value: unknown): value is Fields {
  return kindOf(value) === 'object';
}

/** A number, bigint or Date, or `undefined` if the tag is unknown or the text does not suit it. */
function decodeLeaf(tag: string, text: unknown): unknown {
  if (tag === '$date' && text === null) return new Date(NaN);
  if (typeof text !== 'string') return undefined;
  if (tag === '$number') return SPECIAL_NUMBERS.get(text);
  if (tag === '$bigint' && /^-?[0-9a-f]+$/.test(text)) {
    return text.startsWith('-') ? -BigInt(`0x${text.slice(1)}`) : BigInt(`0x${text}`);
  }
  // Only the exact ISO form passes: engines read other forms differently, and some in local time.
  const date = tag === '$date' ? new Date(text) : undefined;
  return date?.toJSON() === text ? date : undefined;
}

function isTag(value: unknown): value is string {
  return typeof value === 'string' && value.startsWith('$');
}

/** Converts each field, and copies the object only if one of them changes. */
function mapFields(fields: Fields, convert: (value: unknown, field: string) => unknown): Fields {
  let copy: Fields | undefined;
  for (const field of Object.keys(fields)) {
    const value = fields[field];
    const converted = convert(value, field);
    // Spreading defines "__proto__" as an own field, so assigning to it here cannot reach the setter.
    if (converted !== value) (copy ??= { ...fields })[field] = converted;
  }
  return copy ?? fields;
}

function checkDepth(path: Path): void {
  if (path.length < MAX_DEPTH) return;
  throw new KeyfoldError(
    'limit',
    `${describe(path)} is nested over ${MAX_DEPTH} levels deep, or has a cycle.`,
  );
}

function unstorable(path: Path, what: string): KeyfoldError {
  return new KeyfoldError(
    'invalid-entity',
    `${describe(path)} is ${what}, which cannot be stored. Use plain objects, arrays, Dates, Maps and Sets.`,
  );
}

function malformed(path: Path, what: string): KeyfoldError {
  return new KeyfoldError('storage', `${describe(path)} has an unknown or malformed ${what}.`);
}

function describe(path: Path): string {
  if (path.length === 0) return 'The value';
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`));
  const text = steps.join('').replace(/^\./, '');
  return `The field "${text.length > 120 ? `${text.slice(0, 120)}…` : text}"`;
}

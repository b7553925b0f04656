// Telling equal specs apart from others. A spec is checked only when it is new, so one that is invalid must
// never pass for one that is valid.
import { kindOf } from '../../../core/src/values/kinds.js';
import { MAX_DEPTH, tooDeep } from './place.js';

const MARKS = { object: {}, array: {}, set: {}, date: {}, end: {} };

const identities = new WeakMap<object, string>();
let identityCount = 0;

/** A flat list that is the same for equal values, whatever the order of their fields. It is a copy too. */
export function tokensOf(value: unknown, tokens: unknown[] = [], depth = 0): unknown[] {
  const kind = kindOf(value);
  if (kind === 'opaque' || kind === 'map') {
    tokens.push(value);
    return tokens;
  }
  // One level of a spec is a few levels of objects and lists. This is only here to end a cycle.
  if (depth++ > MAX_DEPTH * 4) throw tooDeep();
  tokens.push(MARKS[kind]);
  if (kind === 'object') {
    for (const name of sorted(Object.keys(value as object))) {
      tokens.push(name);
      tokensOf((value as Record<string, unknown>)[name], tokens, depth);
    }
  } else {
    for (const element of kind === 'date' ? [+(value as Date)] : (value as Iterable<unknown>))
      tokensOf(element, tokens, depth);
  }
  tokens.push(MARKS.end);
  return tokens;
}

/** Text that is the same for equal values, and for no others. */
export function fingerprint(value: unknown): string {
  return tokensOf(value).map(textOf).join();
}

function textOf(token: unknown): string {
  if (typeof token === 'string') return `${token.length}"${token}`;
  if (typeof token === 'bigint') return `${token}n`;
  return Object(token) === token ? identityOf(token as object) : String(token);
}

/** `sort` costs more to start than an insertion sort takes for the few fields of a spec. */
function sorted(names: string[]): string[] {
  if (names.length > 16) return names.sort();
  for (let next = 1; next < names.length; next++) {
    const name = names[next]!;
    let place = next;
    for (; place > 0 && names[place - 1]! > name; place--) names[place] = names[place - 1]!;
    names[place] = name;
  }
  return names;
}

/** Collators with the same options are one, so that a spec may make its own each time. */
export function identityOf(value: object): string {
  let identity = identities.get(value);
  if (!identity) {
    const isCollator = value.constructor === globalThis.Intl?.Collator;
    identity = isCollator
      ? JSON.stringify((value as Intl.Collator).resolvedOptions())
      : `#${identityCount++}`;
    identities.set(value, identity);
  }
  return identity;
}

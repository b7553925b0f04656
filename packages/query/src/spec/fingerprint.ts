import { kindOf } from '../../../core/src/values/kinds.js';
import { MAX_DEPTH, tooDeep } from './place.js';

const identities = new WeakMap<object, string>();
let identityCount = 0;

/**
 * Text that is the same for equal specs, whatever the order of their fields, and for no others. A spec is
 * checked only when its text is new, so one that is invalid must never pass for one that is valid.
 */
export function fingerprint(value: unknown, depth = 0): string {
  if (typeof value === 'string') return `${value.length}"${value}`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return identityOf(value);
  if (typeof value !== 'object' || value === null) return String(value);
  // One level of a spec is a few levels of objects and lists. This is only here to end a cycle.
  if (depth++ > MAX_DEPTH * 4) throw tooDeep();

  const kind = kindOf(value);
  let text = kind[0]!;
  if (kind === 'object') {
    for (const name of sorted(Object.keys(value)))
      text += `${name.length}"${name}${fingerprint((value as Record<string, unknown>)[name], depth)},`;
  } else if (kind === 'array' || kind === 'set') {
    for (const element of value as Iterable<unknown>) text += `${fingerprint(element, depth)},`;
  } else {
    text += kind === 'date' ? (value as Date).getTime() : identityOf(value);
  }
  return `${text})`;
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

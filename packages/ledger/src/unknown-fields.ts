// A schema strips the fields that it does not know, which newer code may have written. They stay with the entity,
// out of the store's sight, so that whatever this code saves or sends still has them.
import { deepEqual } from 'keyfold/extend';
import { align } from './align.js';
import { isPlainObject } from './merge.js';
import type { Offcuts } from './offcuts.js';

/** What a schema made of `raw`, with what it stripped put back, at any depth. `known` itself if that is nothing. */
export function withUnknown(known: unknown, raw: unknown): unknown {
  if (known === raw) return known;
  if (Array.isArray(known) && Array.isArray(raw) && known.length === raw.length) {
    const whole = known.map((element, at) => withUnknown(element, raw[at]));
    return whole.some((element, at) => element !== known[at]) ? whole : known;
  }
  if (!isPlainObject(known) || !isPlainObject(raw)) return known;
  const extras = Object.keys(raw).flatMap((field) => {
    if (!Object.hasOwn(known, field)) return [[field, raw[field]]];
    const whole = withUnknown(known[field], raw[field]);
    return Object.is(whole, known[field]) ? [] : [[field, whole]];
  });
  return extras.length === 0 ? known : { ...known, ...Object.fromEntries(extras) };
}

/**
 * `after`, with the unknown fields that `whole` adds to `before`. Those of a list's element follow that element.
 * What the edit took out goes to `offcuts`, and what it put back is found there.
 */
export function carryUnknown(
  before: unknown,
  after: unknown,
  whole: unknown,
  offcuts: Offcuts,
  path = '',
): unknown {
  if (Object.is(before, whole) && offcuts.isEmpty) return after;
  if (deepEqual(before, after)) return Object.is(before, whole) ? after : whole;
  if (Array.isArray(before) && Array.isArray(after) && Array.isArray(whole)) {
    const origins = align(after, before, before.length === after.length ? 'fixed' : 'varying');
    const staying = new Set(origins);
    const [known, wholes] = [before, whole].map((list) => list.filter((_, at) => !staying.has(at)));
    offcuts.keep(path, known, wholes);
    const carried = after.map((element, at) => {
      const origin = origins[at];
      if (origin === undefined) return offcuts.claim(path, element);
      return carryUnknown(before[origin], element, whole[origin], offcuts, path);
    });
    return carried.some((element, at) => element !== after[at]) ? carried : after;
  }
  if (!isPlainObject(before) || !isPlainObject(after) || !isPlainObject(whole)) {
    offcuts.keep(path, before, whole);
    return offcuts.claim(path, after);
  }
  const extras = Object.keys({ ...whole, ...after }).flatMap((field) => {
    const [wasKnown, isKnown] = [before, after].map((version) => Object.hasOwn(version, field));
    if (!wasKnown && !isKnown) return [[field, whole[field]]];
    const [was, wasWhole] = wasKnown ? [before[field], whole[field]] : [];
    const now = isKnown ? after[field] : undefined;
    const carried = carryUnknown(was, now, wasWhole, offcuts, `${path}.${field}`);
    return isKnown && !Object.is(carried, now) ? [[field, carried]] : [];
  });
  return extras.length === 0 ? after : { ...after, ...Object.fromEntries(extras) };
}

/** The unknown fields of objects inside entities, for an object that an edit takes out and an undo puts back. */
export class Parts {
  readonly #wholes = new WeakMap<object, unknown>();
  #isUsed = false;

  /** Takes note of the parts of an entity that is about to be replaced. */
  note(known: unknown, whole: unknown): void {
    if (known === whole && !this.#isUsed) return;
    for (const [field, part] of partsOf(known)) {
      const wholePart = (whole as Record<string, unknown> | undefined)?.[field] ?? part;
      if (wholePart === part) this.#wholes.delete(part);
      else this.#wholes.set(part, wholePart);
      this.#isUsed ||= wholePart !== part;
      this.note(part, wholePart);
    }
  }

  /** A value with each part that was noted made whole. The value itself if there is none. */
  restore(value: unknown): unknown {
    const restored = (this.#isUsed ? partsOf(value) : []).flatMap(([field, part]) => {
      const whole = this.#wholes.get(part) ?? this.restore(part);
      return whole === part ? [] : [[field, whole]];
    });
    if (restored.length === 0) return value;
    const fields = Object.fromEntries(restored);
    return Array.isArray(value) ? Object.assign([...value], fields) : { ...(value as object), ...fields };
  }
}

function partsOf(value: unknown): [field: string, part: object][] {
  const isContainer = (other: unknown): other is object => Array.isArray(other) || isPlainObject(other);
  return isContainer(value) ? Object.entries(value).filter(([, part]) => isContainer(part)) : [];
}

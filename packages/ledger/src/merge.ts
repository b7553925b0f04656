import { deepEqual, kindOf, type UnknownEntity } from 'keyfold/extend';

/** Whether a value is an object that is nothing but its fields. */
export function isPlainObject(value: unknown): value is UnknownEntity {
  return kindOf(value) === 'object';
}

const ABSENT = Symbol('absent');

/**
 * Makes on `theirs` the edits that turned `base` into `mine`. Plain objects merge field by field, at any
 * depth; any other value that both sides changed becomes mine.
 */
export function merge(base: unknown, mine: unknown, theirs: unknown): unknown {
  if (deepEqual(base, mine)) return theirs;
  if (!isPlainObject(base) || !isPlainObject(mine) || !isPlainObject(theirs)) return mine;
  const fields = [...new Set([...Object.keys(theirs), ...Object.keys(mine)])].map((name) => {
    return [name, merge(fieldOf(base, name), fieldOf(mine, name), fieldOf(theirs, name))] as const;
  });
  // Unlike assignment, fromEntries makes `__proto__` an ordinary field.
  return Object.fromEntries(fields.filter(([, value]) => value !== ABSENT));
}

/** The server's new answer, with any edits since its `earlier` one to fields that it has not changed. */
export function refetched(earlier: unknown, answer: unknown, current: unknown): unknown {
  const isEdited = earlier !== undefined && current !== undefined && !deepEqual(earlier, current);
  return isEdited ? merge(earlier, answer, current) : answer;
}

function fieldOf(object: UnknownEntity, name: string): unknown {
  return Object.hasOwn(object, name) ? object[name] : ABSENT;
}

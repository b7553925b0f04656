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
  return byField(base, mine, theirs, merge);
}

/** The server's new answer, with any edits since its `earlier` one to fields that it has not changed. */
export function refetched(earlier: unknown, answer: unknown, current: unknown): unknown {
  return earlier === undefined || current === undefined ? answer : keepEdits(earlier, answer, current);
}

function keepEdits(earlier: unknown, answer: unknown, current: unknown): unknown {
  if (deepEqual(earlier, current)) return answer;
  // A field that only one answer has may be no news at all: two releases' schemas strip and default different ones.
  if (earlier === ABSENT || answer === ABSENT || deepEqual(earlier, answer)) return current;
  if (!isPlainObject(earlier) || !isPlainObject(answer) || !isPlainObject(current)) return answer;
  return byField(earlier, answer, current, keepEdits);
}

function byField(
  base: UnknownEntity,
  mine: UnknownEntity,
  theirs: UnknownEntity,
  choose: typeof merge,
): unknown {
  const fields = [...new Set([...Object.keys(theirs), ...Object.keys(mine)])].map((name) => {
    return [name, choose(fieldOf(base, name), fieldOf(mine, name), fieldOf(theirs, name))] as const;
  });
  // Unlike assignment, fromEntries makes `__proto__` an ordinary field.
  return Object.fromEntries(fields.filter(([, value]) => value !== ABSENT));
}

function fieldOf(object: UnknownEntity, name: string): unknown {
  return Object.hasOwn(object, name) ? object[name] : ABSENT;
}

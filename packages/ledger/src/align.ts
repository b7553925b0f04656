import { deepEqual, kindOf } from 'keyfold/extend';

/** For each position in one version of a list, where that element is in another, if it is still there. */
export type Alignment = (number | undefined)[];

/**
 * Works out which elements of `base` became which of `other`. Positions alone would not do, since an insertion
 * shifts them. Elements are recognized by `id` or by content, and what is left is taken as edited in place.
 * `length` says whether every known version has the same one. O(size of both lists).
 */
export function align(
  base: readonly unknown[],
  other: readonly unknown[],
  length: 'fixed' | 'varying',
): Alignment {
  const baseMarks = Array.from(base, markOf);
  const otherMarks = Array.from(other, markOf);
  if (length === 'fixed' && hasFixedPositions(baseMarks, otherMarks))
    return baseMarks.map((_, position) => position);

  const alignment = matchMarks(baseMarks, otherMarks);
  const taken = new Set(alignment);
  let next = 0;
  for (let position = 0; position < base.length; position++) {
    const isFree = next < other.length && !taken.has(next);
    if (alignment[position] === undefined && isFree && !hasId(base[position]) && !hasId(other[next])) {
      alignment[position] = next;
      taken.add(next);
    }
    next = (alignment[position] ?? next - 1) + 1;
  }
  return alignment;
}

/** Whether two elements are versions of one thing: they have the same `id`, or else the same content. */
export function isSameElement(a: unknown, b: unknown): boolean {
  return hasId(a) && hasId(b) ? deepEqual(a.id, b.id) : deepEqual(a, b);
}

/** What an element is recognized by in a `Map`. Unlike elements rarely share one, and are then merged. */
export function markOf(element: unknown): unknown {
  if (typeof element === 'string') return `'${element}`;
  if (kindOf(element) === 'opaque') return element;
  try {
    return JSON.stringify(hasId(element) ? { id: element.id } : element, toJson);
  } catch {
    return element; // A class instance inside it holds a cycle.
  }
}

function toJson(_field: string, value: unknown): unknown {
  if (typeof value === 'bigint') return `${value}n`;
  return value instanceof Map || value instanceof Set ? [...value] : value;
}

function hasId(element: unknown): element is { readonly id: unknown } {
  return typeof element === 'object' && element !== null && 'id' in element && element.id != null;
}

/** In a row of cells or a pair of coordinates, equal values are a coincidence and position is what counts. */
function hasFixedPositions(base: readonly unknown[], other: readonly unknown[]): boolean {
  const distinct = new Set(base);
  if (distinct.size < base.length || new Set(other).size < other.length) return true;
  const isNumeric = [...base, ...other].every((mark) => typeof mark === 'number');
  return isNumeric && !other.every((mark) => distinct.has(mark));
}

/** Pairs equal marks: the common start and end first, then the rest in order of occurrence. */
function matchMarks(base: readonly unknown[], other: readonly unknown[]): Alignment {
  const alignment: Alignment = base.map(() => undefined);
  let start = 0;
  let baseEnd = base.length;
  let otherEnd = other.length;
  for (; start < baseEnd && start < otherEnd && base[start] === other[start]; start++)
    alignment[start] = start;
  while (start < baseEnd && start < otherEnd && base[baseEnd - 1] === other[otherEnd - 1]) {
    alignment[--baseEnd] = --otherEnd;
  }

  const occurrences = new Map<unknown, number[]>();
  for (let position = otherEnd - 1; position >= start; position--) {
    const positions = occurrences.get(other[position]);
    if (positions) positions.push(position);
    else occurrences.set(other[position], [position]);
  }
  for (let position = start; position < baseEnd; position++) {
    alignment[position] = occurrences.get(base[position])?.pop();
  }
  return alignment;
}

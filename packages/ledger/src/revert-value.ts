import { deepEqual, kindOf } from 'keyfold/extend';
import { align, isSameElement, markOf } from './align.js';

/** Stands for a field or Map entry that is not there, which differs from one that holds `undefined`. */
const ABSENT = Symbol('absent');

/** The contents of one container: now, before the step and after it. */
type Versions = readonly [current: readonly unknown[], before: readonly unknown[], after: readonly unknown[]];

type Entries = Map<unknown, [key: unknown, value: unknown]>;

/** One element of a list as it is now, with its position before the step, if the step knew it. */
interface Element {
  readonly value: unknown;
  readonly earlier?: number;
}

/**
 * Takes the change from `before` to `after` back out of `current`, which may have been changed again since.
 * Where both changes are to the same field or element, the later one stands. Nothing given is modified.
 */
export function revertValue(current: unknown, before: unknown, after: unknown): unknown {
  if (deepEqual(current, after)) return before;
  const kind = kindOf(current);
  if (kind === 'opaque' || kind === 'date' || kind !== kindOf(after) || deepEqual(before, after))
    return current;
  // If the step made the container, only what the step put into it is taken out.
  const wasMade = before === ABSENT || before == null;
  if (!wasMade && kind !== kindOf(before)) return current;

  const contents = (value: unknown): unknown[] => {
    if (kind === 'object') return Object.entries(value as object);
    return Array.from(kind === 'set' ? (value as Set<unknown>).entries() : (value as Iterable<unknown>));
  };
  const versions: Versions = [contents(current), wasMade ? [] : contents(before), contents(after)];
  if (kind === 'array') return revertList(...versions);
  const entries = revertEntries(...versions);
  if (kind === 'set') return new Set(entries.map(([, member]) => member));
  if (kind === 'map') return new Map(entries);
  return Object.setPrototypeOf(Object.fromEntries(entries), Object.getPrototypeOf(current));
}

function revertEntries(...versions: Versions): [unknown, unknown][] {
  const [current, before, after] = versions.map(byKey) as [Entries, Entries, Entries];
  const valueIn = (entries: Entries, mark: unknown): unknown => (entries.get(mark) ?? [mark, ABSENT])[1];
  return [...new Map([...current, ...before])].flatMap(([mark, [key]]) => {
    const value = revertValue(valueIn(current, mark), valueIn(before, mark), valueIn(after, mark));
    return value === ABSENT ? [] : [[key, value]];
  });
}

/** Entries go by the marks of their keys, since a Date that is a Map's key may be a new copy in each version. */
function byKey(entries: readonly unknown[]): Entries {
  const marked: Entries = new Map();
  for (const entry of entries as [unknown, unknown][]) {
    const mark = markOf(entry[0]);
    // Two keys of one Map may look alike, and both must be kept.
    marked.set(marked.has(mark) ? entry[0] : mark, entry);
  }
  return marked;
}

function revertList(...[current, before, after]: Versions): unknown[] {
  const length = before.length === after.length && after.length === current.length ? 'fixed' : 'varying';
  const toBefore = align(after, before, length);
  const fromCurrent = new Map(align(after, current, length).map((now, position) => [now, position]));

  const elements: Element[] = [];
  const addedSince = new Set<unknown>();
  const keptInOrder: number[] = [];
  current.forEach((value, now) => {
    const position = fromCurrent.get(now);
    const earlier = position === undefined ? undefined : toBefore[position];
    if (position !== undefined && earlier !== undefined) {
      elements.push({ value: revertValue(value, before[earlier], after[position]), earlier });
      keptInOrder.push(position);
    } else if (position === undefined || !isSameElement(value, after[position])) {
      elements.push({ value });
      addedSince.add(markOf(value));
    }
  });

  const keptByStep = new Set(toBefore);
  const wasReordered = keptInOrder.some((position, at) => position < (keptInOrder[at - 1] ?? 0));
  return putBack(
    wasReordered ? elements : inEarlierOrder(elements),
    before,
    (earlier) => !keptByStep.has(earlier) && !addedSince.has(markOf(before[earlier])),
  );
}

/** Sorts the elements that the step knew among their own places, and leaves the others where they are. */
function inEarlierOrder(elements: readonly Element[]): Element[] {
  const known = elements
    .filter(({ earlier }) => earlier !== undefined)
    .sort((a, b) => b.earlier! - a.earlier!);
  return elements.map((element) => (element.earlier === undefined ? element : known.pop()!));
}

/** Inserts each missing element of `before` behind the nearest one before it that is still in the list. */
function putBack(
  elements: readonly Element[],
  before: readonly unknown[],
  isMissing: (earlier: number) => boolean,
): unknown[] {
  const present = new Set(elements.map(({ earlier }) => earlier));
  const values: unknown[] = [];
  const putBackFrom = (start: number): void => {
    for (let earlier = start; earlier < before.length && !present.has(earlier); earlier++) {
      if (isMissing(earlier)) values.push(before[earlier]);
    }
  };
  putBackFrom(0);
  for (const { value, earlier } of elements) {
    values.push(value);
    if (earlier !== undefined) putBackFrom(earlier + 1);
  }
  return values;
}

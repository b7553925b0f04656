// Ways to make one filter of others.
import { comparePoints } from '../../../core/src/keys/compare.js';
import type { KeyRange } from '../../../core/src/keys/range.js';
import type { Clue, Filter, KeyClue } from './compiled.js';

export const ANYTHING: Filter = { test: () => true, clues: [] };

export function allOf(filters: readonly Filter[]): Filter {
  if (filters.length < 2) return filters[0] ?? ANYTHING;
  const tests = filters.map((filter) => filter.test);
  return {
    test(world, entity) {
      for (let place = 0; place < tests.length; place++) if (!tests[place]!(world, entity)) return false;
      return true;
    },
    clues: withRangesJoined(filters.flatMap((filter) => filter.clues)),
  };
}

export function anyOf(filters: readonly Filter[]): Filter {
  return {
    test: (world, entity) => filters.some(({ test }) => test(world, entity)),
    clues: [{ anyOf: filters }],
  };
}

export function not({ test }: Filter): Filter {
  return { test: (world, entity) => !test(world, entity), clues: [] };
}

export function isKeyClue(clue: Clue): clue is KeyClue {
  return 'value' in clue;
}

/** Two bounds on one value are one stretch of an index, and a much shorter one than either. */
function withRangesJoined(clues: readonly Clue[]): Clue[] {
  const joined = new Map<unknown, Clue>();
  for (const clue of clues) {
    if (isKeyClue(clue) && clue.range && clue.value.name && !clue.normalize) {
      const other = (joined.get(clue.value.name) as KeyClue | undefined)?.range ?? clue.range;
      joined.set(clue.value.name, { ...clue, range: overlap(clue.range, other) });
    } else {
      joined.set(clue, clue);
    }
  }
  return [...joined.values()];
}

function overlap(a: KeyRange, b: KeyRange): KeyRange {
  const { low, isLowOpen } = (comparePoints(a.low, b.low) || +a.isLowOpen) > 0 ? a : b;
  const { high, isHighOpen } = (comparePoints(b.high, a.high) || +a.isHighOpen) > 0 ? a : b;
  return { low, isLowOpen, high, isHighOpen };
}

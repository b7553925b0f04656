import type { Contents } from '../reader/index.js';
import { findRepeat, problemWithId, problemWithUnique } from './clashes.js';
import { canIdentify, canIndex, type Column, couldBeId } from './columns.js';

/** The kinds of index, named like the calls that declare them. */
export type IndexKind = 'unique' | 'index';

/** The keys that the user has chosen. */
export interface Plan {
  /** The columns that make up the id. With none, rows are numbered. */
  readonly id: readonly string[];
  /** By column name. */
  readonly indexes: ReadonlyMap<string, IndexKind>;
}

/** Each index adds to the time that a large file takes to load. */
const SUGGESTED_INDEXES = 5;

/** Pairs are sought among this many columns, since trying one can cost a pass over the rows. */
const PAIR_CANDIDATES = 6;

/** A valid plan to start from. */
export function suggestPlan(contents: Contents, columns: readonly Column[]): Plan {
  // A price or a description that happens not to repeat is a poor id, so names that suggest keys come first.
  const ranked = columns.filter(canIndex).sort((a, b) => keyRank(a) - keyRank(b));
  const single = ranked.find(couldBeId);
  const id = single ? [single.name] : findUniquePair(contents, columns);
  const indexes = ranked
    // The id finds only an exact value. Text is worth an index as well, to be found by its first letters.
    .filter((column) => column !== single || column.kind === 'text')
    .slice(0, SUGGESTED_INDEXES)
    .map((column) => [column.name, column.isUnique && keyRank(column) <= 1 ? 'unique' : 'index'] as const);
  return { id, indexes: new Map(indexes) };
}

function keyRank({ name, kind }: Column): number {
  const words = name.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').replaceAll('_', ' ');
  if (/^\s*id$/i.test(words)) return 0;
  if (/\b(?:id|key|code|sku|uuid|guid|isbn|e-?mail|slug)\b/i.test(words)) return 1;
  return kind === 'text' || kind === 'list' ? 2 : 3;
}

function findUniquePair({ rows }: Contents, columns: readonly Column[]): string[] {
  const candidates = columns
    .filter((column) => canIdentify(column) && column.empty === 0 && column.distinct > 1)
    .slice(0, PAIR_CANDIDATES);
  for (const [position, second] of candidates.entries()) {
    for (const first of candidates.slice(0, position)) {
      if (first.distinct * second.distinct >= rows.length && !findRepeat(rows, [first, second]))
        return [first.name, second.name];
    }
  }
  return [];
}

/** A reason why a store would refuse the rows. */
export interface Problem {
  /** The column whose index is at fault, if the fault is an index's. */
  readonly column?: string;
  /** It names the lines concerned. */
  readonly message: string;
}

/** Every problem with a plan. What the analysis of the columns has cleared is not looked at again. */
export function problemsWith(
  { id, indexes }: Plan,
  contents: Contents,
  columns: readonly Column[],
): Problem[] {
  const parts = id.flatMap((part) => columns.filter(({ name }) => name === part));
  const isIdSound = parts.length === 0 || (parts.length === 1 && couldBeId(parts[0]!));
  const repeating = columns.filter(({ name, isUnique }) => !isUnique && indexes.get(name) === 'unique');
  return [
    { message: isIdSound ? undefined : problemWithId(contents, parts) },
    ...repeating.map((column) => ({ column: column.name, message: problemWithUnique(contents, column) })),
  ].filter((problem): problem is Problem => problem.message !== undefined);
}

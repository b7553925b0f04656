// Where matches may be found. Each source holds every match and knows its exact size, which is all that
// planning needs. The whole filter is tested on what it gives, so an index never changes an answer.
import type { IndexSpec } from '../../../core/src/definitions/index-spec.js';
import { nameOf } from '../../../core/src/errors.js';
import { BEYOND, comparePoints, type Point } from '../../../core/src/keys/compare.js';
import { distinctKeys } from '../../../core/src/keys/hash.js';
import { hasNull, toKey } from '../../../core/src/keys/key.js';
import { ALL_KEYS, withPrefix, type KeyRange } from '../../../core/src/keys/range.js';
import type { Key } from '../../../core/src/keys/types.js';
import type { IndexData } from '../../../core/src/tables/index-data.js';
import type { Run } from '../../../core/src/tables/postings.js';
import type { SortedPostings } from '../../../core/src/tables/sorted-postings.js';
import type { TableData } from '../../../core/src/tables/table-data.js';
import type { KeyClue, Term } from '../spec/compiled.js';
import { runOf, sizeOf } from './related.js';

/** The order of a run: by these fields, and then as in the table. */
export interface Order {
  readonly terms: readonly Omit<Term, 'read'>[];
  readonly collator?: Intl.Collator | undefined;
}

export interface Source {
  /** They may overlap. */
  readonly runs: readonly Run[];
  readonly size: number;
  /** The order of a lone run. Several are merged in no order that can be relied on. */
  readonly order: Order | undefined;
  /** How it is come by, in words. */
  readonly steps: readonly string[];
}

/** Past this, the keys of a compound index are not multiplied out any further. */
const MOST_COMBINATIONS = 1_000;

export function sourceOf(runs: readonly Run[], steps: readonly string[], order?: Order): Source {
  const size = runs.reduce((sum, run) => sum + sizeOf(run), 0);
  return { runs, size, order: runs.length === 1 ? order : undefined, steps };
}

export function wholeTable({ spec, order: { tree } }: TableData): Source {
  return sourceOf([{ tree, start: 0, end: tree.size }], [`Scan ${spec.name}.`], { terms: [] });
}

/** The entities with these ids, as far as there are any. */
export function withIds({ rows }: TableData, ids: Key[]): Run {
  return runOf(distinctKeys(ids).flatMap((id) => rows.slotOf(id) ?? []));
}

export function byId(table: TableData, clues: readonly KeyClue[]): Source | undefined {
  const { idFields, idSource, name } = table.spec;
  if (!idFields) return undefined;
  const { prefixes, fixed } = combinations(idFields, clues);
  if (fixed < idFields.length) return undefined;
  const ids = typeof idSource === 'string' ? prefixes.map((parts) => parts[0]!) : prefixes;
  return sourceOf([withIds(table, ids)], [`Look up ${name} by id.`]);
}

export function byIndex(table: TableData, index: IndexData, clues: readonly KeyClue[]): Source | undefined {
  const { spec, postings } = index;
  const { fields, tupleFields, options } = spec;
  const under = (keys: readonly Key[]): Source =>
    sourceOf(
      keys.map((key) => postings.under(key)),
      [`Look up ${keys.length === 1 ? 'a key' : `${keys.length} keys`} in ${nameOf(spec.place)}.`],
      orderOf(spec),
    );

  // A relation's key is whatever its index has filed. Otherwise only fields, of every entity, will do.
  const { keys: filed } =
    clues.find((clue) => clue.value.index === spec && !clue.normalize && clue.isElement === spec.each) ?? {};
  if (filed && !filed.some(hasNull)) return under(filed);
  if (!fields || options.where || (spec.each && typeof options.key !== 'string')) return undefined;

  const { prefixes, fixed } = combinations(fields, clues, spec);
  if (fixed === fields.length) {
    const keys = tupleFields ? prefixes : prefixes.map((parts) => parts[0]!);
    return spec.unique && keys.some(hasNull) ? undefined : under(keys);
  }
  if (!options.sorted || spec.each) return undefined;

  // A range is in the order of keys, which a collator or another normalizer would scatter.
  const { range } =
    clues.find(
      ({ value, range, normalize }) =>
        range && value.field === fields[fixed] && normalize === options.normalize && !options.collator,
    ) ?? {};
  const runIn = (keys: KeyRange): Run => (postings as SortedPostings).inRange(keys);
  // A unique index leaves out null, which is in no range, and tuples with a null part, which may be.
  const mayLack = spec.unique && (tupleFields || !range || comparePoints(range.high, []) > 0);
  if (mayLack && sizeOf(runIn(ALL_KEYS)) < table.rows.size) return undefined;
  return sourceOf(
    prefixes.map((parts) => runIn(tupleFields ? afterPrefix(parts, range) : (range ?? ALL_KEYS))),
    [`${range || fixed > 0 ? 'Read a range of' : 'Walk'} ${nameOf(spec.place)}.`],
    options.normalize ? undefined : orderOf(spec, fields.slice(fixed)),
  );
}

/** The order of an index's entries, where `free` are the fields of the key that vary among them. */
export function orderOf(
  { options: { orderBy = [], collator } }: IndexSpec,
  free: readonly string[] = [],
): Order {
  const within = [orderBy]
    .flat()
    .map((field) => (field[0] === '-' ? { field: field.slice(1), direction: -1 } : { field, direction: 1 }));
  return { terms: [...free.map((field) => ({ field, direction: 1 })), ...within], collator };
}

/** Every way to fill the leading fields that the clues fix, in the form that an index files. */
function combinations(
  fields: readonly string[],
  clues: readonly KeyClue[],
  spec?: IndexSpec,
): { prefixes: Key[][]; fixed: number } {
  let prefixes: Key[][] = [[]];
  let fixed = 0;
  for (; fixed < fields.length; fixed++) {
    const { keys, normalize } =
      clues.find(
        (clue) =>
          clue.keys &&
          clue.value.field === fields[fixed] &&
          clue.isElement === !!spec?.each &&
          (!clue.normalize || clue.normalize === spec?.options.normalize),
      ) ?? {};
    if (!keys || (prefixes.length > 1 && prefixes.length * keys.length > MOST_COMBINATIONS)) break;
    const parts = normalize || !spec?.normalize ? keys : keys.map((key) => toKey(key, spec));
    prefixes = prefixes.flatMap((prefix) => parts.map((part) => [...prefix, part]));
  }
  return { prefixes, fixed };
}

/** The tuples that begin with some parts and have their next part in a range. */
function afterPrefix(parts: readonly Key[], range: KeyRange | undefined): KeyRange {
  if (!range) return withPrefix(parts);
  const point = (part: Point, isPast: boolean): Point =>
    isPast ? [...parts, part, BEYOND] : [...parts, part];
  return {
    low: point(range.low, range.isLowOpen),
    isLowOpen: false,
    high: point(range.high, !range.isHighOpen),
    isHighOpen: true,
  };
}

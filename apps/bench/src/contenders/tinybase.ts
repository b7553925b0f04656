import type { Row } from '../workloads/row.js';
import { load as loadUnsorted, type TinyBaseContender } from './tinybase-unsorted.js';

/** The one slice of the sorted index. */
export const EVERY_ROW = 'all';

// TinyBase's default sorter never answers "equal", so it would find tied scores out of order on every write.
function compareScores(a: unknown, b: unknown): number {
  return (a as number) - (b as number);
}

/** TinyBase with all three indexes. The sorted one is a single slice with the score as its sort key. */
export function load(rows: Row[]): TinyBaseContender {
  const contender = loadUnsorted(rows);
  const { indexes } = contender;
  indexes.setIndexDefinition('score', 'rows', () => EVERY_ROW, 'score', undefined, compareScores);

  // Reading a slice copies its ids, so they are kept until it changes, as `useSliceRowIds` keeps them.
  let ids: string[] | undefined;
  indexes.addSliceRowIdsListener('score', EVERY_ROW, () => (ids = undefined));
  const rankedIds = (): string[] => (ids ??= indexes.getSliceRowIds('score', EVERY_ROW));

  return {
    ...contender,
    insertMany: (added) => contender.store.transaction(() => added.forEach(contender.insert)),
    pageFrom: (score, count) => contender.pageAmong(rankedIds(), score, count),
    pageAt: (position, count) =>
      rankedIds()
        .slice(position, position + count)
        .map((id) => contender.byId(id)!),
  };
}

import { createLiveQueryCollection, eq, useLiveQuery } from '@tanstack/react-db';
import { load } from '../../contenders/tanstack.js';
import type { Row } from '../../workloads/row.js';
import type { Binding } from '../list.js';
import { measureList, timeLoad, type PageJob, type PageResults } from '../measure.js';

function bind(rows: Row[]): Binding {
  const contender = load(rows);
  const { collection } = contender;
  // Selecting only the id keeps the list from rendering when a row's other fields change.
  const ranked = createLiveQueryCollection((query) =>
    query
      .from({ row: collection })
      .orderBy(({ row }) => row.score)
      .select(({ row }) => ({ id: row.id })),
  );
  return {
    contender,
    useRankedIds: () => useLiveQuery(ranked).data.map((row) => row.id),
    // Queries that only test equality share one subscription. With `findOne` each would have its own.
    useRow: (id) =>
      useLiveQuery({ query: (query) => query.from({ row: collection }).where(({ row }) => eq(row.id, id)) })
        .data[0],
  };
}

/** Times the list on TanStack DB's live queries. */
export function measure(job: PageJob): Promise<PageResults> {
  return measureList(bind, job);
}

/** Times the load on a cold page. */
export function measureLoad(rows: Row[]): number {
  return timeLoad(bind, rows);
}

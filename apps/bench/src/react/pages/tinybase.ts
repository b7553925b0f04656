import { useRow, useSliceRowIds } from 'tinybase/ui-react';
import { EVERY_ROW, load } from '../../contenders/tinybase.js';
import type { Row } from '../../workloads/row.js';
import type { Binding } from '../list.js';
import { measureList, timeLoad, type PageJob, type PageResults } from '../measure.js';

function bind(rows: Row[]): Binding {
  const contender = load(rows);
  return {
    contender,
    useRankedIds: () => useSliceRowIds('score', EVERY_ROW, contender.indexes),
    useRow: (id) => useRow('rows', id, contender.store) as Omit<Row, 'id'>,
  };
}

/** Times the list on TinyBase's hooks. */
export function measure(job: PageJob): Promise<PageResults> {
  return measureList(bind, job);
}

/** Times the load on a cold page. */
export function measureLoad(rows: Row[]): number {
  return timeLoad(bind, rows);
}

import { createHooks } from 'keyfold/react';
import { load } from '../../contenders/keyfold.js';
import type { Row } from '../../workloads/row.js';
import type { Binding } from '../list.js';
import { measureList, timeLoad, type PageJob, type PageResults } from '../measure.js';

function bind(rows: Row[]): Binding {
  const contender = load(rows);
  const { useEntity, useSelector } = createHooks(contender.store);
  return {
    contender,
    useRankedIds: () => useSelector((state) => state.rows.by.score.all().ids()),
    useRow: (id) => useEntity('rows', id),
  };
}

/** Times the list on Keyfold's hooks. */
export function measure(job: PageJob): Promise<PageResults> {
  return measureList(bind, job);
}

/** Times the load on a cold page. */
export function measureLoad(rows: Row[]): number {
  return timeLoad(bind, rows);
}

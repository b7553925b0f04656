import { createElement } from 'react';
import { Provider, useSelector } from 'react-redux';
import { load, type State } from '../../contenders/redux.js';
import type { Row } from '../../workloads/row.js';
import type { Binding } from '../list.js';
import { measureList, timeLoad, type PageJob, type PageResults } from '../measure.js';

function bind(rows: Row[]): Binding {
  const contender = load(rows);
  return {
    contender,
    Provider: ({ children }) => createElement(Provider, { store: contender.store, children }),
    useRankedIds: () => useSelector((state: State) => state.ids),
    useRow: (id) => useSelector((state: State) => state.entities[id]),
  };
}

/** Times the list on React Redux. */
export function measure(job: PageJob): Promise<PageResults> {
  return measureList(bind, job);
}

/** Times the load on a cold page. */
export function measureLoad(rows: Row[]): number {
  return timeLoad(bind, rows);
}

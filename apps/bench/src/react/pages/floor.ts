import { useCallback, useSyncExternalStore } from 'react';
import { load } from '../../contenders/floor.js';
import type { Row } from '../../workloads/row.js';
import type { Binding } from '../list.js';
import { measureList, timeLoad, type PageJob, type PageResults } from '../measure.js';

function bind(rows: Row[]): Binding {
  const contender = load(rows);
  const rankIds = (): string[] => contender.pageAt(0, Infinity).map((row) => row.id);
  let ids = rankIds();

  // The list is never unmounted, so nothing needs unsubscribing.
  function subscribeToOrder(listener: () => void): () => void {
    contender.watchOrder(() => {
      ids = rankIds();
      listener();
    });
    return () => {};
  }

  function useRow(id: string): Row | undefined {
    const subscribe = useCallback(
      (listener: () => void) => {
        contender.watchId(id, listener);
        return () => {};
      },
      [id],
    );
    return useSyncExternalStore(subscribe, () => contender.byId(id));
  }

  return { contender, useRankedIds: () => useSyncExternalStore(subscribeToOrder, () => ids), useRow };
}

/** Times the list on hooks written by hand. */
export function measure(job: PageJob): Promise<PageResults> {
  return measureList(bind, job);
}

/** Times the load on a cold page. */
export function measureLoad(rows: Row[]): number {
  return timeLoad(bind, rows);
}

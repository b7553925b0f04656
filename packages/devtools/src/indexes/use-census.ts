import type { IndexInfo } from 'keyfold/extend';
import { useEffect, useState } from 'react';
import { attempt, type Outcome } from '../attempt.js';
import type { AnyTable } from '../reading.js';
import { takeCensus, type Census } from './census.js';

/** A table up to this size is counted again whenever it changes. A larger one waits to be asked. */
const LIVE_LIMIT = 5000;

/** How long to count before letting the page run, in milliseconds. */
const TIME_SLICE = 8;

/** The latest count of an index. */
export interface CensusStatus {
  /** `undefined` until the first count ends. */
  readonly outcome: Outcome<Census> | undefined;
  readonly status: 'current' | 'counting' | 'stale';
  recount(): void;
}

/** Counts an index in the background. */
export function useCensus(table: AnyTable, index: IndexInfo): CensusStatus {
  const [wanted, setWanted] = useState(table);
  const [done, setDone] = useState<{ readonly table: AnyTable; readonly outcome: Outcome<Census> }>();
  const counting = done?.table !== wanted;
  const isLive = Math.min(table.size, wanted.size) <= LIVE_LIMIT;
  if (isLive && !counting && wanted !== table) setWanted(table);

  useEffect(() => {
    const census = takeCensus(wanted, index);
    let timer = setTimeout(work);
    function work(): void {
      const deadline = performance.now() + TIME_SLICE;
      do {
        const step = attempt(() => census.next());
        if (!step.ok) return setDone({ table: wanted, outcome: step });
        if (step.value.done)
          return setDone({ table: wanted, outcome: { ok: true, value: step.value.value } });
      } while (performance.now() < deadline);
      timer = setTimeout(work);
    }
    return () => clearTimeout(timer);
  }, [wanted, index]);

  return {
    outcome: done?.outcome,
    status: isLive || done?.table === table ? 'current' : counting ? 'counting' : 'stale',
    recount: () => setWanted(table),
  };
}

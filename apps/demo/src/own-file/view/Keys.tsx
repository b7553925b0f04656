import { type ReactNode, useEffect, useState } from 'react';
import { formatNumber } from '../../format.js';
import type { Plan, Problem } from '../keys/plan.js';
import { count } from '../reader/index.js';
import { type Layout, layOut } from '../table/layout.js';
import type { RowStore } from '../table/store.js';
import type { FileWorker } from '../worker/client.js';
import { loadStore } from '../worker/load.js';
import type { Preview } from '../worker/protocol.js';
import { IdFields } from './IdFields.js';
import { IndexTable } from './IndexTable.js';
import { messageOf } from './use-reading.js';

/** A store with all of a file's rows in it. */
export interface Loaded {
  readonly store: RowStore;
  readonly layout: Layout;
}

interface KeysProps {
  readonly preview: Preview;
  /** `undefined` while the file is being read again. */
  readonly worker: FileWorker | undefined;
  readonly onLoad: (loaded: Loaded) => void;
}

/** Lets the user choose the id and indexes, checks them against every row, and loads the store. */
export function Keys({ preview, worker, onLoad }: KeysProps): ReactNode {
  const { columns, size } = preview;
  const [plan, setPlan] = useState(preview.suggestion);
  const [verdict, setVerdict] = useState<{ plan: Plan; worker: FileWorker; problems: readonly Problem[] }>();
  const [isWanted, setWanted] = useState(false);
  const [progress, setProgress] = useState(0);
  const problems = verdict?.plan === plan && verdict.worker === worker ? verdict.problems : undefined;
  const isValid = problems?.length === 0;
  const isInvalid = problems !== undefined && !isValid;
  const general = problems?.find(({ column }) => column === undefined);
  if (isWanted && isInvalid) setWanted(false);

  // The worker answers in order, so the last verdict to arrive is that of the latest plan.
  useEffect(() => {
    void worker
      ?.call('problemsWith', plan)
      .catch((error: unknown) => [{ message: messageOf(error) }])
      .then((found) => setVerdict({ plan, worker, problems: found }));
  }, [plan, worker]);

  useEffect(() => {
    if (!isWanted || !isValid || !worker) return;
    const loading = new AbortController();
    const layout = layOut(plan, columns);
    loadStore(worker, layout, { signal: loading.signal, onProgress: setProgress }).then(
      (store) => {
        setWanted(false);
        onLoad({ store, layout });
      },
      (error: unknown) => {
        if (!loading.signal.aborted) setVerdict({ plan, worker, problems: [{ message: messageOf(error) }] });
      },
    );
    return () => loading.abort();
  }, [isWanted, isValid, worker, plan, columns, onLoad]);

  function toggleLoading(): void {
    setProgress(0);
    setWanted(!isWanted && !isInvalid);
  }

  return (
    <section className="panel" aria-label="Keys">
      <div className="panel-header">
        <h3>Choose the keys</h3>
      </div>
      <div className="panel-body stack">
        <IdFields columns={columns} id={plan.id} onChange={(id) => setPlan({ ...plan, id })} />
        {general && (
          <p className="alert error" role="alert">
            {general.message}
          </p>
        )}
        <IndexTable
          columns={columns}
          indexes={plan.indexes}
          problems={problems ?? []}
          onChange={(indexes) => setPlan({ ...plan, indexes })}
        />
        <div className="own-file-submit">
          <button
            type="button"
            className={isWanted ? undefined : 'primary'}
            aria-disabled={isInvalid}
            onClick={toggleLoading}
          >
            {isWanted ? 'Cancel' : `Explore ${count(size, 'row')}`}
          </button>
          {isInvalid && <span className="muted">These keys do not fit the file, as noted above.</span>}
          {isWanted && (
            <>
              <progress aria-label="Loading the store" value={progress} max={size} />
              <span className="muted number">
                {formatNumber(progress)} of {formatNumber(size)}
              </span>
            </>
          )}
        </div>
      </div>
    </section>
  );
}

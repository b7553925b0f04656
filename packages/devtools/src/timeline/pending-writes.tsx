import type { ReactElement } from 'react';
import type { PendingWrite } from '../../../ledger/src/index.js';
import { CappedList } from '../ui/capped-list.js';
import { counted } from '../ui/words.js';
import { EntityChange, summaryOf } from './entity-change.js';

function Write({ write }: { readonly write: PendingWrite }): ReactElement {
  const { label, origin, isQueued, changes } = write;
  return (
    <>
      <p className="change-head">
        <strong>{label ?? 'No label'}</strong>{' '}
        <span className="origin">{isQueued ? 'queued' : 'pending'}</span>{' '}
        <span className="muted">
          Origin {origin} · {changes.length > 0 ? counted(changes.length, 'change') : 'shows nothing for now'}
        </span>
      </p>
      <CappedList className="changes" items={changes} step={5}>
        {(change) => <EntityChange change={change} summary={summaryOf(change)} />}
      </CappedList>
    </>
  );
}

/** The optimistic writes and queued mutations that await their answer, oldest first, with what each shows. */
export function PendingWrites({ writes }: { readonly writes: readonly PendingWrite[] }): ReactElement {
  return (
    <div className="commit section" role="group" aria-label="Unconfirmed writes" tabIndex={0}>
      <h3>{counted(writes.length, 'write')} not yet confirmed</h3>
      <CappedList className="changes" items={writes} step={10}>
        {(write) => <Write write={write} />}
      </CappedList>
    </div>
  );
}

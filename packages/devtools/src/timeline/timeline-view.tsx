import type { ReactElement } from 'react';
import type { Entry } from '../monitor.js';
import { growthOf, tablesChangedBy, type AnyCommit } from '../reading.js';
import { Listbox } from '../rows/listbox.js';
import { usePanel } from '../shell/context.js';
import { Empty } from '../ui/notes.js';
import { counted, figure } from '../ui/words.js';
import { CommitDetail } from './commit-detail.js';
import { PendingWrites } from './pending-writes.js';

/** `users +2, teams`. */
function outlineOf(commit: AnyCommit): string {
  return tablesChangedBy(commit)
    .map((table) => {
      const growth = growthOf(commit, table);
      return growth === 0 ? table : `${table} ${growth > 0 ? '+' : '−'}${figure(Math.abs(growth))}`;
    })
    .join(', ');
}

function CommitRow({ entry: { number, commit } }: { readonly entry: Entry }): ReactElement {
  const woken = usePanel().monitor.inspector.wokenBy(commit);
  return (
    <>
      <span className="number">#{figure(number)}</span>
      <span className="label">
        {commit.label} <span className="muted">{outlineOf(commit)}</span>
      </span>
      <span className="origin">{commit.origin}</span>
      <span className="count">woke {figure(woken)}</span>
    </>
  );
}

/** The latest commits, newest first, and the details of the selected one. */
export function TimelineView(): ReactElement {
  const { monitor, view, navigation } = usePanel();
  const { selection, paused } = navigation;

  // When newer commits push the selected one out, the list stops where it was, so its neighbours stay in reach.
  const overtaken = selection && !view.entries.includes(selection.entry) ? selection.entries : undefined;
  const held = paused ?? overtaken;
  const entries = held ?? view.entries;
  const newest = entries[0];
  const writes = monitor.ledger.pending;
  const queued = writes.filter(({ isQueued }) => isQueued).length;
  if (!newest && writes.length > 0) return <PendingWrites writes={writes} />;
  if (!newest) {
    return <Empty title="No commits yet">Each write to the store appears here, with what it changed.</Empty>;
  }

  function select(position: number): void {
    const entry = entries[position]!;
    navigation.go({ selection: { entry, entries } });
    if (view.moment) monitor.travel({ entry, side: view.moment.side });
  }

  function togglePause(): void {
    navigation.go(
      held ? { paused: undefined, selection: overtaken ? undefined : selection } : { paused: entries },
    );
  }

  function clear(): void {
    navigation.go({ selection: undefined, paused: undefined });
    monitor.clearHistory();
  }

  function status(): string {
    if (held) return `Paused, ${figure(view.commitCount - newest!.number)} newer`;
    const total = counted(view.commitCount, 'commit');
    return entries.length < view.commitCount ? `Last ${figure(entries.length)} of ${total}` : total;
  }

  return (
    <div className="timeline">
      <div className="commits">
        <div className="toolbar">
          <span className="muted">{status()}</span>
          <button type="button" onClick={togglePause}>
            {held ? 'Resume' : 'Pause'}
          </button>
          <button type="button" onClick={clear}>
            Clear
          </button>
        </div>
        {writes.length > 0 && (
          <button
            type="button"
            className="unconfirmed"
            aria-pressed={!selection}
            onClick={() => navigation.go({ selection: undefined })}
          >
            {figure(writes.length - queued)} pending, {figure(queued)} queued
          </button>
        )}
        <Listbox
          id="commit"
          label="Commits"
          count={entries.length}
          selected={selection ? entries.indexOf(selection.entry) : -1}
          onSelect={select}
        >
          {(position) => <CommitRow entry={entries[position]!} />}
        </Listbox>
      </div>
      {selection ? (
        <CommitDetail entry={selection.entry} />
      ) : writes.length > 0 ? (
        <PendingWrites writes={writes} />
      ) : (
        <Empty title="No commit selected">Pick one to see what it changed, or to travel to it.</Empty>
      )}
    </div>
  );
}

import { useMemo, type ReactElement } from 'react';
import type { Departures } from '../departures.js';
import { tableIn, type AnyCommit } from '../reading.js';
import { usePanel } from '../shell/context.js';
import { CappedList } from '../ui/capped-list.js';
import { KeyLink } from '../ui/links.js';
import { Value } from '../ui/value.js';
import { counted, figure } from '../ui/words.js';
import { EntityChange, summaryOf, type AnyChange } from './entity-change.js';
import { touchedKeys } from './touched-keys.js';

/** The touched keys are listed for this many changes. */
const MAX_KEYED_CHANGES = 1000;

function summaryIn(commit: AnyCommit, change: AnyChange, departures: Departures): string {
  if (!change.after) return departures.reasonFor(commit, change);
  if (!change.moved) return summaryOf(change);
  const [from, to] = [commit.previous, commit.state].map((state) =>
    figure(tableIn(state, change.table).indexOf(change.id)),
  );
  return `moved from position ${from} to ${to}`;
}

function TouchedKeys({ changes }: Pick<AnyCommit, 'changes'>): ReactElement {
  const { tables } = usePanel().monitor.inspector;
  const touched = useMemo(
    () => touchedKeys(tables.values(), changes.slice(0, MAX_KEYED_CHANGES)),
    [tables, changes],
  );
  if (touched.length === 0) return <p className="muted">None.</p>;
  return (
    <ul className="pairs" aria-label="Index keys touched">
      {touched.map(({ index, keys }, position) => (
        <li key={position}>
          <span className="name">
            {index.table}.{index.name}
          </span>
          <CappedList className="chips" items={keys} step={8}>
            {({ key, entered, left }) => (
              <KeyLink index={index} of={key}>
                <Value of={key} />
                {entered > 0 && <b className="gain"> +{figure(entered)}</b>}
                {left > 0 && <b className="loss"> −{figure(left)}</b>}
              </KeyLink>
            )}
          </CappedList>
        </li>
      ))}
    </ul>
  );
}

/**
 * The before and after of each entity in a commit, and the keys touched. Rendering it reads `commit.changes`.
 */
export function CommitChanges({ commit }: { readonly commit: AnyCommit }): ReactElement {
  const { changes } = commit;
  const { departures } = usePanel().monitor;
  return (
    <div className="commit-changes">
      <div className="section">
        <h4>{counted(changes.length, 'change')}</h4>
        <CappedList className="changes" items={changes} step={10}>
          {(change) => <EntityChange change={change} summary={summaryIn(commit, change, departures)} />}
        </CappedList>
      </div>
      <div className="section">
        <h4>
          Index keys touched
          {changes.length > MAX_KEYED_CHANGES && ` by the first ${figure(MAX_KEYED_CHANGES)}`}
        </h4>
        <TouchedKeys changes={changes} />
      </div>
    </div>
  );
}

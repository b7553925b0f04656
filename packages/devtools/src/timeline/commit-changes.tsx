import type { Change } from 'keyfold';
import type { UnknownTables } from 'keyfold/extend';
import { useMemo, type ReactElement } from 'react';
import { abbreviate } from '../literals/format.js';
import { tableIn, type AnyCommit } from '../reading.js';
import { usePanel } from '../shell/context.js';
import { CappedList } from '../ui/capped-list.js';
import { EntityLink, KeyLink } from '../ui/links.js';
import { Value } from '../ui/value.js';
import { counted, figure } from '../ui/words.js';
import { ABSENT, diffEntity, MAX_DIFFERENCES } from './diff.js';
import { touchedKeys } from './touched-keys.js';

/** The touched keys are listed for this many changes. */
const MAX_KEYED_CHANGES = 1000;

const VALUE_LENGTH = 500;

interface ChangeProps {
  readonly commit: AnyCommit;
  readonly change: Change<UnknownTables>;
}

function summaryOf({ commit, change: { table, id, before, after, moved } }: ChangeProps): string {
  if (!before) return 'added';
  if (!after) return commit.origin === 'cache' ? 'evicted' : 'removed';
  if (!moved) return 'updated';
  const [from, to] = [commit.previous, commit.state].map((state) =>
    figure(tableIn(state, table).indexOf(id)),
  );
  return `moved from position ${from} to ${to}`;
}

function EntityChange({ commit, change }: ChangeProps): ReactElement {
  const differences = useMemo(() => diffEntity(change.before, change.after), [change]);
  return (
    <>
      <p className="change-head">
        <strong>{change.table}</strong> <EntityLink table={change.table} id={change.id} />{' '}
        <span className="muted">{summaryOf({ commit, change })}</span>
      </p>
      <CappedList className="pairs" items={differences}>
        {({ path, before, after }) => (
          <>
            <span className="name">{path}</span>
            <span className="difference">
              {before !== ABSENT && <del>{abbreviate(before, VALUE_LENGTH)}</del>}
              {after !== ABSENT && <ins>{abbreviate(after, VALUE_LENGTH)}</ins>}
            </span>
          </>
        )}
      </CappedList>
      {differences.length === MAX_DIFFERENCES && (
        <p className="muted">At most {MAX_DIFFERENCES} are listed.</p>
      )}
    </>
  );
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
  return (
    <div className="commit-changes">
      <div className="section">
        <h4>{counted(changes.length, 'change')}</h4>
        <CappedList className="changes" items={changes} step={10}>
          {(change) => <EntityChange commit={commit} change={change} />}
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

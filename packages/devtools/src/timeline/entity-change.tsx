import type { Change } from 'keyfold';
import type { UnknownTables } from 'keyfold/extend';
import { useMemo, type ReactElement } from 'react';
import { abbreviate } from '../literals/format.js';
import { CappedList } from '../ui/capped-list.js';
import { EntityLink } from '../ui/links.js';
import { ABSENT, diffEntity, MAX_DIFFERENCES } from './diff.js';

export type AnyChange = Change<UnknownTables>;

const VALUE_LENGTH = 500;

/** A change in one word. */
export function summaryOf({ before, after, moved }: AnyChange): string {
  return !before ? 'added' : !after ? 'removed' : moved ? 'moved' : 'updated';
}

/** One entity's before and after, field by field. */
export function EntityChange({
  change,
  summary,
}: {
  readonly change: AnyChange;
  readonly summary: string;
}): ReactElement {
  const differences = useMemo(() => diffEntity(change.before, change.after), [change]);
  return (
    <>
      <p className="change-head">
        <strong>{change.table}</strong> <EntityLink table={change.table} id={change.id} />{' '}
        <span className="muted">{summary}</span>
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

import type { ReactElement } from 'react';
import { conflictsOf, EntityMap, type Aside, type Conflict } from '../../../ledger/src/index.js';
import { usePanel } from '../shell/context.js';
import { CappedList } from '../ui/capped-list.js';
import { Value } from '../ui/value.js';

/** The entities that a table lacks because they are held or evicted, each with the reason. */
export function SetAside({ entities }: { readonly entities: readonly Aside[] }): ReactElement {
  const { ledger } = usePanel().monitor;
  const conflicts = new EntityMap<Conflict>();
  for (const conflict of conflictsOf(ledger.store)) conflicts.set(conflict.table, conflict.id, conflict);

  function explanationOf({ table, id, reason }: Aside): string {
    if (reason === 'held') return conflicts.get(table, id)?.error.message ?? 'It breaks a constraint.';
    const fate = ledger.asideOf(table, id)
      ? 'It is still kept, with its unique keys.'
      : 'The next read loads it again.';
    return `A loader made room. ${fate}`;
  }

  return (
    <div className="details section" role="group" aria-label="Held or evicted" tabIndex={0}>
      <CappedList className="changes" items={entities}>
        {(aside) => (
          <>
            <p className="change-head">
              <Value of={aside.id} /> <span className="origin">{aside.reason}</span> {explanationOf(aside)}
            </p>
            <p className="change-head">
              <Value of={aside.entity} limit={300} />
            </p>
          </>
        )}
      </CappedList>
    </div>
  );
}

import { useState, type ReactElement } from 'react';
import type { Entry } from '../monitor.js';
import { usePanel } from '../shell/context.js';
import { counted, entityCount, figure } from '../ui/words.js';
import { CommitChanges } from './commit-changes.js';
import { HEAVY } from './weight.js';

const SIDES = ['before', 'after'] as const;

function timeOf({ time }: Entry): string {
  return new Date(time).toLocaleTimeString('en-GB', {
    hour: '2-digit',
    minute: '2-digit',
    second: '2-digit',
    fractionalSecondDigits: 3,
  });
}

/** A heavy commit is not compared until the user asks, so that arrowing past it costs nothing. */
function Changes({ entry }: { readonly entry: Entry }): ReactElement {
  const [asked, setAsked] = useState(false);
  if (asked || entry.weight <= HEAVY) return <CommitChanges commit={entry.commit} />;
  return (
    <div className="empty">
      <p>This commit wrote about {entityCount(entry.weight)}. Comparing them takes a moment.</p>
      <button type="button" onClick={() => setAsked(true)}>
        Show the changes
      </button>
    </div>
  );
}

/** One commit: where it came from, whom it woke, what it changed, and the way to travel to it. */
export function CommitDetail({ entry }: { readonly entry: Entry }): ReactElement {
  const { monitor, view } = usePanel();
  const { commit, number, watchers } = entry;
  const woken = monitor.inspector.wokenBy(commit);
  return (
    <div className="commit" role="group" aria-label="Commit">
      <div className="commit-head">
        <div>
          <h3>
            #{figure(number)} {commit.label ?? 'No label'}
          </h3>
          <p className="muted">
            Origin {commit.origin} · {timeOf(entry)} · woke {figure(woken)} of{' '}
            {counted(Math.max(watchers, woken), 'watcher')}
          </p>
        </div>
        <div className="segments" role="group" aria-label="Time travel">
          {SIDES.map((side) => {
            const isShown = view.moment?.entry === entry && view.moment.side === side;
            return (
              <button
                key={side}
                type="button"
                aria-pressed={isShown}
                onClick={() => monitor.travel(isShown ? null : { entry, side })}
              >
                Travel to {side}
              </button>
            );
          })}
        </div>
      </div>
      <Changes key={number} entry={entry} />
    </div>
  );
}

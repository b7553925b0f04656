import { useId, useRef, type ReactNode } from 'react';
import { ConnectionForm } from './ConnectionForm.js';
import { HeldPlaces } from './HeldPlaces.js';
import { PlaceRow } from './PlaceRow.js';
import './places.css';
import { useStatus, type Connection } from './status.js';
import { useIds } from './store.js';

const CONNECTION_NAMES: Record<Connection, string> = {
  local: 'On this device only',
  connecting: 'Connecting…',
  connected: 'Connected',
  offline: 'Offline, retrying',
  refused: 'Refused',
};

/** The list of saved places, with its conflicts and its connection to a sync server. */
export function SavedPlaces(): ReactNode {
  const headingId = useId();
  const heading = useRef<HTMLHeadingElement>(null);
  const ids = useIds('places');
  const { connection, problem, canSave } = useStatus();

  /** For buttons that vanish when pressed, and would leave the keyboard nowhere. */
  function keepFocus(): void {
    heading.current?.focus({ preventScroll: true });
  }

  return (
    <section className="panel saved-places" aria-labelledby={headingId}>
      <div className="panel-header">
        <h2 ref={heading} id={headingId} tabIndex={-1}>
          Saved places
        </h2>
        <span className="badge" data-connection={connection} role="status">
          {CONNECTION_NAMES[connection]}
        </span>
      </div>
      <div className="panel-body stack">
        {!canSave && (
          <p className="alert warning">This browser forbids storage, so it cannot keep the list.</p>
        )}
        <HeldPlaces onResolve={keepFocus} />
        {ids.length === 0 ? (
          <p className="muted">No places yet. Open a city and choose Save place.</p>
        ) : (
          <ol className="saved-places-list">
            {ids.map((id, position) => (
              <PlaceRow key={id} id={id} isFirst={position === 0} onRemove={keepFocus} />
            ))}
          </ol>
        )}
        <ConnectionForm />
        {problem && (
          <p className="alert error" role="alert">
            {problem}
          </p>
        )}
      </div>
    </section>
  );
}

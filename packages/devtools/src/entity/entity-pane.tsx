import { useEffect, useRef, useState, type KeyboardEvent, type ReactElement } from 'react';
import { toSource } from '../literals/format.js';
import { tableIn } from '../reading.js';
import { Boundary } from '../shell/boundary.js';
import { usePanel } from '../shell/context.js';
import type { EntityAddress } from '../shell/navigation.js';
import { Icon } from '../ui/icons.js';
import { Empty } from '../ui/notes.js';
import { Value } from '../ui/value.js';
import { Fields } from './fields.js';
import { Relations } from './relations.js';

function Details({ address }: { readonly address: EntityAddress }): ReactElement {
  const { monitor, view } = usePanel();
  const table = monitor.inspector.tables.get(address.table);
  const entity = table && tableIn(view.state, table.name).get(address.id);
  if (!entity) {
    return (
      <Empty title="Not in the table">It was removed, or had yet to be added at the moment shown.</Empty>
    );
  }
  return (
    <div className="details">
      <div className="section">
        <h4>Fields</h4>
        <Fields table={table} entity={entity} />
      </div>
      <Relations table={table} entity={entity} />
    </div>
  );
}

/** The element that has the focus, inside whichever shadow roots. */
function focusedElement(): HTMLElement | null {
  let element = document.activeElement;
  while (element?.shadowRoot?.activeElement) element = element.shadowRoot.activeElement;
  return element as HTMLElement | null;
}

/** One entity, beside the current view or over it. It takes the focus, and hands it back on closing. */
export function EntityPane({ address }: { readonly address: EntityAddress }): ReactElement {
  const { navigation } = usePanel();
  const heading = useRef<HTMLHeadingElement>(null);
  const [opener] = useState(focusedElement);

  useEffect(() => heading.current?.focus(), [address]);

  function close(): void {
    navigation.go({ trail: [] });
    // In a narrow panel the opener is hidden until the next render.
    requestAnimationFrame(() => opener?.focus());
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== 'Escape') return;
    event.preventDefault();
    close();
  }

  return (
    <div className="entity" role="group" aria-label="Entity" onKeyDown={onKeyDown}>
      <div className="entity-head">
        {navigation.trail.length > 1 && (
          <button
            type="button"
            className="quiet"
            aria-label="Previous entity"
            onClick={() => navigation.go({ trail: navigation.trail.slice(0, -1) })}
          >
            <Icon name="back" />
          </button>
        )}
        <h3 ref={heading} tabIndex={-1}>
          <span>{address.table}</span> <Value of={address.id} />
        </h3>
        <button type="button" className="quiet" aria-label="Close entity" onClick={close}>
          <Icon name="close" />
        </button>
      </div>
      <Boundary key={toSource([address.table, address.id])}>
        <Details address={address} />
      </Boundary>
    </div>
  );
}

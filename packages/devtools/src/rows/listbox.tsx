import type { KeyboardEvent, ReactElement, ReactNode } from 'react';
import { useVirtualRows } from './use-virtual-rows.js';

interface ListboxProps {
  /** Unique within the panel. */
  readonly id: string;
  readonly label: string;
  readonly count: number;
  /** The position of the selected option, or -1. */
  readonly selected: number;
  readonly onSelect: (position: number) => void;
  readonly children: (position: number) => ReactNode;
}

/** A virtualized list with one selected option, which the arrow keys move. */
export function Listbox({ id, label, count, selected, onSelect, children }: ListboxProps): ReactElement {
  const { scroller, height, rows, reveal, rowFor } = useVirtualRows(count, selected);

  function onKeyDown(event: KeyboardEvent): void {
    const next = rowFor(event.key);
    if (next === undefined) return;
    event.preventDefault();
    onSelect(next);
    reveal(next);
  }

  return (
    <div
      ref={scroller}
      className="listbox"
      role="listbox"
      tabIndex={0}
      aria-label={label}
      aria-activedescendant={selected < 0 ? undefined : `${id}-${selected}`}
      onKeyDown={onKeyDown}
    >
      <div className="rows" style={{ height }}>
        {rows.map(({ index, top }) => (
          // Keyed by position, so that a click still lands while the list moves under the pointer.
          <div
            key={index}
            id={`${id}-${index}`}
            className="row option"
            role="option"
            aria-selected={index === selected}
            aria-posinset={index + 1}
            aria-setsize={count}
            style={{ top }}
            onClick={() => onSelect(index)}
          >
            {children(index)}
          </div>
        ))}
      </div>
    </div>
  );
}

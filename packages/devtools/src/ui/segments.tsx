import type { ReactElement } from 'react';

interface SegmentsProps {
  readonly label: string;
  readonly titles: readonly string[];
  readonly selected: number;
  readonly onSelect: (position: number) => void;
}

/** A choice of one among a few, as a row of buttons. */
export function Segments({ label, titles, selected, onSelect }: SegmentsProps): ReactElement {
  return (
    <div className="segments" role="group" aria-label={label}>
      {titles.map((title, position) => (
        <button
          key={position}
          type="button"
          aria-pressed={position === selected}
          onClick={() => onSelect(position)}
        >
          {title}
        </button>
      ))}
    </div>
  );
}

import { useState, type ReactElement, type ReactNode } from 'react';
import { figure } from './words.js';

interface CappedListProps<Item> {
  readonly items: readonly Item[];
  readonly className: string;
  /** How many to show at first, and to add with each click. */
  readonly step?: number;
  readonly children: (item: Item) => ReactNode;
}

/** The start of a list of any length, and a button for more. */
export function CappedList<Item>({
  items,
  className,
  step = 20,
  children,
}: CappedListProps<Item>): ReactElement {
  const [shown, setShown] = useState(step);
  return (
    <ul className={className}>
      {items.slice(0, shown).map((item, position) => (
        <li key={position}>{children(item)}</li>
      ))}
      {items.length > shown && (
        <li className="more">
          <button type="button" className="link" onClick={() => setShown(shown + step)}>
            Show more ({figure(items.length - shown)} left)
          </button>
        </li>
      )}
    </ul>
  );
}

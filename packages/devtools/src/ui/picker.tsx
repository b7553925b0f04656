import type { ReactElement } from 'react';

interface PickerProps<Item> {
  readonly label: string;
  readonly items: readonly Item[];
  readonly selected: Item;
  readonly nameOf: (item: Item) => string;
  readonly noteOf: (item: Item) => string;
  readonly onSelect: (item: Item) => void;
}

/**
 * A choice of one: a sidebar where there is room, and a menu where there is not. The styles show one of them.
 */
export function Picker<Item>({
  label,
  items,
  selected,
  nameOf,
  noteOf,
  onSelect,
}: PickerProps<Item>): ReactElement {
  return (
    <div className="picker">
      <select
        aria-label={label}
        value={items.indexOf(selected)}
        onChange={(event) => onSelect(items[Number(event.target.value)] as Item)}
      >
        {items.map((item, position) => (
          <option key={position} value={position}>
            {nameOf(item)} ({noteOf(item)})
          </option>
        ))}
      </select>
      <div role="group" aria-label={label}>
        {items.map((item, position) => (
          <button
            key={position}
            type="button"
            aria-pressed={item === selected}
            onClick={() => onSelect(item)}
          >
            <span title={nameOf(item)}>{nameOf(item)}</span> <small>{noteOf(item)}</small>
          </button>
        ))}
      </div>
    </div>
  );
}

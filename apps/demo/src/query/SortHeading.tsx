import type { ReactNode } from 'react';
import { Icon } from '../shell/Icon.js';
import type { Spec } from './spec.js';

interface SortHeadingProps {
  readonly path: string;
  readonly label: string;
  /** Numbers stand to the right, and are first sorted from the largest down. */
  readonly isNumber?: boolean;
  readonly className?: string;
  readonly orderBy: Spec['orderBy'];
  /** Gets the path, with a minus to descend. */
  readonly onSort: (order: string) => void;
}

/** The heading of a column, which sorts by it and then turns the order round. */
export function SortHeading({
  path,
  label,
  isNumber,
  className = '',
  orderBy,
  onSort,
}: SortHeadingProps): ReactNode {
  const [first] = [orderBy].flat();
  const direction = first === path ? 'ascending' : first === `-${path}` ? 'descending' : undefined;
  const descends = direction ? direction === 'ascending' : isNumber;
  return (
    <th scope="col" className={`sort-heading ${className} ${isNumber ? 'number' : ''}`} aria-sort={direction}>
      <button title={`Sort by ${label}`} onClick={() => onSort(descends ? `-${path}` : path)}>
        <span>{label}</span>
        <Icon name="up" />
      </button>
    </th>
  );
}

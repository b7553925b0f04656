import type { UnknownEntity } from 'keyfold/extend';
import type { ReactNode } from 'react';
import { formatNumber } from '../../format.js';
import { cellIn, type Column } from '../keys/columns.js';
import type { Row } from '../reader/index.js';

/** A cell can hold megabytes, and laying all that out would stall scrolling. */
const LONGEST_SHOWN = 500;

/** The class that aligns a column's heading and cells. */
export function alignmentOf({ kind }: Column): string | undefined {
  return kind === 'number' ? 'number' : undefined;
}

/** What a cell shows. */
export function textOf(row: UnknownEntity, column: Column): string {
  const cell = cellIn(row as Row, column) ?? '';
  // An edit in the devtools can bring in a bigint, which JSON has no way to write.
  const text =
    typeof cell === 'object'
      ? JSON.stringify(cell, (_, value: unknown) => (typeof value === 'bigint' ? `${value}` : value))
      : String(cell);
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
}

interface CellsProps {
  /** What heads the row: its line or its position. */
  readonly number: number;
  readonly row: UnknownEntity;
  readonly columns: readonly Column[];
}

/** The cells of one row, always as text. */
export function Cells({ number, row, columns }: CellsProps): ReactNode {
  return (
    <>
      <th scope="row" className="own-file-line number">
        {formatNumber(number)}
      </th>
      {columns.map((column) => {
        const text = textOf(row, column);
        return (
          <td key={column.name} className={alignmentOf(column)} title={text.length > 12 ? text : undefined}>
            {text}
          </td>
        );
      })}
    </>
  );
}

/** A column's name, for a heading. Only JSON can have a field without one. */
export function titleOf(name: string): string {
  return name.trim() === '' ? `“${name}”` : name;
}

import type { UnknownEntity } from 'keyfold/extend';
import { type ReactNode, useMemo, useState } from 'react';
import { formatNumber } from '../../format.js';
import type { Column } from '../keys/columns.js';
import type { Rows } from '../table/search.js';
import { alignmentOf, Cells, textOf, titleOf } from './cells.js';

const ROW_HEIGHT = 32;
const VISIBLE_ROWS = 12;

/**
 * Browsers cap an element's height at some millions of pixels, which a large file would pass. So the scroll
 * position is a fraction of the rows rather than a distance, which is also why no list library is used.
 */
const TALLEST = 8_000_000;

interface VirtualTableProps {
  readonly rows: Rows;
  /** All the rows. Columns are sized by these, so that they keep still during a search. */
  readonly table: Rows;
  readonly columns: readonly Column[];
}

/** Shows any number of rows, at the cost of those in view. */
export function VirtualTable({ rows, table, columns }: VirtualTableProps): ReactNode {
  const [fraction, setFraction] = useState(0);
  const widths = useMemo(() => widthsOf(columns, table.slice(0, 50).toArray()), [columns, table]);
  const shown = Math.min(rows.size, VISIBLE_ROWS);
  const beyond = rows.size - shown;
  const first = Math.round(fraction * beyond);
  const height = (shown + 1) * ROW_HEIGHT;
  const numberWidth = formatNumber(table.size).length + 4;

  return (
    <div
      className="own-file-table own-file-virtual scroll"
      role="region"
      aria-label="Rows in the store"
      tabIndex={0}
      // The extra room takes a horizontal scroll bar, or else half of the next row.
      style={{ maxHeight: height + ROW_HEIGHT / 2 + 2 }}
      onScroll={({ currentTarget: { scrollTop, scrollHeight, clientHeight } }) =>
        setFraction(Math.min(1, Math.max(0, scrollTop / (scrollHeight - clientHeight || 1))))
      }
    >
      <div style={{ height: height + Math.min(beyond * ROW_HEIGHT, TALLEST) }}>
        <table
          aria-rowcount={rows.size + 1}
          style={{ minWidth: `${widths.reduce((a, b) => a + b, numberWidth)}ch` }}
        >
          <colgroup>
            {[numberWidth, ...widths].map((width, at) => (
              <col key={at} style={{ width: `${width}ch` }} />
            ))}
          </colgroup>
          <thead>
            <tr aria-rowindex={1} style={{ height: ROW_HEIGHT }}>
              <th scope="col" className="own-file-line number">
                #
              </th>
              {columns.map((column) => (
                <th key={column.name} scope="col" className={alignmentOf(column)} title={column.name}>
                  {titleOf(column.name)}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {[...rows.slice(first, first + shown + 1)].map((row, at) => (
              <tr key={at} aria-rowindex={first + at + 2} style={{ height: ROW_HEIGHT }}>
                <Cells number={first + at + 1} row={row} columns={columns} />
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </div>
  );
}

/** In characters, with room for padding. */
function widthsOf(columns: readonly Column[], sample: readonly UnknownEntity[]): number[] {
  return columns.map((column) => {
    const lengths = sample.map((row) => textOf(row, column).length);
    return Math.min(36, Math.max(8, column.name.length, ...lengths)) + 4;
  });
}

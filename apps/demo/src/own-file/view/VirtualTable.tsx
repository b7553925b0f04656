import type { UnknownEntity } from 'keyfold/extend';
import { type ReactNode, useEffect, useMemo, useRef } from 'react';
import { formatNumber } from '../../format.js';
import { Scroller, type ScrollerHandle } from '../../query/Scroller.js';
import { SortHeading } from '../../query/SortHeading.js';
import { pathOf, type Spec } from '../../query/spec.js';
import { canIdentify, type Column } from '../keys/columns.js';
import type { Rows } from '../table/search.js';
import { Cells, textOf, titleOf } from './cells.js';

interface VirtualTableProps {
  readonly rows: Rows;
  /** All the rows. Columns are sized by these, so that they keep still during a search. */
  readonly table: Rows;
  readonly columns: readonly Column[];
  readonly spec: Spec;
  readonly onSort: (order: string) => void;
}

/** Shows any number of rows, at the cost of those in view. */
export function VirtualTable({ rows, table, columns, spec, onSort }: VirtualTableProps): ReactNode {
  const scroller = useRef<ScrollerHandle>(null);
  const usual = useMemo(() => widthsOf(columns, table.slice(0, 50).toArray()), [columns, table]);
  const numberWidth = formatNumber(table.size).length + 4;
  useEffect(() => scroller.current?.reveal(0), [spec]);

  return (
    <Scroller ref={scroller} label="Rows in the store" size={rows.size}>
      {(start, end) => {
        const shown = rows.slice(start, end).toArray();
        // Text may be cut short, but a column grows to hold the numbers in view.
        const widths = widthsOf(columns, shown).map((width, at) =>
          Math.max(usual[at]!, columns[at]!.kind === 'number' ? width : 0),
        );
        return (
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
              <tr aria-rowindex={1}>
                <th scope="col" className="own-file-line number">
                  #
                </th>
                {columns.map((column) =>
                  canIdentify(column) ? (
                    <SortHeading
                      key={column.name}
                      path={pathOf(column.path)}
                      label={titleOf(column.name)}
                      isNumber={column.kind === 'number'}
                      orderBy={spec.orderBy}
                      onSort={onSort}
                    />
                  ) : (
                    <th key={column.name} scope="col" title={column.name}>
                      {titleOf(column.name)}
                    </th>
                  ),
                )}
              </tr>
            </thead>
            <tbody>
              {shown.map((row, at) => (
                <tr key={at} aria-rowindex={start + at + 2}>
                  <Cells number={start + at + 1} row={row} columns={columns} />
                </tr>
              ))}
            </tbody>
          </table>
        );
      }}
    </Scroller>
  );
}

/** In characters, with room for padding. */
function widthsOf(columns: readonly Column[], sample: readonly UnknownEntity[]): number[] {
  return columns.map((column) => {
    const lengths = sample.map((row) => textOf(row, column).length);
    return Math.min(36, Math.max(8, column.name.length + 2, ...lengths)) + 4;
  });
}

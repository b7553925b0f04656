import type { TableInfo, UnknownEntity } from 'keyfold/extend';
import { memo, type ReactElement, type ReactNode } from 'react';
import { Value } from '../ui/value.js';
import type { Column } from './columns.js';

/** The id of the cell that the keyboard is on. One grid shows at a time. */
export const ACTIVE_CELL = 'active-cell';

interface GridRowProps {
  readonly table: TableInfo;
  readonly entity: UnknownEntity;
  readonly columns: readonly Column[];
  /** The positions of the columns that are only partly in view, joined by commas so that `memo` can compare them. */
  readonly cut: string;
  readonly index: number;
  readonly top: number;
  /** The position of the active cell, or -1 if it is in another row. */
  readonly activeColumn: number;
  /** Takes the place of the active cell's value. */
  readonly editor: ReactNode;
}

function Row({ table, entity, columns, cut, index, top, activeColumn, editor }: GridRowProps): ReactElement {
  function contentOf({ field }: Column): ReactNode {
    if (field === undefined) return <Value of={table.idOf(entity)} />;
    return Object.hasOwn(entity, field) && <Value of={entity[field]} />;
  }

  return (
    <div
      className={activeColumn < 0 ? 'row' : 'row active'}
      role="row"
      aria-rowindex={index + 2}
      style={{ top }}
    >
      {columns.map((column, position) => (
        <div
          key={position}
          id={position === activeColumn ? ACTIVE_CELL : undefined}
          className={position === activeColumn && editor ? 'cell editing' : 'cell'}
          role={position === 0 ? 'rowheader' : 'gridcell'}
          data-row={index}
          data-column={position}
          data-cut={cut.split(',').includes(String(position)) || undefined}
          style={{ width: column.width }}
        >
          {(position === activeColumn && editor) || contentOf(column)}
        </div>
      ))}
    </div>
  );
}

/**
 * One entity in the grid. Untouched entities keep their identity, so a commit renders only the rows it
 * changed.
 */
export const GridRow = /* @__PURE__ */ memo(Row);

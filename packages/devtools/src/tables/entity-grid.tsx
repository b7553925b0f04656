import type { TableInfo } from 'keyfold/extend';
import {
  useCallback,
  useLayoutEffect,
  useState,
  type KeyboardEvent,
  type MouseEvent,
  type ReactElement,
} from 'react';
import { EditorControls, EditorInput } from '../editing/editor.js';
import { useEditor } from '../editing/use-editor.js';
import type { Entities } from '../reading.js';
import { ROW_HEIGHT } from '../rows/row-window.js';
import { useVirtualRows } from '../rows/use-virtual-rows.js';
import { usePanel } from '../shell/context.js';
import { entityCount } from '../ui/words.js';
import { cutColumns, MAX_COLUMNS, useColumns, type Column } from './columns.js';
import { ACTIVE_CELL, GridRow } from './grid-row.js';

interface EntityGridProps {
  readonly label: string;
  readonly table: TableInfo;
  /** At least one. */
  readonly entities: Entities;
  /** For rows that are not the entities as they are stored now. */
  readonly isReadOnly?: boolean;
}

/** Scrolls sideways as little as it takes to show a column clear of the first, which stays in place. */
function revealColumn(scroller: HTMLElement, columns: readonly Column[], position: number): void {
  const widthOf = (some: readonly Column[]): number => some.reduce((sum, column) => sum + column.width, 0);
  const least = widthOf(columns.slice(0, position + 1)) - scroller.clientWidth;
  const most = widthOf(columns.slice(1, position));
  scroller.scrollLeft = Math.min(Math.max(scroller.scrollLeft, least), most);
}

/** A slice as a grid that can be edited in place. It reads only the rows in view, at O(log n) each. */
export function EntityGrid({ label, table, entities: latest, isReadOnly }: EntityGridProps): ReactElement {
  const { view, navigation } = usePanel();
  const [cursor, setCursor] = useState({ row: 0, column: 0 });
  const [held, setHeld] = useState<Entities>();
  const editor = useEditor(() => scroller.current?.focus());
  const { draft } = editor;
  if (held && !draft) setHeld(undefined);

  // The rows stand still during an edit, or a commit could move the cell from under the user.
  const entities = (draft && held) ?? latest;
  const activeRow = Math.min(cursor.row, entities.size - 1);
  const { scroller, height, rows, reveal, rowFor } = useVirtualRows(entities.size, activeRow, ROW_HEIGHT);
  const visible = rows.map(({ index }) => entities.at(index)!);
  const columns = useColumns(table, entities, visible);

  const [cut, setCut] = useState('');
  const measure = useCallback(() => {
    const { scrollLeft = 0, clientWidth = 0 } = scroller.current ?? {};
    setCut(cutColumns(columns, scrollLeft, clientWidth).join());
  }, [columns, scroller]);
  useLayoutEffect(() => {
    const observer = typeof ResizeObserver === 'undefined' ? undefined : new ResizeObserver(measure);
    observer?.observe(scroller.current!);
    measure();
    return () => observer?.disconnect();
  }, [measure, scroller]);

  function moveTo(row: number, column: number): void {
    setCursor({ row, column });
    reveal(row);
    if (scroller.current) revealColumn(scroller.current, columns, column);
  }

  function activate(row: number, column: number): void {
    const entity = entities.at(row)!;
    const { field } = columns[column]!;
    moveTo(row, column);
    if (field === undefined) return navigation.openEntity({ table: table.name, id: table.idOf(entity) });
    if (isReadOnly) return;
    editor.begin({ table, entity, field });
    setHeld(entities);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (draft) return;
    const row = rowFor(event.key);
    if (row !== undefined) moveTo(row, cursor.column);
    else if (event.key === 'ArrowLeft') moveTo(activeRow, Math.max(cursor.column - 1, 0));
    else if (event.key === 'ArrowRight') moveTo(activeRow, Math.min(cursor.column + 1, columns.length - 1));
    else if (event.key === 'Enter' || event.key === 'F2') activate(activeRow, cursor.column);
    else return;
    event.preventDefault();
  }

  // A second click edits, which serves a double click and a finger alike.
  function onClick(event: MouseEvent): void {
    const cell = (event.target as Element).closest<HTMLElement>('[data-row]');
    if (!cell || (draft && cell.id === ACTIVE_CELL)) return;
    const [row, column] = [Number(cell.dataset.row), Number(cell.dataset.column)];
    if (draft) editor.cancel();
    if (column === 0 || cell.id === ACTIVE_CELL) activate(row, column);
    else setCursor({ row, column });
  }

  return (
    <div className="entity-grid">
      <div
        ref={scroller}
        className="grid"
        role="grid"
        tabIndex={0}
        aria-label={label}
        aria-rowcount={entities.size + 1}
        aria-readonly={isReadOnly || view.previewing}
        aria-activedescendant={ACTIVE_CELL}
        style={{ scrollPaddingLeft: columns[0]?.width }}
        onKeyDown={onKeyDown}
        onClick={onClick}
        onScroll={measure}
      >
        <div className="row heading" role="row" aria-rowindex={1}>
          {columns.map(({ title, width }, position) => (
            <div key={position} className="cell" role="columnheader" title={title} style={{ width }}>
              {title.trim() || '(blank)'}
            </div>
          ))}
        </div>
        <div className="rows" role="rowgroup" style={{ height }}>
          {rows.map(({ index, top }, position) => (
            <GridRow
              key={index}
              table={table}
              entity={visible[position]!}
              columns={columns}
              cut={cut}
              index={index}
              top={top}
              activeColumn={index === activeRow ? cursor.column : -1}
              editor={
                index === activeRow && draft && <EditorInput id="cell-note" editor={editor} draft={draft} />
              }
            />
          ))}
        </div>
      </div>
      <div className="status">
        {draft ? (
          <EditorControls id="cell-note" editor={editor} draft={draft} />
        ) : (
          <>
            <span>
              {entityCount(entities.size)}
              {columns.length === MAX_COLUMNS && `, first ${MAX_COLUMNS} fields`}
            </span>
            {!isReadOnly && (
              <span>{view.previewing ? 'The past is read-only' : 'Double-click or Enter to edit'}</span>
            )}
          </>
        )}
      </div>
    </div>
  );
}

import { useVirtualizer } from '@tanstack/react-virtual';
import type { Slice } from 'keyfold';
import { groupBy, query } from 'keyfold/query';
import { memo, useRef, type DragEvent } from 'react';
import { Link, useSearch } from 'wouter';
import { editIssue } from '../actions.js';
import { PRIORITIES, STATUSES, type Issue, type User } from '../model.js';
import { store, useSelector } from '../store.js';
import { Filters, useSpec } from './filters.js';
import { numberOf, pathOf, PendingMark, Person, StatusSelect } from './parts.js';

type Row = Issue & { assignee: User | null };

export function List() {
  const spec = useSpec();
  const rows = useSelector((state) => query(state, 'issues', spec));
  return (
    <>
      <Filters count={rows.size} />
      <section className="list">
        <Rows key={useSearch()} rows={rows} />
      </section>
    </>
  );
}

export function Board() {
  const [spec, search] = [useSpec(), useSearch()];
  const groups = useSelector((state) => groupBy(state, 'issues', 'status', spec));

  function drop(event: DragEvent, status: Issue['status']) {
    event.preventDefault();
    const issue = store.tables.issues.by.token.get(event.dataTransfer.getData('issue'));
    if (issue) editIssue(issue, { status });
  }

  return (
    <>
      <Filters count={groups.reduce((sum, { rows }) => sum + rows.size, 0)} />
      <div className="board">
        {STATUSES.map((status) => {
          const rows = groups.find(({ key }) => key === status)?.rows;
          return (
            <section
              key={status}
              aria-label={status}
              onDragOver={(event) => event.preventDefault()}
              onDrop={(event) => drop(event, status)}
            >
              <h2 className={status}>
                {status} <span className="muted">{(rows?.size ?? 0).toLocaleString('en')}</span>
              </h2>
              <Rows key={search} rows={rows} />
            </section>
          );
        })}
      </div>
    </>
  );
}

/** Renders only the rows in view. A query makes its rows as they are read, so it needs no limit. */
function Rows({ rows }: { rows: Slice<Row> | undefined }) {
  const scroller = useRef<HTMLDivElement>(null);
  const virtual = useVirtualizer({
    count: rows?.size ?? 0,
    getScrollElement: () => scroller.current,
    estimateSize: () => 48,
    overscan: 5,
  });
  if (!rows?.size) return <p className="empty">No issues</p>;
  return (
    <div className="rows" ref={scroller}>
      <ul style={{ height: virtual.getTotalSize() }}>
        {virtual.getVirtualItems().map(({ index, start }) => {
          const issue = rows.at(index)!;
          return (
            <li key={issue.token} data-index={index} ref={virtual.measureElement} style={{ top: start }}>
              <Summary issue={issue} />
            </li>
          );
        })}
      </ul>
    </div>
  );
}

/** An unchanged row is the same object, so an edit renders one of these. */
const Summary = memo(function Summary({ issue }: { issue: Row }) {
  const priority = PRIORITIES[issue.priority];
  return (
    <div
      className="issue"
      draggable
      onDragStart={(event) => event.dataTransfer.setData('issue', issue.token)}
    >
      <span className="number">{numberOf(issue)}</span>
      <span className="title">
        <Link href={pathOf(issue)}>{issue.title}</Link>
        <PendingMark table="issues" id={issue.id} />
      </span>
      <span className={`priority ${priority}`}>{priority}</span>
      <Person user={issue.assignee} />
      <StatusSelect issue={issue} />
    </div>
  );
});

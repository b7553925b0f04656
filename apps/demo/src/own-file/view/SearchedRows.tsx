import { type ReactNode, useDeferredValue, useId, useMemo, useState } from 'react';
import { formatNumber } from '../../format.js';
import { count, quote } from '../reader/index.js';
import type { Layout } from '../table/layout.js';
import { type Hit, rowsOf, search } from '../table/search.js';
import type { RowTable } from '../table/store.js';
import { titleOf } from './cells.js';
import { VirtualTable } from './VirtualTable.js';

const ANY_KEY = 'any';

/** A search box over the id and every index, and the rows that it finds. */
export function SearchedRows({ table, layout }: { table: RowTable; layout: Layout }): ReactNode {
  const hintId = useId();
  const [typed, setTyped] = useState('');
  const [scope, setScope] = useState(ANY_KEY);
  const query = useDeferredValue(typed).trim();
  const { hits, rows } = useMemo(() => {
    if (query === '') return { hits: undefined, rows: table };
    const found = search(table, layout, query).filter(({ index }) =>
      [ANY_KEY, scopeOf(index)].includes(scope),
    );
    return { hits: found, rows: rowsOf(table, found) };
  }, [table, layout, query, scope]);

  return (
    <div className="panel-body stack">
      <div className="own-file-search">
        <label className="field">
          Search
          <input
            type="search"
            value={typed}
            aria-describedby={hintId}
            onChange={({ target }) => setTyped(target.value)}
          />
        </label>
        <label className="field">
          By
          <select value={scope} onChange={({ target }) => setScope(target.value)}>
            <option value={ANY_KEY}>Any key</option>
            <option value={scopeOf(undefined)}>The id</option>
            {layout.indexes.map(({ column: { name } }) => (
              <option key={name} value={scopeOf(name)}>
                {titleOf(name)}
              </option>
            ))}
          </select>
        </label>
        <p id={hintId} className="muted">
          Type an id{layout.id.length > 1 && ' with a comma between its parts'}, the start of a text or date,
          a number, or a range such as <code>10..20</code>.
        </p>
      </div>
      <p className="row" role="status">
        {count(rows.size, 'row')}
        {hits?.map((hit) => (
          <span key={scopeOf(hit.index)} className="badge">
            {describe(hit)}
          </span>
        ))}
      </p>
      {rows.size > 0 ? (
        <VirtualTable key={`${scope} ${query}`} rows={rows} table={table} columns={layout.columns} />
      ) : (
        <p className="empty">
          {hits
            ? `No key matches ${quote(query)}. Only the id and indexed columns are searched.`
            : 'No rows are left.'}
        </p>
      )}
    </div>
  );
}

function scopeOf(index: string | undefined): string {
  return index === undefined ? 'id' : `index:${index}`;
}

function describe({ index, rows }: Hit): string {
  return `${formatNumber(rows.size)} by ${index === undefined ? 'id' : `index ${titleOf(index)}`}`;
}

import { type ReactNode, useDeferredValue, useId, useMemo, useRef, useState } from 'react';
import { formatNumber } from '../../format.js';
import { quote } from '../reader/index.js';
import type { Layout } from '../table/layout.js';
import { type Hit, joinable, rowsOf, search } from '../table/search.js';
import type { RowStore, RowTable } from '../table/store.js';
import { titleOf } from './cells.js';
import { QueriedRows } from './QueriedRows.js';

const ANY_KEY = 'any';

interface SearchedRowsProps {
  readonly store: RowStore;
  readonly table: RowTable;
  readonly layout: Layout;
}

/** A search box over the id and every index, and the rows that it finds. */
export function SearchedRows({ store, table, layout }: SearchedRowsProps): ReactNode {
  const hintId = useId();
  const scopeMenu = useRef<HTMLSelectElement>(null);
  const [typed, setTyped] = useState('');
  const [scope, setScope] = useState(ANY_KEY);
  const query = useDeferredValue(typed).trim();
  const { hits, shown, rows } = useMemo(() => {
    if (query === '') return { hits: undefined, shown: [], rows: undefined };
    const found = search(table, layout, query).filter(({ index }) =>
      [ANY_KEY, scopeOf(index)].includes(scope),
    );
    const joined = joinable(found);
    return { hits: found, shown: joined, rows: rowsOf(table, joined) };
  }, [table, layout, query, scope]);

  function showOnly({ index }: Hit): void {
    setScope(scopeOf(index));
    scopeMenu.current?.focus();
  }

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
          <select ref={scopeMenu} value={scope} onChange={({ target }) => setScope(target.value)}>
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
      <QueriedRows
        store={store}
        table={table}
        layout={layout}
        found={rows}
        whenEmpty={
          hits?.length === 0
            ? `No key matches ${quote(query)}. Only the id and indexed columns are searched.`
            : undefined
        }
      >
        {hits?.map((hit) =>
          shown.includes(hit) ? (
            <span key={scopeOf(hit.index)} className="badge">
              {describe(hit)}
            </span>
          ) : (
            <button key={scopeOf(hit.index)} type="button" onClick={() => showOnly(hit)}>
              Show {describe(hit)}
            </button>
          ),
        )}
      </QueriedRows>
    </div>
  );
}

function scopeOf(index: string | undefined): string {
  return index === undefined ? 'id' : `index:${index}`;
}

function describe({ index, rows }: Hit): string {
  return `${formatNumber(rows.size)} by ${index === undefined ? 'id' : `index ${titleOf(index)}`}`;
}

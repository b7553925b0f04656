import type { UnknownEntity } from 'keyfold/extend';
import { createHooks } from 'keyfold/react';
import { type ReactNode, useMemo, useState } from 'react';
import { Explanation, runFirst } from '../../query/Explanation.js';
import { Filters } from '../../query/Filters.js';
import { GroupTable } from '../../query/GroupTable.js';
import { groupsOf, narrowed, rowsOf, type Spec } from '../../query/spec.js';
import { leavesOf } from '../keys/columns.js';
import { count } from '../reader/index.js';
import { fieldsOf, totalsOf } from '../table/fields.js';
import type { Layout } from '../table/layout.js';
import type { Rows } from '../table/search.js';
import type { RowStore, RowTable } from '../table/store.js';
import { VirtualTable } from './VirtualTable.js';

const collator = new Intl.Collator(undefined, { numeric: true });

/** Enough digits for any sum, and too few to show the error of adding fractions. */
const sums = new Intl.NumberFormat('en', { maximumSignificantDigits: 14 });

interface QueriedRowsProps {
  readonly store: RowStore;
  readonly table: RowTable;
  readonly layout: Layout;
  /** What the search box found, if anything is typed in it. */
  readonly found: Rows | undefined;
  readonly whenEmpty: string | undefined;
  /** What stands beside the number of rows. */
  readonly children: ReactNode;
}

/** A file's rows under the same filters, orders and groups as the cities. */
export function QueriedRows({
  store,
  table,
  layout,
  found,
  whenEmpty,
  children,
}: QueriedRowsProps): ReactNode {
  const [spec, setSpec] = useState<Spec>({});
  const { useSelector } = useMemo(() => createHooks(store), [store]);
  const [fields, totals, columns] = useMemo(
    () => [fieldsOf(layout), totalsOf(layout), leavesOf(layout.columns)] as const,
    [layout],
  );
  const run = useMemo(() => runFirst(store, 'rows', spec), [store, spec]);
  const passing = useSelector((state) => rowsOf<UnknownEntity>(state, 'rows', spec));
  const allGroups = useSelector((state) => groupsOf<UnknownEntity>(state, 'rows', spec));

  const isFiltered = Object.keys(spec.where ?? {}).length > 0;
  const { rows, groups } = useMemo(() => {
    if (!found) return { rows: passing, groups: allGroups };
    const within = allGroups.map(({ key, rows }) => ({ key, rows: rows.intersection(found) }));
    return {
      rows: spec.orderBy ? passing.intersection(found) : isFiltered ? found.intersection(passing) : found,
      groups: within.filter(({ rows }) => rows.size > 0),
    };
  }, [passing, allGroups, found, spec, isFiltered]);
  const grouped = fields.find(({ path }) => path === spec.groupBy);

  function sort(orderBy: string): void {
    const { collator: _, ...rest } = spec;
    const isText = fields.some(({ path, kind }) => kind === 'text' && [path, `-${path}`].includes(orderBy));
    setSpec({ ...rest, orderBy, ...(isText && { collator }) });
  }

  return (
    <>
      <Filters fields={fields} spec={spec} onChange={setSpec} />
      <Explanation
        table="rows"
        spec={spec}
        run={run}
        groupable={fields.filter(({ kind }) => kind !== 'list')}
        onGroup={(groupBy) => setSpec({ ...spec, groupBy })}
        onClear={isFiltered ? () => setSpec({ ...spec, where: {} }) : undefined}
      />
      <p className="row" role="status">
        {count(rows.size, 'row')}
        {grouped && ` in ${count(groups.length, 'group')}`}
        {children}
      </p>
      {rows.size === 0 ? (
        <p className="empty">
          {whenEmpty ?? (table.size > 0 ? 'No row passes all of these filters.' : 'No rows are left.')}
        </p>
      ) : grouped ? (
        <GroupTable
          key={grouped.path}
          groups={groups}
          field={grouped}
          totals={totals}
          format={(total) => sums.format(total)}
          onOpen={(key) => setSpec(narrowed({ ...spec, groupBy: undefined }, { [grouped.path]: key }))}
        />
      ) : (
        <VirtualTable
          rows={rows}
          table={table}
          columns={columns}
          spec={spec}
          key={found?.size}
          onSort={sort}
        />
      )}
    </>
  );
}

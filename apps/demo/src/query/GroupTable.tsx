import type { Key } from 'keyfold';
import { type ReactNode, useMemo, useState } from 'react';
import type { Field } from './fields.js';
import { Scroller } from './Scroller.js';
import { SortHeading } from './SortHeading.js';
import { codeOf, type Group } from './spec.js';

/** A figure to show for each group. */
export interface Total<Row> {
  readonly label: string;
  readonly of: (rows: Group<Row>['rows']) => number | undefined;
}

interface GroupTableProps<Row> {
  readonly groups: readonly Group<Row>[];
  readonly field: Pick<Field, 'label' | 'options'>;
  readonly totals: readonly Total<Row>[];
  readonly format: (total: number) => string;
  /** Shows the rows of one group. */
  readonly onOpen: (key: Key) => void;
}

/** One line for each group, with its totals, largest group first. A bar shows the total that it is sorted by. */
export function GroupTable<Row>({ groups, field, totals, format, onOpen }: GroupTableProps<Row>): ReactNode {
  const [order, setOrder] = useState('-0');
  const total = totals[Math.abs(Number(order))];
  const { lines, most } = useMemo(() => {
    const labels = new Map<unknown, string>(field.options?.map(({ value, label }) => [value, label]));
    const lines = groups.map((group) => ({
      ...group,
      label: labels.get(group.key) ?? labelOf(group.key),
      figure: total?.of(group.rows) ?? 0,
    }));
    // Groups come in the order of their keys, which is not that of their labels.
    if (total) lines.sort((a, b) => a.figure - b.figure);
    else if (field.options) lines.sort((a, b) => a.label.localeCompare(b.label));
    const most = lines.at(-1)?.figure;
    return { lines: order.startsWith('-') ? lines.reverse() : lines, most };
  }, [groups, field, total, order]);

  return (
    <Scroller label="Groups" size={lines.length}>
      {(start, end) => (
        <table
          className="group-table"
          aria-rowcount={lines.length + 1}
          style={{ minWidth: `${9 + 8 * totals.length}rem` }}
        >
          <thead>
            <tr aria-rowindex={1}>
              <SortHeading path="key" label={field.label} orderBy={order} onSort={setOrder} />
              {totals.map(({ label }, at) => (
                <SortHeading
                  key={at}
                  path={`${at}`}
                  label={label}
                  isNumber
                  orderBy={order}
                  onSort={setOrder}
                />
              ))}
            </tr>
          </thead>
          <tbody>
            {lines.slice(start, end).map(({ key, rows, label, figure }, at) => (
              <tr key={codeOf(key)} aria-rowindex={start + at + 2}>
                <th scope="row">
                  <span style={{ scale: `${most && figure > 0 ? figure / most : 0} 1` }} />
                  <button title={`Show the rows of ${label}`} onClick={() => onOpen(key)}>
                    {label}
                  </button>
                </th>
                {totals.map(({ of }, column) => {
                  const value = of(rows);
                  return (
                    <td key={column} className="number">
                      {value === undefined ? '–' : format(value)}
                    </td>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </Scroller>
  );
}

function labelOf(key: Key): string {
  return key === null || key === '' ? '(none)' : String(key);
}

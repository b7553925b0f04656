import type { Key } from 'keyfold';
import { type ReactNode, useMemo, useState } from 'react';
import type { Field } from './fields.js';
import { Scroller } from './Scroller.js';
import { SortHeading } from './SortHeading.js';
import { codeOf, type Group } from './spec.js';

/** The least room for the names of the groups, in characters. */
const LABEL_WIDTH = 15;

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

  function tableOf(start: number, end: number): ReactNode {
    const shown = lines.slice(start, end);
    const texts = shown.map(({ rows }) =>
      totals.map(({ of }) => of(rows)).map((value) => (value === undefined ? '–' : format(value))),
    );
    // In characters, with room for padding. A heading may be cut short, but a figure may not.
    const widths = totals.map(
      ({ label }, at) =>
        Math.max(8, Math.min(label.length, 20), ...texts.map((line) => line[at]!.length)) + 4,
    );
    return (
      <table
        className="group-table"
        aria-rowcount={lines.length + 1}
        style={{ minWidth: `${widths.reduce((a, b) => a + b, LABEL_WIDTH)}ch` }}
      >
        <colgroup>
          <col />
          {widths.map((width, at) => (
            <col key={at} style={{ width: `${width}ch` }} />
          ))}
        </colgroup>
        <thead>
          <tr aria-rowindex={1}>
            <SortHeading path="key" label={field.label} orderBy={order} onSort={setOrder} />
            {totals.map(({ label }, at) => (
              <SortHeading key={at} path={`${at}`} label={label} isNumber orderBy={order} onSort={setOrder} />
            ))}
          </tr>
        </thead>
        <tbody>
          {shown.map(({ key, label, figure }, at) => (
            <tr key={codeOf(key)} aria-rowindex={start + at + 2}>
              <th scope="row">
                <span style={{ scale: `${most && figure > 0 ? figure / most : 0} 1` }} />
                <button title={`Show the rows of ${label}`} onClick={() => onOpen(key)}>
                  {label}
                </button>
              </th>
              {texts[at]!.map((text, column) => (
                <td key={column} className="number">
                  {text}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    );
  }

  return (
    <Scroller label="Groups" size={lines.length}>
      {tableOf}
    </Scroller>
  );
}

function labelOf(key: Key): string {
  return key === null || key === '' ? '(none)' : String(key);
}

import { Fragment, type ReactNode } from 'react';
import { formatNumber } from '../../format.js';
import { canIndex, type Column, leavesOf } from '../keys/columns.js';
import type { IndexKind, Plan, Problem } from '../keys/plan.js';
import { titleOf } from './cells.js';

interface IndexTableProps {
  readonly columns: readonly Column[];
  readonly indexes: Plan['indexes'];
  readonly problems: readonly Problem[];
  readonly onChange: (indexes: Plan['indexes']) => void;
}

/** Shows which columns could be unique keys, and chooses an index for each. */
export function IndexTable({ columns, indexes, problems, onChange }: IndexTableProps): ReactNode {
  const messages = new Map(problems.map(({ column, message }) => [column, message]));

  function choose(name: string, kind: IndexKind | ''): void {
    const next = new Map(indexes);
    if (kind) next.set(name, kind);
    else next.delete(name);
    onChange(next);
  }

  return (
    <table className="own-file-columns" aria-label="Columns">
      <thead>
        <tr>
          <th scope="col">Column</th>
          <th scope="col">Values</th>
          <th scope="col">Index</th>
        </tr>
      </thead>
      <tbody>
        {leavesOf(columns).map((column) => (
          <Fragment key={column.name}>
            <tr>
              <th scope="row">
                {titleOf(column.name)} <small>{column.kind}</small>
              </th>
              <td>
                {canIndex(column) && column.isUnique && <span className="badge">unique</span>}{' '}
                <span className="muted">{describeValues(column)}</span>
              </td>
              <td>
                {canIndex(column) && (
                  <select
                    aria-label={`Index on ${titleOf(column.name)}`}
                    aria-invalid={messages.has(column.name)}
                    value={indexes.get(column.name) ?? ''}
                    onChange={({ target }) => choose(column.name, target.value as IndexKind | '')}
                  >
                    <option value="">None</option>
                    <option value="index">Plain</option>
                    <option value="unique">Unique</option>
                  </select>
                )}
              </td>
            </tr>
            {messages.has(column.name) && (
              <tr>
                <td colSpan={3}>
                  <p className="alert error" role="alert">
                    {messages.get(column.name)}
                  </p>
                </td>
              </tr>
            )}
          </Fragment>
        ))}
      </tbody>
    </table>
  );
}

function describeValues({ kind, distinct, empty }: Column): string {
  if (kind === 'empty') return 'None';
  if (kind === 'nested') return 'Cannot be keys';
  return `${formatNumber(distinct)} distinct${empty > 0 ? `, ${formatNumber(empty)} empty` : ''}`;
}

import type { ReactNode } from 'react';
import { canIdentify, type Column, couldBeId } from '../keys/columns.js';
import { titleOf } from './cells.js';

interface IdFieldsProps {
  readonly columns: readonly Column[];
  readonly id: readonly string[];
  readonly onChange: (id: readonly string[]) => void;
}

/** Chooses the id: one column, two together, or the row number. */
export function IdFields({ columns, id, onChange }: IdFieldsProps): ReactNode {
  const candidates = columns.filter(canIdentify);
  const [first, second] = id;

  // Options go by position, since any text at all can be a column's name.
  function select(
    value: string | undefined,
    none: string,
    choose: (name?: string) => void,
    except?: string,
  ): ReactNode {
    return (
      <select
        value={candidates.findIndex(({ name }) => name === value)}
        onChange={({ target }) => choose(candidates[Number(target.value)]?.name)}
      >
        <option value={-1}>{none}</option>
        {candidates.map(({ name }, at) => (
          <option key={name} value={at} disabled={name === except}>
            {titleOf(name)}
          </option>
        ))}
      </select>
    );
  }

  return (
    <div>
      <p className="muted">
        {candidates.some(couldBeId)
          ? 'The id tells rows apart. Each index is one more way to find them.'
          : 'No column has a different value in every row. Use two columns together as the id, or the row number.'}
      </p>
      <div className="own-file-fields">
        <label className="field">
          Id
          {select(first, 'Row number', (name) => onChange(name === undefined ? [] : [name]))}
        </label>
        {first !== undefined && (
          <label className="field">
            Together with
            {select(
              second,
              'No other column',
              (name) => onChange(name === undefined ? [first] : [first, name]),
              first,
            )}
          </label>
        )}
      </div>
    </div>
  );
}

import type { UnknownEntity } from 'keyfold/extend';
import type { Field } from '../../query/fields.js';
import type { Total } from '../../query/GroupTable.js';
import { pathOf } from '../../query/spec.js';
import { canIndex, cellIn, type Column } from '../keys/columns.js';
import type { Row } from '../reader/index.js';
import type { Layout } from './layout.js';

/** More would not fit beside each other, and each costs a pass over the rows. */
const MOST_SUMS = 12;

/** A filter for each column that can have one. Few values that repeat are chosen from a menu. */
export function fieldsOf({ columns }: Layout): Field[] {
  return columns.filter(canIndex).map(({ name, path, kind, values, isUnique }) => {
    const isTyped = kind === 'number' || kind === 'date';
    const options =
      isTyped || (isUnique && kind === 'text')
        ? undefined
        : values?.map((value) => ({ value, label: `${value}` }));
    return {
      path: pathOf(path),
      label: name.trim() || `“${name}”`,
      kind: isTyped || kind === 'list' ? kind : 'text',
      options: options?.sort((a, b) => a.label.localeCompare(b.label)),
    };
  });
}

/** How many rows a group has, and the sum of each column of numbers but the id. */
export function totalsOf({ columns, id }: Layout): Total<UnknownEntity>[] {
  const summed = columns
    .filter(({ kind, path }) => kind === 'number' && !id.includes(path))
    .slice(0, MOST_SUMS);
  return [{ label: 'Rows', of: (rows) => rows.size }, ...summed.map(sumOf)];
}

function sumOf(column: Column): Total<UnknownEntity> {
  // An unchanged group is the same object, so its sum is worked out once.
  const sums = new WeakMap<object, number | undefined>();
  function add(rows: Iterable<UnknownEntity>): number | undefined {
    const numbers = [...rows]
      .map((row) => cellIn(row as Row, column))
      .filter((cell) => typeof cell === 'number');
    return numbers.length > 0 ? numbers.reduce((a, b) => a + b) : undefined;
  }
  return {
    label: `Sum of ${column.name}`,
    of: (rows) => (sums.has(rows) ? sums : sums.set(rows, add(rows))).get(rows),
  };
}

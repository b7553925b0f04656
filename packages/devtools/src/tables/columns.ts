import { shallowEqual, type TableInfo, type UnknownEntity } from 'keyfold/extend';
import { useState } from 'react';
import { abbreviate, fieldOf } from '../literals/format.js';
import type { Entities } from '../reading.js';

/** Columns are not virtualized. The entity view has every field. */
export const MAX_COLUMNS = 60;

const SAMPLE_SIZE = 30;
const CHARACTER_WIDTH = 7.3;
const PADDING = 22;
/** As many as a cell shows of anything. Only a bigint can have more, and it then ends in an ellipsis. */
const MAX_DIGITS = 121;

/** A column of the grid. */
export interface Column {
  readonly title: string;
  /** `undefined` for the first column, which has the id. */
  readonly field: string | undefined;
  readonly width: number;
}

/** Entities spread evenly through a slice, the first and last included. O(log n). */
function sampleOf(entities: Entities): UnknownEntity[] {
  const count = Math.min(entities.size, SAMPLE_SIZE);
  const step = (entities.size - 1) / Math.max(count - 1, 1);
  return Array.from({ length: count }, (_, position) => entities.at(Math.round(position * step))!);
}

function widthFor(title: string, values: readonly unknown[], maxCharacters: number): number {
  const longest = Math.max(
    title.length,
    4,
    ...values.map((value) => abbreviate(value, maxCharacters).length + 1),
  );
  return Math.ceil(Math.min(longest, maxCharacters) * CHARACTER_WIDTH) + PADDING;
}

function idColumn(table: TableInfo, sample: readonly UnknownEntity[]): Column {
  const title = typeof table.id === 'string' ? table.id : '(id)';
  const ids = sample.map((entity) => table.idOf(entity));
  return { title, field: undefined, width: widthFor(title, ids, 18) };
}

/** The same array if `sample` has no new field. */
function withFieldsOf(
  columns: readonly Column[],
  table: TableInfo,
  sample: readonly UnknownEntity[],
): readonly Column[] {
  const known = new Set<unknown>([table.id, ...columns.map((column) => column.field)]);
  const added = [...new Set(sample.flatMap((entity) => Object.keys(entity)))]
    .filter((field) => !known.has(field))
    .slice(0, MAX_COLUMNS - columns.length)
    .map((field) => {
      const values = sample.map((entity) => fieldOf(entity, field));
      return { title: field, field, width: widthFor(field, values, 38) };
    });
  return added.length > 0 ? [...columns, ...added] : columns;
}

function isNumeric(value: unknown): boolean {
  return typeof value === 'number' || typeof value === 'bigint';
}

/** A number that is cut short reads as another number, so its column grows to hold it. The same array if all fit. */
function withRoomForNumbers(
  columns: readonly Column[],
  table: TableInfo,
  entities: readonly UnknownEntity[],
): readonly Column[] {
  const widened = columns.map((column) => {
    const { field } = column;
    const values = entities.map((entity) =>
      field === undefined ? table.idOf(entity) : fieldOf(entity, field),
    );
    const width = widthFor('', values.filter(isNumeric), MAX_DIGITS);
    return width > column.width ? { ...column, width } : column;
  });
  return shallowEqual(widened, columns) ? columns : widened;
}

/** The columns of which only a part is in view: beneath the first, which stays in place, or past the right edge. */
export function cutColumns(columns: readonly Column[], scrollLeft: number, clientWidth: number): number[] {
  const edges = [scrollLeft + columns[0]!.width, scrollLeft + clientWidth];
  let end = 0;
  return columns.flatMap(({ width }, position) => {
    const [from, to] = [end + PADDING / 2, (end += width) - PADDING / 2];
    return position > 0 && clientWidth > 0 && edges.some((edge) => from < edge && edge < to) ? position : [];
  });
}

/**
 * The id, and then each field that a sample or the `visible` entities have had. Columns are only ever added or
 * widened, so that little shifts while the table changes or scrolls.
 */
export function useColumns(
  table: TableInfo,
  entities: Entities,
  visible: readonly UnknownEntity[],
): readonly Column[] {
  const [columns, setColumns] = useState(() => {
    const sample = sampleOf(entities);
    return withFieldsOf([idColumn(table, sample)], table, sample);
  });
  const next = withRoomForNumbers(withFieldsOf(columns, table, visible), table, visible);
  if (next !== columns) setColumns(next);
  return next;
}

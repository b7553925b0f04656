import { ignoreCase } from 'keyfold';
import { type Cell, cellOf, type Contents, isList, isRow, type Row } from '../reader/index.js';

/** What a column holds. A `list` has only single values inside; anything deeper is `nested`. */
export type ColumnKind = 'text' | 'date' | 'number' | 'boolean' | 'mixed' | 'list' | 'nested' | 'empty';

/** What is known of a column after looking at every row. */
export interface Column {
  /** For a field of a nested object, its path joined by dots. */
  readonly name: string;
  /** The fields that lead to it from a row. */
  readonly path: readonly string[];
  readonly kind: ColumnKind;
  /** The members of its TypeScript type, such as `string` and `null`. */
  readonly types: readonly string[];
  /** Whether some rows lack the field altogether. */
  readonly isOptional: boolean;
  /** How many rows have no value. */
  readonly empty: number;
  /** How many different keys it gives. */
  readonly distinct: number;
  /** Those keys, if they are few enough for a menu. */
  readonly values: readonly (string | number | boolean)[] | undefined;
  /** Whether no two rows share a key. As in a unique index, rows with no value do not count. */
  readonly isUnique: boolean;
  /** Whether it is unique even with case ignored. */
  readonly isUniqueInAnyCase: boolean;
}

/** The type of an object, among a column's `types`. */
export const OBJECT = 'Record<string, unknown>';

const ISO_DATE = /^\d{4}-\d\d-\d\d(?:$|T\d)/;

/** An object with more fields than this is a dictionary, whose fields are no columns. */
const MOST_FIELDS = 200;
const DEEPEST = 4;
const MENU_SIZE = 40;

/** Describes every column, and after a column of objects each of their fields. O(cells). */
export function analyzeColumns({ columns, rows }: Contents): Column[] {
  const taken = new Set(columns);
  function analyze(path: readonly string[], holders: readonly Row[]): Column[] {
    const column = analyzeColumn(path, holders, rows.length);
    if (path.length === DEEPEST || !column.types.every((type) => type === OBJECT || type === 'null'))
      return [column];
    const objects = holders.map((holder) => cellOf(holder, path.at(-1)!)).filter(isRow);
    const fields = [...new Set(objects.flatMap(Object.keys))];
    const isUsable = (field: string): boolean =>
      !(field in Object.prototype) && !taken.has(`${column.name}.${field}`);
    if (
      fields.length > MOST_FIELDS ||
      taken.size > columns.length + 5 * MOST_FIELDS ||
      !fields.every(isUsable)
    )
      return [column];
    for (const field of fields) taken.add(`${column.name}.${field}`);
    return [column, ...fields.flatMap((field) => analyze([...path, field], objects))];
  }
  return columns.flatMap((name) => analyze([name], rows));
}

/** A row's cell in a column, or null if something on the way is missing. */
export function cellIn(row: Row, { path }: Pick<Column, 'path'>): Cell {
  return path.reduce<Cell>((holder, field) => (isRow(holder) ? cellOf(holder, field) : null), row);
}

/** The columns for the fields of the objects in a column or, with an empty path, for those of the rows. */
export function fieldsUnder(parent: readonly string[], columns: readonly Column[]): Column[] {
  return columns.filter(
    ({ path }) => path.length === parent.length + 1 && parent.every((field, at) => field === path[at]),
  );
}

/** The columns to show, which leaves out an object whose fields are shown. */
export function leavesOf(columns: readonly Column[]): Column[] {
  return columns.filter(({ path }, at) => (columns[at + 1]?.path.length ?? 0) <= path.length);
}

/** Whether a column's values can be keys. */
export function canIndex({ kind }: Column): boolean {
  return kind !== 'nested' && kind !== 'empty';
}

/** Whether a column can be the id or a part of it, repeats and gaps aside. */
export function canIdentify(column: Column): boolean {
  return canIndex(column) && column.kind !== 'list';
}

/** Whether a column is a valid id by itself. */
export function couldBeId(column: Column): boolean {
  return canIdentify(column) && column.isUnique && column.empty === 0;
}

/** The keys under which an index files a cell: none for null, and each element of a list once. */
export function keysOf(cell: Cell): Cell[] {
  if (cell === null) return [];
  return isList(cell) ? [...new Set(cell)].filter((key) => key !== null) : [cell];
}

/** `rows` are the objects that could have the field, which for a nested one may be fewer than `size`. */
function analyzeColumn(path: readonly string[], rows: readonly Row[], size: number): Column {
  const name = path.at(-1)!;
  const types = new Set<string>();
  const elementTypes = new Set<string>();
  const keys = new Set<Cell>();
  let [filed, empty, isOptional, isDate] = [0, size - rows.length, false, true];
  for (const row of rows) {
    const cell = cellOf(row, name);
    if (Object.hasOwn(row, name)) types.add(typeOf(cell));
    else isOptional = true;
    if (isList(cell)) for (const element of cell) elementTypes.add(typeOf(element));
    if (typeof cell === 'string') isDate &&= ISO_DATE.test(cell);

    const found = keysOf(cell);
    if (found.length === 0) empty++;
    filed += found.length;
    for (const key of found) if (typeof key !== 'object') keys.add(key);
  }

  const kind = kindOf(types, elementTypes, isDate);
  const isUnique = filed > 0 && keys.size === filed;
  if (types.delete(LIST)) types.add(listType(elementTypes));
  return {
    name: path.join('.'),
    path,
    kind,
    types: sortTypes(types),
    isOptional,
    empty,
    distinct: keys.size,
    values: keys.size <= MENU_SIZE ? ([...keys] as (string | number | boolean)[]) : undefined,
    isUnique,
    isUniqueInAnyCase: isUnique && (kind === 'number' || !differOnlyInCase(keys)),
  };
}

const LIST = 'unknown[]';

function typeOf(cell: Cell): string {
  return cell === null ? 'null' : isList(cell) ? LIST : isRow(cell) ? OBJECT : typeof cell;
}

function sortTypes(types: ReadonlySet<string>): string[] {
  return [...types].sort((a, b) => Number(a === 'null') - Number(b === 'null') || (a < b ? -1 : 1));
}

function listType(elementTypes: ReadonlySet<string>): string {
  if (elementTypes.size === 0) return LIST;
  const union = sortTypes(elementTypes).join(' | ');
  return elementTypes.size === 1 ? `${union}[]` : `(${union})[]`;
}

function kindOf(types: ReadonlySet<string>, elementTypes: ReadonlySet<string>, isDate: boolean): ColumnKind {
  const [type, ...others] = [...types].filter((name) => name !== 'null');
  if (type === undefined) return 'empty';
  if (types.has(OBJECT) || elementTypes.has(OBJECT) || elementTypes.has(LIST)) return 'nested';
  if (others.length > 0) return types.has(LIST) ? 'nested' : 'mixed';
  if (type === LIST) return elementTypes.size > 0 ? 'list' : 'empty';
  if (type === 'string') return isDate ? 'date' : 'text';
  return type === 'number' ? 'number' : 'boolean';
}

function differOnlyInCase(keys: ReadonlySet<Cell>): boolean {
  const folded = new Set<Cell>();
  for (const key of keys) folded.add(typeof key === 'string' ? ignoreCase(key) : key);
  return folded.size < keys.size;
}

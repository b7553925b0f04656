import type { Parsed } from './json-parser.js';
import { count, quote, type Report } from './report.js';
import { cellOf, freeName, isList, isRow } from './rows.js';
import type { Cell, Row } from './types.js';

/** A value, with its line and its name or position in its parent. */
export interface Item {
  readonly value: Cell;
  readonly line: number;
  readonly key: string | number;
}

/** A part of a file that could hold the rows. */
interface Source {
  readonly value: string;
  readonly items: readonly Item[];
  /** Whether its items are alike, as rows are, and it is not itself a part of such rows. */
  readonly isLikely: boolean;
}

const OFFERED = 50;

/** Settles which values become rows. They can be at any depth: in a list, under keys, or column by column. */
export function chooseItems({ top, itemLines }: Parsed, report: Report): readonly Item[] {
  function itemOf({ value, line }: Item, key: string | number): Item {
    return { key, value: cellOf(value as Row, key as string), line: itemLines.get(value)?.[key] ?? line };
  }
  function itemsOf(parent: Item): Item[] {
    const keys = isList(parent.value) ? [...parent.value.keys()] : Object.keys(parent.value as Row);
    return keys.map((key) => itemOf(parent, key)).sort((a, b) => a.line - b.line);
  }

  /** `parents` are all the values at one path, so that the lists of several pages make one source. */
  function* sourcesIn(
    parents: readonly Item[],
    path: readonly string[],
    isInRows: boolean,
  ): Generator<Source> {
    const items = parents.filter(({ value }) => isList(value)).flatMap(itemsOf);
    const value = JSON.stringify(path);
    const isLikely = items.every((item) => isRow(item.value)) || items.every((item) => isList(item.value));
    if (items.length > 0) yield { value, items, isLikely: isLikely && !isInRows };
    if (items.length > 0 && !isInRows) yield* sourcesIn(items, [...path, '*'], isLikely && items.length > 1);

    const objects = parents.filter(({ value }) => isRow(value));
    const own = objects.length === 1 && !isInRows ? itemsOf(objects[0]!) : [];
    // A flat object in a list is a row, even if it is the only one and its names are years.
    const isFlatRow = path.at(-1) === '*' && !own.some(({ value }) => value instanceof Object);
    const keyed = own.length > 0 && !isFlatRow ? keyedRows(own) : undefined;
    if (keyed?.items[0]) yield { ...keyed, value: path.length > 0 ? `${value} fields` : 'fields' };
    const names = objects.slice(0, OFFERED).flatMap(({ value }) => Object.keys(value as Row));
    for (const key of [...new Set(names)].slice(0, OFFERED)) {
      const fields = objects
        .map((object) => itemOf(object, key))
        .filter(({ value }) => value instanceof Object);
      // The points of a GeoJSON shape outnumber its features, but are never the rows.
      yield* sourcesIn(fields, [...path, key], isInRows || keyed?.isLikely === true || key === 'geometry');
    }
  }

  const file = { key: '', value: top, line: 1 };
  const root = top.length === 1 ? itemsOf(file)[0]! : file;
  const whole = isList(root.value) ? [] : [{ value: 'whole', items: [root], isLikely: true }];
  const [first, ...others] = [...whole, ...sourcesIn([root], [], false)];
  if (others.length === 0) return first?.items ?? [];
  // Of equals the innermost is taken, since what is around it is an envelope.
  const worth = ({ value, isLikely, items }: Source): number =>
    isLikely
      ? items.length * (value === 'whole' ? 1 : Object.keys(items[0]!.value!).length)
      : -1 / items.length;
  const ranked = [first!, ...others].reverse().sort((a, b) => worth(b) - worth(a));
  const offered = [...new Set([...ranked.slice(0, OFFERED), first!])];
  const options = Object.fromEntries(offered.map((source) => [source.value, labelOf(source)]));
  const { value } = ranked[0]!.isLikely ? ranked[0]! : first!;
  const isPlain = value === first!.value && (value !== 'whole' || others.length === 1);
  const doubt = isPlain
    ? undefined
    : `Line ${root.line} begins more than a list of rows. Only one part is read.`;
  const answer = report.choose({ id: 'rows', label: 'Rows', options, value, doubt });
  return offered.find(({ value }) => value === answer)!.items;
}

function labelOf({ value, items }: Source): string {
  const path = (JSON.parse(/\[.*\]/s.exec(value)?.[0] ?? '[]') as string[]).join('.');
  const part = value === 'whole' ? 'All' : value.endsWith(']') ? 'The list' : 'The fields';
  return `${part} of ${path === '' ? 'the file' : quote(path)} (${count(items.length, 'row')})`;
}

/** An object as rows: one for each field, or, where the fields are lists of one length, for each position. */
function keyedRows(fields: readonly Item[]): Omit<Source, 'value'> | undefined {
  const [first, second] = fields.map(({ value }) => value);
  if (second === undefined && !/\d/.test(`${fields[0]?.key}`)) return undefined;
  // pandas writes a column as an object with the keys 0, 1, 2 and so on.
  const isColumn = ({ value }: Item): boolean =>
    isList(value) || (isRow(value) && Object.keys(value).every((key, at) => key === `${at}`));
  const lists = fields.every(isColumn) ? fields.map(({ value }) => Object.values<Cell>(value as Row)) : [];
  if (lists[0] && !lists[0].some(isRow) && lists.every(({ length }) => length === lists[0]!.length)) {
    const rowAt = (at: number): Row => Object.fromEntries(fields.map(({ key }, n) => [key, lists[n]![at]!]));
    return { items: lists[0].map((_, at) => ({ ...fields[0]!, value: rowAt(at) })), isLikely: true };
  }
  const rows = fields.map(({ value }): Row =>
    isRow(value) ? value : isRow(first) && value === null ? {} : { value },
  );
  const column = freeName('key', new Set(rows.flatMap(Object.keys)));
  const isLikely = isRow(first)
    ? fields.every(({ value }) => isRow(value) || value === null) &&
      Object.keys(first).some((name) => name in Object(second ?? first))
    : fields.every(({ key, value }) => /\d|^[A-Z]+$/.test(`${key}`) && !isRow(value));
  return {
    items: fields.map((field, at) => ({ ...field, value: { [column]: field.key, ...rows[at] } })),
    isLikely,
  };
}

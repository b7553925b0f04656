import { KeyfoldError, type Slice } from 'keyfold';
import type { UnknownEntity } from 'keyfold/extend';
import { explain, groupBy, query, type Explanation } from 'keyfold/query';
import { isPlainObject, quote, toEditable, toSource } from '../literals/format.js';
import { parseLiteral } from '../literals/parse.js';
import type { State } from '../reading.js';

/** What is asked of a snapshot. With `by`, it is a `groupBy`. */
export interface Question {
  readonly table: string;
  readonly spec?: unknown;
  readonly by?: unknown;
}

/** A question as it is being typed. */
export interface QuestionText {
  readonly table: string | undefined;
  readonly spec: string;
  readonly by: string;
  /** What `$1`, `$2` and so on stand for in `spec`, such as a live query's collator. */
  readonly kept?: readonly unknown[];
}

export type Rows = Slice<UnknownEntity>;
export type Groups = readonly { readonly key: unknown; readonly rows: Rows }[];

export const BLANK_QUESTION: QuestionText = { table: undefined, spec: '{ limit: 50 }', by: '' };

/** Parses, and never runs, what was typed. A path to group by needs no quotes. */
export function readQuestion(table: string, { spec, by, kept }: QuestionText): Question {
  const parsed = spec.trim() === '' ? {} : parseLiteral(spec, kept);
  if (!isPlainObject(parsed))
    throw new KeyfoldError('misuse', 'A spec is an object, such as { where: { id: 1 } }.');
  return { table, spec: parsed, by: /^\s*['"[]/.test(by) ? parseLiteral(by) : by.trim() || undefined };
}

export function textOf({ table, spec = {}, by }: Question): QuestionText {
  const { text, kept } = toEditable(spec, Infinity)!;
  return { table, spec: text, kept, by: by === undefined ? '' : toSource(by) };
}

/** The call that asks it. */
export function codeOf({ table, spec, by }: Question): string {
  const rest = [by, spec].flatMap((argument) => (argument === undefined ? [] : toSource(argument)));
  return `${by === undefined ? 'query' : 'groupBy'}(${['state', quote(table), ...rest].join(', ')})`;
}

// The panel learns its tables at run time, where the queries' types can infer nothing.
export function answerTo(state: State, { table, spec, by }: Question): Rows | Groups {
  const [snapshot, name] = [state as never, table as never];
  return (
    by === undefined
      ? query(snapshot, name, spec as never)
      : groupBy(snapshot, name, by as never, spec as never)
  ) as never;
}

/** It costs a first run. */
export function planOf(state: State, { table, spec }: Question): Explanation {
  return explain(state as never, table as never, spec as never);
}

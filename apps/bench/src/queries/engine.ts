import type { Edit, Tracker } from './tracker.js';

/** The questions, as the report names them. `questions.ts` says exactly what each asks. */
export const QUESTION_LABELS = {
  joined: 'Filter, sorted by a joined name, top 50',
  text: 'Text filter',
  some: '`some` filter with counts',
  grouped: 'Sums grouped by a joined field',
  latest: 'Latest 50 open issues',
  owners: '1,000 per-owner queries',
} as const;

/** What `--row` calls a question. */
export type QuestionName = keyof typeof QUESTION_LABELS;

/** How many rows a limited question has. */
export const PAGE = 50;

/** A query that is being watched. */
export interface Live<Row = unknown> {
  /** The whole result now, in the engine's own form. */
  rows(): readonly Row[];
  stop(): unknown;
}

/** How an engine asks one question. */
export interface Asking<Row = unknown> {
  /**
   * Starts a watched query, which also wants `points` to differ from `unlike`. All do, but no query is the same
   * as an earlier one, so none is answered from memory. On each change the engine reads what a view would (a
   * whole page, or else the size and one row) and calls `heard`. `owner` is for the per-owner question.
   */
  start(unlike: number, heard: () => void, owner: string): Live<Row>;
  /** The values of a row that are checked. */
  cells(row: Row): readonly unknown[];
}

/** A library, loaded with a tracker. It lacks the questions that it cannot express. */
export interface Engine {
  readonly questions: Partial<Record<QuestionName, Asking>>;
  write(edit: Edit): unknown;
}

/** The export `load` of each module in `engines`. */
export type Load = (tracker: Tracker) => Engine | Promise<Engine>;

/** Pairs the two halves of an `Asking`, so that the type of the rows is inferred. */
export function asking<Row>(start: Asking<Row>['start'], cells: Asking<Row>['cells']): Asking {
  return { start, cells };
}

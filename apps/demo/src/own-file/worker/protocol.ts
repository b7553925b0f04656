import type { Column } from '../keys/columns.js';
import type { Plan, Problem } from '../keys/plan.js';
import type { Answers, Choice, Reading, Row } from '../reader/index.js';

/** A reading cut down to its first rows, with what the whole of it showed. */
export interface Preview extends Omit<Reading, 'columns'> {
  readonly size: number;
  readonly columns: readonly Column[];
  readonly suggestion: Plan;
}

/** What came of reading a file. */
export type Outcome =
  | { readonly preview: Preview; readonly refusal?: never; readonly choices: readonly Choice[] }
  | { readonly preview?: never; readonly refusal: string; readonly choices: readonly Choice[] };

/** What the worker does for the page. The rows stay with it until they are asked for. */
export interface Methods {
  read(file: File, answers: Answers): Promise<Outcome>;
  problemsWith(plan: Plan): Problem[];
  rows(start: number, end: number): readonly Row[];
}

/** A message to the worker. */
export interface Call {
  readonly id: number;
  readonly method: keyof Methods;
  readonly args: readonly unknown[];
}

/** The worker's answer to the call with the same id. */
export interface Reply {
  readonly id: number;
  readonly result?: unknown;
  readonly error?: string;
}

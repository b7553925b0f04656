import type { Changes, Row, ScoreRange, Update } from '../workloads/row.js';

/**
 * A loaded store, behind the operations that the benchmark times. Every write is complete when it returns:
 * the indexes agree with it and its watchers have been told. Rows of equal score may come in any order.
 */
export interface Contender {
  byId(id: string): Row | undefined;
  bySlug(slug: string): Row | undefined;
  /** The rows of a group, in any order. */
  byGroup(group: string): readonly Row[];
  /** Rows in score order, from the first whose score is at least `score`. */
  pageFrom(score: number, count: number): readonly Row[];
  /** Rows in score order, from a position. */
  pageAt(position: number, count: number): readonly Row[];

  insert(row: Row): void;
  remove(id: string): void;
  update(id: string, changes: Changes): void;
  /** Updates different rows in one transaction. */
  updateMany(updates: readonly Update[]): void;
  /** As `update`, by changing a draft. Only for a store that offers both forms. */
  updateByRecipe?(id: string, changes: Changes): void;
  /** As `insert`, at a position in table order. Only for a store that has one. */
  insertAt?(row: Row, position: number): void;
  /** Refills the table off the clock. Only for a store whose inserts are far slower than its removals. */
  insertMany?(rows: readonly Row[]): void;

  watchId(id: string, listener: () => void): void;
  watchSlug(slug: string, listener: () => void): void;
  /** Calls the listener when a row enters the range, leaves it, or changes within it. */
  watchRange(range: ScoreRange, listener: () => void): void;
}

/** Builds a store and its indexes from rows that it may keep. */
export type Load = (rows: Row[]) => Contender;

import { rowChanges } from '../../../core/src/tables/row-changes.js';
import type { TableData } from '../../../core/src/tables/table-data.js';
import type { Watchers } from '../../../core/src/watching/watchers.js';
import { capacityFor } from '../running/collect.js';
import { meter, type Memos, type World } from '../running/world.js';
import type { Compiled } from '../spec/compiled.js';
import type { Scope } from '../spec/scope.js';
import type { LiveQuery } from './live-query.js';
import { Parts } from './parts.js';
import { ownChanges, stepBetween, type Step } from './step.js';
import { carry } from './upkeep.js';

type Tables = readonly TableData[];

/** A query's answer in one world, which it can carry to any other. It is that world, to its results. */
export class Answer implements World {
  readonly query: Compiled;
  readonly scopes: readonly Scope[];
  readonly memos: Memos = new Map();
  parts: Parts;
  /** How many entities the last search looked at. */
  cost = 0;
  /** Whether commits have passed it by. Those concerned no row, but may have concerned a memo that none uses. */
  hasSlept = false;
  /** The tables that it is true of or, while it is watched, who has the latest: sleeping then keeps none alive. */
  at: Tables | Watchers;
  /** Set once a store has taken it for its own. Anyone else who would move it moves a copy. */
  claim: LiveQuery | undefined;
  /** When it was last given to anyone, on a count of all such times. */
  lastGiven = 0;
  /** What `Recent` finds it by. */
  handle: unknown;

  constructor(query: Compiled, tables: Tables, original?: Answer) {
    this.query = query;
    this.scopes = [...query.placing.all(), ...query.content.all()];
    this.parts = new Parts(query, original?.parts);
    this.cost = original?.cost ?? 0;
    this.at = tables;
  }

  get tables(): Tables {
    return 'shown' in this.at ? this.at.shown.tables : this.at;
  }

  isAt(tables: Tables): boolean {
    return !!this.parts.outcome && this.scopes.every(({ table }) => this.tables[table] === tables[table]);
  }

  /** Moves an answer that is not watched, by comparing the tables. */
  moveTo(tables: Tables): void {
    const from = this.tables;
    const known: ReturnType<Step['changesIn']>[] = [];
    if (!this.isAt(tables)) {
      this.advance(
        from,
        tables,
        (table, most) => (known[table] ??= difference(from[table]!, tables[table]!, most)),
      );
    }
    this.at = tables;
  }

  advance(from: Tables, to: Tables, changesIn: Step['changesIn']): void {
    const { query, parts, memos } = this;
    const step = stepBetween(from, to, changesIn, memos);
    // Following a change costs several times what looking at an entity does in a search.
    const most = 16 + (this.cost >> 3);
    try {
      if (this.hasSlept && memos.size > 0 && this.#mayReachMore(step, most)) this.#forget();
      const touched = parts.outcome && carry(query, parts, step, most);
      const isShort = touched && parts.only?.ranking.isShort;
      if (touched && !isShort) {
        if (touched.length > 0) parts.settle(touched, this, step);
        return;
      }
      if (!touched) this.#forget();
      const { examined } = meter;
      parts.fill(step.to, isShort ? capacityFor(query.selection, this.cost) : undefined);
      this.cost = meter.examined - examined;
      parts.settle([...parts.all.values()], this, step);
    } catch (error) {
      // Only a collator or a function of a definition can throw. What was handed out must go on working.
      for (const part of parts.all.values()) part.strand(this, from);
      this.parts = new Parts(query);
      throw error;
    }
  }

  /** Whether a step may link rows to other parents than before, whose memos may have been left behind. */
  #mayReachMore(step: Step, most: number): boolean {
    return this.scopes.some(
      (scope) =>
        (scope.joins.length > 0 || !scope.route.at(-1)?.many) && ownChanges(scope, step, most)?.length !== 0,
    );
  }

  #forget(): void {
    this.memos.clear();
    this.hasSlept = false;
  }
}

/** The changes between two versions of a table. They may be unrelated, so it first sees whether they are few. */
function difference(from: TableData, to: TableData, most: number): ReturnType<Step['changesIn']> {
  const isTooMany = (): boolean => --most < 0;
  from.rows.diff(to.rows, isTooMany);
  from.order.labels.diff(to.order.labels, isTooMany);
  return most < 0 ? undefined : rowChanges(from, to);
}

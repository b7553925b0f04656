import type { Relation } from '../../../core/src/definitions/relations.js';
import { comparePoints } from '../../../core/src/keys/compare.js';
import type { KeyHash } from '../../../core/src/keys/hash.js';
import type { Key } from '../../../core/src/keys/types.js';
import { EVERYTHING } from '../../../core/src/reading/reader.js';
import type { RowChange } from '../../../core/src/tables/row-changes.js';
import { Audience } from '../../../core/src/watching/audience.js';
import type { Dependency } from '../../../core/src/watching/tracker.js';
import type { Scope } from '../spec/scope.js';
import type { Route } from './routes.js';
import { addParents, type Changes, type Step } from './step.js';

/** Visiting a query costs about as much as tracing this many entities. */
const ENTITIES_PER_VISIT = 4;

/**
 * The queries that reach one table by the same relations, and are routed by the same value. A change there is
 * traced back once for all of them, and then finds its own by key or range.
 */
export class Channel<Member> {
  readonly table: number;
  readonly members = new Set<Member>();
  readonly #relations: readonly Relation[];
  readonly #keysOf: Route['keysOf'] | undefined;
  readonly #audience = new Audience<Member>(EVERYTHING, comparePoints);

  constructor(scope: Scope, route: Route | undefined) {
    this.table = scope.table;
    this.#relations = scope.route.slice().reverse();
    this.#keysOf = route?.keysOf;
  }

  /** Returns what undoes it. A member gives up all its seats at once. */
  seat(member: Member, route: Route | undefined): () => void {
    const seats = (route?.keys?.map((key) => ({ key })) ?? [{ range: route?.range }]) as Dependency[];
    for (const seat of seats) this.#audience.add(seat, member);
    this.members.add(member);
    return () => {
      for (const seat of seats) this.#audience.remove(seat, member);
      this.members.delete(member);
    };
  }

  /** Visits, perhaps more than once, each member that the changes in its table may concern. */
  forEachConcerned(step: Step, visit: (member: Member) => void): void {
    const keys = this.members.size > 1 && this.#keysOf && this.#keysTouched(step, this.#keysOf);
    if (keys) this.#audience.forEachTouchedBy(keys, visit);
    else this.members.forEach(visit);
  }

  /** The entities of the queries' own table that the changes lead to, unless they are more than `most`. */
  trace(step: Step, most: number): Changes | undefined {
    let changes = step.changesIn(this.table, most);
    for (const relation of this.#relations) {
      const parents = new Map<KeyHash, RowChange>();
      changes =
        changes && addParents(parents, relation, changes, step, most) ? [...parents.values()] : undefined;
    }
    return changes;
  }

  /** `undefined` if it would be cheaper to visit everyone. */
  #keysTouched(step: Step, keysOf: Route['keysOf']): Key[] | undefined {
    const changes = this.trace(step, this.members.size * ENTITIES_PER_VISIT);
    if (!changes) return undefined;
    const keys: Key[] = [];
    for (const { before, after } of changes) {
      if (before) for (const key of keysOf(step.from, before)) keys.push(key);
      if (after) for (const key of keysOf(step.to, after)) keys.push(key);
    }
    return keys;
  }
}

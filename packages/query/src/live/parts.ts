import { compareKeys } from '../../../core/src/keys/compare.js';
import { hashOf, type KeyHash } from '../../../core/src/keys/hash.js';
import type { Key } from '../../../core/src/keys/types.js';
import type { AnySlice } from '../../../core/src/reading/slice.js';
import { buildTree } from '../../../core/src/structures/tree-edits.js';
import { itemPlace } from '../../../core/src/structures/tree.js';
import { shallowEqual } from '../../../core/src/values/equal.js';
import { frozenList } from '../../../core/src/values/kinds.js';
import type { UnknownEntity } from '../../../core/src/values/types.js';
import { succeedAll, type Entry } from '../running/entries.js';
import { search } from '../running/plan.js';
import { entriesIn, Ranking } from '../running/ranking.js';
import type { World } from '../running/world.js';
import type { Compiled } from '../spec/compiled.js';
import { Part, type AnyGroup } from './part.js';
import type { Step } from './step.js';

export type Outcome = AnySlice | readonly AnyGroup[];

/** Past this many groups that come or go at once, sorting them all beats moving the rest for each. */
const MOST_SPLICES = 32;

/** The parts of an answer by key, and what they add up to. A query with no groups has one, under null. */
export class Parts {
  outcome: Outcome | undefined;
  readonly all = new Map<KeyHash, Part>();
  /** The one part of a query with no groups. */
  readonly only: Part | undefined;
  readonly #query: Compiled;
  /** The groups of the outcome. A frozen array is slow to copy, so this one is kept beside it. */
  #groups: AnyGroup[];

  constructor(query: Compiled, original?: Parts) {
    this.#query = query;
    original?.all.forEach((part, hash) => this.all.set(hash, part.copy()));
    this.only = query.groupKey ? undefined : this.#under(null);
    this.outcome = original?.outcome;
    this.#groups = original ? original.#groups.slice() : [];
  }

  /** The part that a match belongs in. */
  of(world: World, entity: UnknownEntity): Part {
    return this.only ?? this.#under(this.#query.groupKey!(world, entity));
  }

  entries(): Entry[] {
    return [...this.all.values()].flatMap((part) => entriesIn(part.ranking.tree));
  }

  entryCount(): number {
    let count = 0;
    for (const part of this.all.values()) count += part.ranking.tree.size;
    return count;
  }

  /** Searches afresh. Groups keep every match, so that none ever has to be searched for alone. */
  fill(world: World, wanted: number | undefined): void {
    const { selection, groupKey } = this.#query;
    const { entries, capacity } = search(world, selection, groupKey ? Infinity : wanted);
    if (selection.isShaped && this.outcome) {
      const shown = [...this.all.values()].flatMap((part) => part.shownEntries());
      succeedAll(world.tables[selection.table]!, shown, entries);
    }

    const lists = new Map<Part, Entry[]>();
    if (this.only) lists.set(this.only, entries);
    else {
      for (const entry of entries) {
        const part = this.of(world, entry.entity);
        const list = lists.get(part);
        if (list) list.push(entry);
        else lists.set(part, [entry]);
      }
    }
    for (const part of this.all.values())
      part.ranking = new Ranking(selection, buildTree(lists.get(part) ?? []), capacity);
  }

  /** Brings the outcome up to date with the rankings of some parts. */
  settle(touched: readonly Part[], present: World, step: Step): void {
    const changed = touched.filter((part) => part.settle(this.#query, present, step));
    if (this.only) {
      this.outcome = this.only.group!.rows;
      return;
    }

    for (const { key, ranking } of touched) if (ranking.tree.size === 0) this.all.delete(hashOf(key));
    let isChanged = !this.outcome;
    if (changed.length > MOST_SPLICES) {
      const groups = [...this.all.values()].map((part) => part.group!).filter(({ rows }) => rows.size > 0);
      groups.sort((a, b) => compareKeys(a.key, b.key));
      isChanged ||= !shallowEqual(groups, this.#groups);
      this.#groups = groups;
    } else {
      for (const { key, group } of changed) {
        const place = itemPlace(this.#groups, (other) => compareKeys(other.key, key));
        const wasShown = place < this.#groups.length && compareKeys(this.#groups[place]!.key, key) === 0;
        const isShown = group!.rows.size > 0;
        if (isShown) this.#groups.splice(place, +wasShown, group!);
        else this.#groups.splice(place, +wasShown);
        isChanged ||= wasShown || isShown;
      }
    }
    if (isChanged) this.outcome = frozenList(this.#groups.slice());
  }

  #under(key: Key): Part {
    const hash = hashOf(key);
    let part = this.all.get(hash);
    if (!part) {
      part = new Part(Object.freeze(key), new Ranking(this.#query.selection, buildTree([]), Infinity));
      this.all.set(hash, part);
    }
    return part;
  }
}

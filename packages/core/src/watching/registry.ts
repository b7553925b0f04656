import { IndexSpec } from '../definitions/index-spec.js';
import { comparePoints } from '../keys/compare.js';
import { hashOf, type KeyHash } from '../keys/hash.js';
import type { Key } from '../keys/types.js';
import { CONTENT, EVERYTHING, MEMBERSHIP, ORDER, type Aspects, type Topic } from '../reading/reader.js';
import { keysMissingFrom } from '../tables/index-data.js';
import type { RowChange } from '../tables/row-changes.js';
import type { Transition } from '../tables/state.js';
import type { TableData } from '../tables/table-data.js';
import { EMPTY } from '../values/kinds.js';
import { Audience } from './audience.js';
import type { Dependency } from './tracker.js';

/** An entity came or went, which concerns every aspect. */
const CAME_OR_WENT = 4;

/** Who read what. A transition looks its watchers up by what it touched, and never visits the others. */
export class Registry<Watcher> {
  /** For each topic that is watched, its audiences by the aspects that they read. */
  readonly #topics = new Map<Topic, (Audience<Watcher> | undefined)[]>();

  add(dependency: Dependency, watcher: Watcher): void {
    const { topic, aspects } = dependency;
    const audiences = this.#topics.get(topic) ?? [];
    this.#topics.set(topic, audiences);
    audiences[aspects] ??= new Audience(topic instanceof IndexSpec ? topic.compare : comparePoints);
    audiences[aspects].add(dependency, watcher);
  }

  remove(dependency: Dependency, watcher: Watcher): void {
    const { topic, aspects } = dependency;
    const audiences = this.#topics.get(topic);
    audiences?.[aspects]?.remove(dependency, watcher);
    if (audiences?.[aspects]?.isEmpty) audiences[aspects] = undefined;
    if (audiences?.every((audience) => !audience)) this.#topics.delete(topic);
  }

  /** The watchers whose reads a transition touched. */
  touchedBy(transition: Transition): Set<Watcher> {
    const search = new Search<Watcher>();
    transition.to.tables.forEach((to, table) => {
      const from = transition.from.tables[table]!;
      if (from === to) return;
      const ofTable = this.#topics.get(to.spec);
      if (ofTable) {
        for (const change of transition.changesIn(table)) search.touch(ofTable, change.id, touchOf(change));
      }
      to.spec.indexes.forEach((spec, index) => {
        const ofIndex = this.#topics.get(spec);
        if (ofIndex)
          for (const change of transition.changesIn(table))
            search.touchIndex(ofIndex, index, change, from, to);
      });
    });
    return search.found;
  }

  /** Whether some watcher asked for an entity by id, or listed something that has it. */
  isWatched(table: TableData, id: Key): boolean {
    const search = new Search<Watcher>();
    const ofTable = this.#topics.get(table.spec) ?? [];
    ofTable[MEMBERSHIP]?.forEachOfKey(id, search.collect);
    search.touch(ofTable, id, EVERYTHING);
    const slot = table.rows.slotOf(id);
    table.spec.indexes.forEach((spec, index) => {
      const ofIndex = this.#topics.get(spec);
      if (ofIndex && slot !== undefined)
        for (const key of table.keysAt(index, slot)) search.touch(ofIndex, key, EVERYTHING);
    });
    return search.found.size > 0;
  }
}

type Audiences<Watcher> = readonly (Audience<Watcher> | undefined)[];

class Search<Watcher> {
  readonly found = new Set<Watcher>();
  readonly collect = (watcher: Watcher): unknown => this.found.add(watcher);
  /** The keys that each audience has been searched for, so that a big commit visits a watcher once a key. */
  readonly #searched = new Map<Audience<Watcher>, Set<KeyHash>>();

  touch(audiences: Audiences<Watcher>, key: Key, touch: Aspects): void {
    for (let aspects = MEMBERSHIP; aspects <= EVERYTHING; aspects++) {
      const audience = audiences[aspects];
      if (!audience || (touch !== CAME_OR_WENT && !(aspects & touch))) continue;
      let searched = this.#searched.get(audience);
      if (!searched) {
        this.#searched.set(audience, (searched = new Set()));
        audience.forEachOfAll(this.collect);
      }
      if (searched.size < searched.add(hashOf(key)).size) audience.forEachOfKey(key, this.collect);
    }
  }

  touchIndex(
    audiences: Audiences<Watcher>,
    index: number,
    change: RowChange,
    from: TableData,
    to: TableData,
  ): void {
    const { before, after, beforeSlot, afterSlot } = change;
    const oldKeys = before ? from.keysAt(index, beforeSlot!) : EMPTY;
    const newKeys = after ? to.keysAt(index, afterSlot!) : EMPTY;
    const lost = keysMissingFrom(newKeys, oldKeys);
    for (const key of lost) this.touch(audiences, key, CAME_OR_WENT);
    for (const key of keysMissingFrom(oldKeys, newKeys)) this.touch(audiences, key, CAME_OR_WENT);
    if (lost.length === oldKeys.length) return;

    const isReordered = to.spec.indexes[index]!.compareEntities?.(before!, after!);
    const touch = touchOf(change) | (isReordered ? ORDER : 0);
    for (const key of keysMissingFrom(lost, oldKeys)) this.touch(audiences, key, touch);
  }
}

function touchOf({ before, after, moved }: RowChange): Aspects {
  if (!before || !after) return CAME_OR_WENT;
  return (before === after ? 0 : CONTENT) | (moved ? ORDER : 0);
}

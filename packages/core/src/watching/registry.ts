import { IndexSpec } from '../definitions/index-spec.js';
import { comparePoints } from '../keys/compare.js';
import { distinctKeys } from '../keys/hash.js';
import type { Key } from '../keys/types.js';
import { CONTENT, MEMBERSHIP, ORDER, type Aspects, type Topic } from '../reading/reader.js';
import { keysMissingFrom } from '../tables/index-data.js';
import type { RowChange } from '../tables/row-changes.js';
import type { Transition } from '../tables/state.js';
import type { TableData } from '../tables/table-data.js';
import { EMPTY } from '../values/kinds.js';
import { Audience } from './audience.js';
import type { Dependency } from './tracker.js';

/** Who read what. A transition looks its watchers up by what it touched, and never visits the others. */
export class Registry<Watcher> {
  /** For each topic that is watched, one audience for each set of aspects read. None is empty. */
  readonly #topics = new Map<Topic, Audience<Watcher | Dependency>[]>();
  /** A dependency with a guard sits in its audience itself, in place of its watcher. */
  readonly #guarded = new Map<Watcher | Dependency, Watcher>();

  add(dependency: Dependency, watcher: Watcher): void {
    const { topic, aspects } = dependency;
    let audience = this.#audienceOf(dependency);
    if (!audience) {
      audience = new Audience(aspects, topic instanceof IndexSpec ? topic.compare : comparePoints);
      this.#topics.set(topic, [...this.#audiences(topic), audience]);
    }
    if (dependency.guard) this.#guarded.set(dependency, watcher);
    audience.add(dependency, dependency.guard ? dependency : watcher);
  }

  remove(dependency: Dependency, watcher: Watcher): void {
    const audience = this.#audienceOf(dependency);
    audience?.remove(dependency, dependency.guard && this.#guarded.delete(dependency) ? dependency : watcher);
    if (!audience?.isEmpty) return;
    this.#topics.set(
      dependency.topic,
      this.#audiences(dependency.topic).filter((other) => other !== audience),
    );
  }

  /** Visits, perhaps more than once, each watcher whose reads a transition touched. */
  forEachTouchedBy(transition: Transition, wake: (watcher: Watcher) => void): void {
    if (this.#topics.size === 0) return;
    let asking: Set<Dependency> | undefined;
    const visit = (seat: Watcher | Dependency): unknown =>
      this.#guarded.has(seat) ? (asking ??= new Set()).add(seat as Dependency) : wake(seat as Watcher);
    for (let table = 0; table < transition.to.tables.length; table++) {
      const from = transition.from.tables[table]!;
      const to = transition.to.tables[table]!;
      if (from === to) continue;
      for (const audience of this.#audiences(to.spec)) {
        audience.forEachTouchedBy(idsTouched(transition.changesIn(table), audience.aspects), visit);
      }
      for (let index = 0; index < to.indexes.length; index++) {
        for (const audience of this.#audiences(to.spec.indexes[index]!)) {
          const keys = keysTouched(transition.changesIn(table), audience.aspects, index, from, to);
          audience.forEachTouchedBy(keys, visit);
        }
      }
      asking?.forEach(
        (seat) => seat.guard!(transition.changesIn(table), from, to) && wake(this.#guarded.get(seat)!),
      );
      asking = undefined;
    }
  }

  /** Whether some watcher asked for an entity by id, or listed something that has it. */
  isWatched(table: TableData, id: Key): boolean {
    const isListed = (topic: Topic, keys: readonly Key[]): boolean => {
      let found = false;
      for (const audience of this.#audiences(topic)) {
        if (audience.aspects !== MEMBERSHIP) audience.forEachTouchedBy(keys, () => (found = true));
      }
      return found;
    };
    const slot = table.rows.slotOf(id);
    return (
      this.#audiences(table.spec).some((audience) => audience.hasWatcherOfKey(id)) ||
      isListed(table.spec, [id]) ||
      (slot !== undefined &&
        table.spec.indexes.some((spec, index) => isListed(spec, table.keysAt(index, slot))))
    );
  }

  #audiences(topic: Topic): readonly Audience<Watcher | Dependency>[] {
    return this.#topics.get(topic) ?? NO_AUDIENCES;
  }

  #audienceOf({ topic, aspects }: Dependency): Audience<Watcher | Dependency> | undefined {
    return this.#audiences(topic).find((audience) => audience.aspects === aspects);
  }
}

// Not the frozen EMPTY: a loop that meets both frozen and ordinary arrays is markedly slower.
const NO_AUDIENCES: readonly never[] = [];

/** Whether a change matters, under every key of the entity, to those who read these aspects. */
function concerns({ before, after, moved }: RowChange, aspects: Aspects): boolean {
  if (!before || !after) return true;
  return (before !== after && (aspects & CONTENT) !== 0) || (moved && (aspects & ORDER) !== 0);
}

function idsTouched(changes: readonly RowChange[], aspects: Aspects): Key[] {
  const ids: Key[] = [];
  for (const change of changes) if (concerns(change, aspects)) ids.push(change.id);
  return ids;
}

function keysTouched(
  changes: readonly RowChange[],
  aspects: Aspects,
  index: number,
  from: TableData,
  to: TableData,
): Key[] {
  const spec = to.spec.indexes[index]!;
  const keys: Key[] = [];
  for (const change of changes) {
    const { before, after, beforeSlot, afterSlot } = change;
    const isKeptTouched =
      concerns(change, aspects) || (aspects & ORDER && spec.compareEntities?.(before!, after!));
    const mayRekey = !before || !after || spec.mayRekey(before, after);
    if (!isKeptTouched && !mayRekey) continue;

    const oldKeys = before ? from.keysAt(index, beforeSlot!) : EMPTY;
    const newKeys = !mayRekey ? oldKeys : after ? to.keysAt(index, afterSlot!) : EMPTY;
    for (const key of isKeptTouched ? oldKeys : keysMissingFrom(newKeys, oldKeys)) keys.push(key);
    for (const key of keysMissingFrom(oldKeys, newKeys)) keys.push(key);
  }
  return changes.length > 1 ? distinctKeys(keys) : keys;
}

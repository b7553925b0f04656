// Carrying the parts of an answer from one world to the next, at the cost of what changed between them.
import { sameKey } from '../../../core/src/keys/compare.js';
import type { RowChange } from '../../../core/src/tables/row-changes.js';
import { slotIn, succeed, type Entry } from '../running/entries.js';
import { meter } from '../running/world.js';
import type { Compiled } from '../spec/compiled.js';
import { carryMemos } from './memos.js';
import type { Part } from './part.js';
import type { Parts } from './parts.js';
import { affected, type Step, type Trail } from './step.js';

type Rewritten = readonly Pick<RowChange, 'after' | 'afterSlot'>[];

/** What came of an entity in the earlier world: the entry that was taken out, if any, or that it need not be. */
type Departure = Entry | 'stays' | undefined;

/**
 * Adjusts the rankings and memos, and gives the parts that it touched. If more than `most` entities are
 * affected it touches no ranking and gives `undefined`, since searching afresh is then the cheaper way.
 */
export function carry(query: Compiled, parts: Parts, step: Step, most: number): Part[] | undefined {
  const { from, to } = step;
  const { test } = query.selection.filter;
  const trail: Trail = [];
  const displaced = affected(query.placing, step, most, trail);
  if (!displaced) return undefined;
  // Until the memos have been carried over, the later world can be read only if none of them will change.
  const mayLookAhead = trail.length === 0;
  const rewritten: Rewritten | undefined =
    affected(query.content, step, most, trail) ?? everyEntry(query, parts, step, most);
  if (!rewritten) return undefined;
  const touched: Part[] = [];

  // All leave before any enters, so that each tree is only ever compared in a world that it is true of.
  const departures = displaced.map((change): Departure => {
    const { before, beforeSlot } = change;
    if (!before || !test(from, before)) return undefined;
    if (mayLookAhead && staysPut(query, change, step)) return 'stays';
    const part = parts.of(from, before);
    const entry = part.ranking.remove(from, before, beforeSlot!);
    if (entry) touched.push(part);
    return entry;
  });
  if (trail.length > 0) carryMemos(trail, step);

  const enter = ({ after, afterSlot }: Rewritten[number], departure: Departure, isMatch: boolean): void => {
    meter.examined++;
    if (!after || !(isMatch || test(to, after))) return;
    const part = parts.of(to, after);
    const entry = part.ranking[departure === 'stays' ? 'renew' : 'add'](to, after, afterSlot!);
    if (entry) touched.push(part);
    if (departure !== 'stays') succeed(departure, entry);
  };
  displaced.forEach((change, place) => enter(change, departures[place], departures[place] === 'stays'));
  const done = displaced.length > 1 ? new Set(displaced.map((change) => change.afterSlot)) : undefined;
  for (const change of rewritten) {
    const isDone = done ? done.has(change.afterSlot) : change.afterSlot === displaced[0]?.afterSlot;
    if (!isDone) enter(change, 'stays', false);
  }
  return touched.length > 1 ? [...new Set(touched)] : touched;
}

/** Whether a match is still one, and in the same place. It then costs one path of the tree rather than two. */
function staysPut(
  { selection, groupKey }: Compiled,
  { before, after, moved }: RowChange,
  { from, to }: Step,
): boolean {
  return (
    !!after &&
    !moved &&
    selection.terms.every(({ read }) => sameKey(read(from, before!), read(to, after))) &&
    (!groupKey || sameKey(groupKey(from, before!), groupKey(to, after))) &&
    selection.filter.test(to, after)
  );
}

/** When the content of too many rows may have changed, as when all show one parent, a short answer renews all. */
function everyEntry(query: Compiled, parts: Parts, { to }: Step, most: number): Rewritten | undefined {
  if (parts.entryCount() > most) return undefined;
  to.memos!.clear();
  const table = to.tables[query.selection.table]!;
  return parts.entries().map((entry) => {
    const afterSlot = slotIn(table, entry);
    return { after: afterSlot < 0 ? undefined : table.entityAt(afterSlot), afterSlot };
  });
}

// Carrying the parts of an answer from one world to the next, at the cost of what changed between them.
import { sameKey } from '../../../core/src/keys/compare.js';
import type { RowChange } from '../../../core/src/tables/row-changes.js';
import { slotIn, succeed } from '../running/entries.js';
import { meter } from '../running/world.js';
import type { Compiled } from '../spec/compiled.js';
import { carryMemos } from './memos.js';
import type { Part } from './part.js';
import type { Parts } from './parts.js';
import { affected, type Changes, type Step, type Trail } from './step.js';

type Rewritten = readonly Pick<RowChange, 'after' | 'afterSlot'>[];

/**
 * Adjusts the rankings and memos, and gives the parts that it touched. If more than `most` entities are
 * affected it touches no ranking and gives `undefined`, since searching afresh is then the cheaper way.
 */
export function carry(query: Compiled, parts: Parts, step: Step, most: number): Set<Part> | undefined {
  const { from, to } = step;
  const { test } = query.selection.filter;
  const trail: Trail = [];
  let displaced = affected(query.placing, step, most, trail);
  if (!displaced) return undefined;
  // With nothing changed beyond the table, both worlds can be read at once and the changes sorted out here.
  const isSifted = trail.length === 0;
  if (isSifted) displaced = sifted(query, displaced, step);
  const rewritten: Rewritten | undefined =
    affected(query.content, step, most, trail) ?? everyEntry(query, parts, step, most);
  if (!rewritten) return undefined;
  const touched = new Set<Part>();

  // All leave before any enters, so that each tree is only ever compared in a world that it is true of.
  const gone = displaced.map(({ before, beforeSlot }) => {
    if (!before || !(isSifted || test(from, before))) return undefined;
    const part = parts.of(from, before);
    const entry = part.ranking.remove(from, before, beforeSlot!);
    if (entry) touched.add(part);
    return entry;
  });
  if (to.memos!.size > 0) carryMemos(trail, step);
  displaced.forEach(({ after, afterSlot }, place) => {
    if (!after || !(isSifted || test(to, after))) return;
    const part = parts.of(to, after);
    const entry = part.ranking.add(to, after, afterSlot!);
    if (entry) touched.add(part);
    succeed(gone[place], entry);
  });
  meter.examined += displaced.length;

  const done = displaced.length > 1 ? new Set(displaced.map((change) => change.afterSlot)) : undefined;
  for (const { after, afterSlot } of rewritten) {
    if (!after || (done ? done.has(afterSlot) : afterSlot === displaced[0]?.afterSlot)) continue;
    meter.examined++;
    if (!test(to, after)) continue;
    const part = parts.of(to, after);
    if (part.ranking.renew(to, after, afterSlot!)) touched.add(part);
  }
  return touched;
}

/**
 * The changes with only their matching sides, less those that leave an entity where it was. Any such is a change
 * to the entity's content too, and as that it costs half as much.
 */
function sifted({ selection, groupKey }: Compiled, changes: Changes, { from, to }: Step): Changes {
  const { filter, terms } = selection;
  const displaced: RowChange[] = [];
  for (const { id, moved, beforeSlot, afterSlot, before: old, after: current } of changes) {
    const before = old && filter.test(from, old) ? old : undefined;
    const after = current && filter.test(to, current) ? current : undefined;
    const staysPut =
      before &&
      after &&
      !moved &&
      terms.every(({ read }) => sameKey(read(from, before), read(to, after))) &&
      (!groupKey || sameKey(groupKey(from, before), groupKey(to, after)));
    if (!staysPut) displaced.push({ id, before, after, beforeSlot, afterSlot, moved });
  }
  return displaced;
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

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
  let displaced: Changes | undefined = affected(query.placing, step, most, trail);
  if (!displaced) return undefined;
  // With nothing changed beyond the table, both worlds can be read at once. Then an entity is here only for a
  // change of its own, which is one to its content too.
  if (trail.length === 0) displaced = displaced.filter((change) => !staysPut(query, change, step));
  const rewritten: Rewritten | undefined =
    affected(query.content, step, most, trail) ?? everyEntry(query, parts, step, most);
  if (!rewritten) return undefined;
  const touched = new Set<Part>();

  // All leave before any enters, so that each tree is only ever compared in a world that it is true of.
  const gone = displaced.map(({ before, beforeSlot }) => {
    if (!before || !test(from, before)) return undefined;
    const part = parts.of(from, before);
    const entry = part.ranking.remove(from, before, beforeSlot!);
    if (entry) touched.add(part);
    return entry;
  });
  if (to.memos!.size > 0) carryMemos(trail, step);
  displaced.forEach(({ after, afterSlot }, place) => {
    if (!after || !test(to, after)) return;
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

/** Whether an entity is in the same place as before, or in none both times. */
function staysPut(
  { selection, groupKey }: Compiled,
  { before, after, moved }: RowChange,
  { from, to }: Step,
): boolean {
  const { filter, terms } = selection;
  return (
    !!before &&
    !!after &&
    !moved &&
    filter.test(from, before) === filter.test(to, after) &&
    terms.every(({ read }) => sameKey(read(from, before), read(to, after))) &&
    (!groupKey || sameKey(groupKey(from, before), groupKey(to, after)))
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
